#pragma once

#include <string>
#include <string_view>

#include "files/samples/dataset.hpp"

namespace edas {

/// Applies problem.data.missing to the rows that lack a value.
class MissingRows {
 public:
  explicit MissingRows(bool drop) : drop_(drop) {}

  /// Counts a row as dropped, or throws InputError. `place` is such as "line 3, column 2".
  void found(const Dataset& data, const std::string& place, std::string_view cell);

  /// Whether a value of an array can be used. NaN marks a missing one, and infinity throws
  /// InputError.
  bool is_present(double value, std::size_t sample, const Dataset& data);

  /// The same for a value that is not finite, and so always false.
  bool refuse_or_drop(double value, const std::string& place, const Dataset& data);

  /// Warns of the dropped rows. Throws InputError when `data` has no row.
  void finish(Dataset& data) const;

 private:
  bool drop_;
  std::size_t dropped_ = 0;
  std::string first_place_;
};

}  // namespace edas
