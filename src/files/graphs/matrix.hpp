#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "files/arrays/array.hpp"
#include "files/graphs/graph_file.hpp"

namespace edas {

/// A square matrix as a file or the experiment gives it.
struct Matrix {
  struct Entry {
    std::uint32_t row = 0;
    std::uint32_t col = 0;
    double value = 0;
    std::size_t line = 0;  ///< 0 where there are no lines to name
  };

  std::string source{};
  std::size_t size = 0;
  std::vector<Entry> entries{};  ///< those that are not 0
  double mirror = 0;     ///< 1 or -1 when each entry stands for its opposite too, times this
  bool pattern = false;  ///< the file has no values, and each entry is 1
  std::vector<std::string> names{};
  bool names_both_sides = false;  ///< its rows and its columns, and not by their positions
  std::vector<std::string> notes{};

  /// Passes over a 0. Throws InputError when memory runs short.
  void add(std::size_t row, std::size_t col, double value, std::size_t line);
};

// Each throws InputError.
Matrix matrix_of_rows(const std::vector<std::vector<double>>& rows, const std::string& source);
Matrix read_matrix_table(const GraphText& input);
Matrix read_matrix_market(std::string_view text, const std::string& source, const TextSpec& spec);
Matrix read_json_matrix(std::string_view text, const std::string& source);
Matrix matrix_of_array(const Array& array);

/// An edge for each entry of an adjacency matrix or a Laplacian.
GraphFile graph_of_adjacency(Matrix matrix, const GraphSpec& spec);

}  // namespace edas
