#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "files/samples/dataset.hpp"

namespace edas {

/// The rows of a data set that a problem can use, in file order, and what it fits them to.
struct Selection {
  std::vector<std::size_t> rows{};
  std::vector<double> targets{};
  /// The +1 and the -1 class, or with many the class of each index. Empty for regression.
  std::vector<Labels::Class> classes{};
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};
};

/// Applies problem.data.classes, or chooses the classes. Throws InputError.
Selection select_rows(const Dataset& data, const ProblemSpec& problem);

/// The rows of a test file, with targets that mean what those of `training` do.
Selection select_test_rows(const Dataset& test, const Selection& training,
                           const ProblemSpec& problem);

/// Moves a random share of the rows out of `selection`, and returns them.
Selection hold_out(Selection& selection, double share, std::uint64_t seed);

}  // namespace edas
