#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace edas {

/// Of one value or more.
inline double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  if (values.size() % 2 == 1) return *middle;
  return (*std::max_element(values.begin(), middle) + *middle) / 2;
}

/// How many standard errors the 95% interval of a mean of so many values reaches to each side, by
/// Student's t. It is NaN for fewer than two.
inline double student_factor(double values) {
  constexpr std::array first{12.7062, 4.30265, 3.18245, 2.77645, 2.57058, 2.44691, 2.36462};
  const double freedom = values - 1;
  if (!(freedom >= 1)) return NAN;
  if (freedom <= first.size()) return first[static_cast<std::size_t>(freedom) - 1];
  // Fisher's expansion about the normal quantile, which is good to five digits from here on.
  return 1.959964 +
         (2.372271 + (2.822499 + (2.555850 + 1.589534 / freedom) / freedom) / freedom) / freedom;
}

}  // namespace edas
