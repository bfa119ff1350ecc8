#include "parts/shards/standardize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/support/words.hpp"

namespace edas {

void standardize(Shards& shards, Shards& test, std::size_t features) {
  const auto rows = static_cast<double>(shards.rows());
  const auto each_value = [&](auto action) {
    for (std::size_t start = 0; start < shards.values.size(); start += shards.dimension) {
      for (std::size_t j = 0; j < features; ++j) action(shards.values[start + j], j);
    }
  };
  // Measured from the first row, a constant is exactly zero and a large offset costs no digits.
  // Measured in units of the widest gap, no square overflows or vanishes.
  const std::vector<double> origin(shards.values.data(), shards.values.data() + features);
  std::vector<double> unit(features, 0);
  std::vector<double> mean(features, 0);
  std::vector<double> deviation(features, 0);
  std::vector<bool> whole(features, true);
  each_value([&](double& value, std::size_t j) {
    if (value != std::floor(value)) whole[j] = false;
    value = value / 2 - origin[j] / 2;
    unit[j] = std::max(unit[j], std::abs(value));
  });
  // 0.3 and 0.1 + 0.2 differ by rounding alone, which must not be blown up to variance 1.
  constexpr double rounding_share = 16 * std::numeric_limits<double>::epsilon();
  for (std::size_t j = 0; j < features; ++j) {
    if (!whole[j] && unit[j] <= rounding_share * std::abs(origin[j])) unit[j] = 0;
  }
  each_value([&](double& value, std::size_t j) {
    value = unit[j] > 0 ? value / unit[j] : 0;
    mean[j] += value;
  });
  each_value([&](double& value, std::size_t j) {
    value -= mean[j] / rows;
    deviation[j] += value * value;
  });
  for (double& sum : deviation) sum = sum > 0 ? std::sqrt(sum / rows) : 1;
  each_value([&](double& value, std::size_t j) { value /= deviation[j]; });
  for (std::size_t start = 0; start < test.values.size(); start += test.dimension) {
    for (std::size_t j = 0; j < features; ++j) {
      double& value = test.values[start + j];
      const double in_units = unit[j] > 0 ? (value / 2 - origin[j] / 2) / unit[j] : 0;
      value = (in_units - mean[j] / rows) / deviation[j];
    }
  }

  const auto constants = static_cast<std::size_t>(std::count(unit.begin(), unit.end(), 0.0));
  shards.notes.push_back(fmt::format(
      "The features were standardised over the samples in use{}.",
      constants > 0 ? ", which makes " + count_of(constants, "constant feature") + " 0" : ""));
}

}  // namespace edas
