#include "files/samples/missing_rows.hpp"

#include <fmt/format.h>

#include <cmath>

#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {

void MissingRows::found(const Dataset& data, const std::string& place, std::string_view cell) {
  if (!drop_) {
    throw InputError(fmt::format(
        "{}, {}: the value is missing ({}). Fill it in, or set problem.data.missing to \"drop\" to "
        "leave out such rows.",
        data.source, place, cell.empty() ? "the cell is empty" : quote_cell(cell)));
  }
  if (dropped_++ == 0) first_place_ = place;
}

bool MissingRows::is_present(double value, std::size_t sample, const Dataset& data) {
  return std::isfinite(value) || refuse_or_drop(value, fmt::format("sample {}", sample + 1), data);
}

bool MissingRows::refuse_or_drop(double value, const std::string& place, const Dataset& data) {
  if (std::isinf(value)) {
    throw InputError(
        fmt::format("{}, {}: a value is infinite. Correct or remove it.", data.source, place));
  }
  found(data, place, "NaN");
  return false;
}

void MissingRows::finish(Dataset& data) const {
  if (data.rows() == 0 && dropped_ == 0) {
    throw InputError(data.source +
                     ": the file has no rows of data. Check that it was saved whole.");
  }
  if (data.rows() == 0) {
    throw InputError(fmt::format(
        "{}: every row lacks a value, the first at {}. Fill the values in, or list their column in "
        "problem.data.ignore_columns.",
        data.source, first_place_));
  }
  if (dropped_ > 0) {
    data.warnings.push_back(fmt::format("{}: dropped {} with a missing value, the first at {}.",
                                        data.source, count_of(dropped_, "row"), first_place_));
  }
}

}  // namespace edas
