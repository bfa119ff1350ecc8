// All that edas knows of checkpoint format 2. With a clock or a changing graph, it held a copy of
// each message on each link. Its statistics are those of format 3.
#pragma once

#include "study/cases/study.hpp"

namespace edas::format_2 {

/// Rewrites a job's snapshot as format 3. Throws DamagedData.
void upgrade_job(BinaryReader& in, const Study& study, BinaryWriter& out);

}  // namespace edas::format_2
