// All that edas knows of checkpoint format 1, which held the arrays of edas 0.1.0 as they lay in
// memory. These functions rewrite its content as format 2, and throw DamagedData.
#pragma once

#include <optional>

#include "run/checkpoint/checkpoints.hpp"
#include "study/cases/study.hpp"

namespace edas::format_1 {

/// A snapshot's name was its case, the number of its batch and its algorithm. Both are empty for
/// what format 1 could not have written in this study.
std::optional<Job> job_named(const Checkpoints::SnapshotName& name, const Study& study);
std::optional<Checkpoints::SnapshotName> name_of(const Job& job, const Study& study);

void upgrade_job(BinaryReader& in, const Study& study, BinaryWriter& out);
void upgrade_statistics(BinaryReader& in, const Study& study, BinaryWriter& out);

}  // namespace edas::format_1
