#pragma once

#include <string>
#include <vector>

#include "parts/shards/shards.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {

using Values = std::vector<double>;

/// Keeps the rows in file order and adds no bias.
inline ProblemSpec plain_problem(const std::string& type = "logistic") {
  ProblemSpec problem;
  problem.regression = type == "least_squares";
  problem.partition = "contiguous";
  problem.data.bias = false;
  return problem;
}

/// The shards of a file named "f" that holds `bytes`.
inline Shards shards_of(std::string_view bytes, ProblemSpec problem = plain_problem(),
                        std::size_t agents = 1) {
  const TempFolder folder;
  problem.data.path = folder.write("f", bytes);
  return DataStore().shards(problem, agents, 1);
}

inline std::string error_of(std::string_view bytes, const ProblemSpec& problem = plain_problem(),
                            std::size_t agents = 1) {
  return input_error_of([&] { shards_of(bytes, problem, agents); });
}

inline std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

/// Every feature of every row, whatever the storage.
inline Values full_table(const Shards& shards) {
  if (shards.storage == Shards::Storage::dense) return shards.values;
  Values table(shards.rows() * shards.dimension, 0);
  for (std::size_t row = 0; row < shards.rows(); ++row) {
    double* u = &table[row * shards.dimension];
    if (shards.storage == Shards::Storage::sparse) {
      for (std::size_t k = shards.first_entry[row]; k < shards.first_entry[row + 1]; ++k) {
        u[shards.column[k]] = shards.values[k];
      }
      continue;
    }
    const std::size_t width = shards.pixels_per_row;
    for (std::size_t j = 0; j < shards.dimension; ++j) {
      u[j] = j < width ? shards.pixels[row * width + j] * shards.pixel_scale : 1;
    }
  }
  return table;
}

inline ProblemSpec mnist_problem(const std::string& part = "train") {
  ProblemSpec problem = plain_problem();
  problem.data.path = data_path("mnist/" + part + "-images-idx3-ubyte.gz");
  problem.data.labels = data_path("mnist/" + part + "-labels-idx1-ubyte.gz");
  problem.data.classes = {"1", "2"};
  problem.data.bias = true;
  return problem;
}

}  // namespace edas::test
