#pragma once

#include "results/report/figures.hpp"

namespace edas::report {

/// The cases that differ in one entry of the sweep alone.
struct Slice {
  std::vector<Parameter> fixed{};
  std::vector<std::size_t> cases{};  ///< in order of x
};

/// One entry of the sweep, as the x axis of its figures.
struct SweepAxis {
  Chart blank{};
  std::vector<double> x_of_case{};
  std::vector<Slice> slices{};
};

/// `places` are those in Case::parameters of the entry's keys.
SweepAxis build_axis(const RunResults& results, const std::vector<std::size_t>& places);

}  // namespace edas::report
