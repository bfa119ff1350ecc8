// A graph from the entries of a matrix that are not 0.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "edas/error.hpp"
#include "files/graphs/matrix.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

/// Whether every row, or every column, sums to `total` as far as rounded weights can.
bool lines_sum_to(const Matrix& matrix, double total) {
  constexpr double rounding_of_sums = 0.05;
  std::vector<double> rows(matrix.size);
  std::vector<double> columns(matrix.size);
  for (const Matrix::Entry& entry : matrix.entries) {
    rows[entry.row] += entry.value;
    columns[entry.col] += entry.value;
  }
  const auto near = [&](double sum) { return std::abs(sum - total) <= rounding_of_sums; };
  return std::ranges::all_of(rows, near) || std::ranges::all_of(columns, near);
}

bool is_symmetric(const Matrix& matrix) {
  std::map<NodePair, double> difference;
  for (const auto& [row, col, value, line] : matrix.entries) {
    if (row != col)
      difference[{std::min(row, col), std::max(row, col)}] += row < col ? value : -value;
  }
  return std::ranges::all_of(difference, [](const auto& pair) { return pair.second == 0; });
}

/// Two edges, or three with weights, are a square table too, and now and then a symmetric one.
Fit fit_of(const Matrix& matrix) {
  if (matrix.size < 2 || std::ranges::count(matrix.names, "") > 0) return Fit::none;
  const bool symmetric = is_symmetric(matrix);
  const bool marked =
      std::ranges::all_of(matrix.entries, [](auto entry) { return entry.value == 1; }) ||
      std::ranges::all_of(matrix.entries, [](auto entry) { return entry.row != entry.col; }) ||
      lines_sum_to(matrix, 0) || lines_sum_to(matrix, 1);
  if (matrix.size == 2)
    return marked && (symmetric || matrix.names.empty()) ? Fit::possible : Fit::none;
  if (marked || (symmetric && matrix.size > 3)) return Fit::shown;
  return symmetric ? Fit::possible : Fit::none;
}

/// Spares a long list of edges from being read twice.
bool has_too_many_rows(const GraphText& input) {
  constexpr std::size_t rows_of_heading = 10;
  RecordReader reader(input.text, input.source,
                      choose_separator(input.text, input.spec.text.separator));
  std::size_t widest = 0;
  std::size_t rows = 0;
  for (Record row; rows <= widest + rows_of_heading && reader.next(row); ++rows) {
    widest = std::max(widest, row.cells.size());
  }
  return rows > widest + rows_of_heading;
}

}  // namespace

GraphFile graph_of_adjacency(Matrix matrix, const GraphSpec& spec) {
  GraphFile file{.names = std::move(matrix.names), .notes = std::move(matrix.notes)};
  while (file.names.size() < matrix.size) file.names.push_back(std::to_string(file.names.size()));
  const bool laplacian =
      lines_sum_to(matrix, 0) &&
      std::ranges::any_of(matrix.entries, [](auto entry) { return entry.value < 0; });
  for (const Matrix::Entry& entry : matrix.entries) {
    if (laplacian && entry.row == entry.col) continue;
    file.add_edge({entry.row, entry.col}, Direction::unstated);
    if (entry.value != (laplacian ? -1 : 1)) file.has_weights = true;
  }
  if (!spec.directed) file.pair_up_edges();
  if (laplacian) file.notes.emplace_back("The matrix is a Laplacian, so its diagonal is not used.");
  if (spec.format.empty() && file.has_weights && lines_sum_to(matrix, 1)) {
    file.question = matrix.source +
                    ": the weights sum to 1, as those of W do. To use them, set graph.type to "
                    "\"matrix\". To take only the edges, set graph.format to \"adjacency_matrix\".";
  }
  return file;
}

GraphFile read_adjacency_matrix(const GraphText& input) {
  const auto unlikely = [&] { return InputError(input.source + ": this is no adjacency matrix."); };
  if (input.guessing() && has_too_many_rows(input)) throw unlikely();
  Matrix matrix = read_matrix_table(input);
  if (input.guessing() && !matrix.names_both_sides) {
    const Fit fit = fit_of(matrix);
    input.rate(fit);
    if (fit == Fit::none) throw unlikely();
  }
  return graph_of_adjacency(std::move(matrix), input.spec);
}

GraphFile read_market_graph(const GraphText& input) {
  Matrix matrix = read_matrix_market(input.text, input.source, input.spec.text);
  GraphFile file{.notes = std::move(matrix.notes)};
  for (const Matrix::Entry& entry : matrix.entries) {
    file.add_edge({entry.row, entry.col},
                  matrix.mirror != 0 ? Direction::both_ways : Direction::unstated);
    if (entry.value != 1) file.has_weights = true;
  }
  for (std::size_t row = 1; row <= matrix.size; ++row) file.names.push_back(std::to_string(row));
  return file;
}

}  // namespace edas
