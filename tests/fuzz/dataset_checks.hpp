#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "files/samples/dataset.hpp"
#include "parts/shards/partition.hpp"
#include "parts/shards/selection.hpp"

namespace edas::test {

/// Aborts unless `data` is well formed, and then selects and partitions it.
inline void check_dataset(const Dataset& data, const ProblemSpec& problem) {
  const auto finite = [](double value) { return std::isfinite(value); };
  const auto inside = [&](std::uint32_t column) { return column < data.features; };
  const bool sized = data.storage == Dataset::Storage::sparse
                         ? data.first_entry.size() == data.rows() + 1 &&
                               data.first_entry.back() == data.column.size()
                         : data.pixels.size() + data.values.size() == data.rows() * data.features;
  if (!sized || data.rows() == 0 || data.features == 0 ||
      !std::all_of(data.values.begin(), data.values.end(), finite) ||
      !std::all_of(data.column.begin(), data.column.end(), inside)) {
    std::abort();
  }
  partition_samples(select_rows(data, problem).targets, problem, 2, 1);
}

/// Options chosen by the bits of one byte.
inline ProblemSpec fuzzed_problem(unsigned bits) {
  ProblemSpec problem;
  problem.regression = (bits & 1) == 0;
  problem.partition = "dirichlet";
  problem.data.drop_missing = (bits & 2) != 0;
  if ((bits & 4) != 0) problem.data.classes = {"1", "a"};
  if ((bits & 8) != 0) problem.data.text.decimal = (bits & 16) != 0 ? "comma" : "point";
  if ((bits & 32) != 0) problem.data.text.header = (bits & 16) != 0;
  if ((bits & 64) != 0) problem.data.label_column = "y";
  if ((bits & 128) != 0) problem.data.ignore_columns = {std::int64_t{1}};
  problem.data.one_hot_texts = bits % 3 == 1;
  return problem;
}

}  // namespace edas::test
