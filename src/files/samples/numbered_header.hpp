#pragma once

#include "files/text/records.hpp"

namespace edas {

/// pandas names columns 0, 1, 2 ... when it has no names, and counts anew for each table that it
/// has joined. That looks like a row of data.
enum class NumberedHeader { no, perhaps, yes };

/// Of the first `row` of a table, with `below` at its second.
NumberedHeader is_numbered_header(const Record& row, RecordReader below);

}  // namespace edas
