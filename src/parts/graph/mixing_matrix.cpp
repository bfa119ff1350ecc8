#include "parts/graph/mixing_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "edas/error.hpp"

namespace edas {
namespace {

using Entry = Matrix::Entry;

/// A unit in the third decimal place: the most by which a written weight may be off.
constexpr double rounding = 1e-3;
/// Where all weights have two decimals: half a unit in the second, as when 1/8 is written 0.12.
constexpr double coarse_rounding = 5e-3;
/// However many weights were rounded, a row or a pair that is off by this share is a mistake.
constexpr double gross_error = 0.05;
/// What a numerical solver leaves in place of a zero.
constexpr double solver_noise = 1e-8;
/// What arithmetic in doubles leaves, and nobody needs to hear of.
constexpr double unremarkable = 1e-12;

bool precedes(const Entry& a, const Entry& b) {
  return std::tie(a.row, a.col) < std::tie(b.row, b.col);
}

/// 0 where the sorted matrix has no entry.
double value_at(const Matrix& matrix, std::uint32_t row, std::uint32_t col) {
  const auto found =
      std::lower_bound(matrix.entries.begin(), matrix.entries.end(), Entry{row, col}, precedes);
  return found != matrix.entries.end() && found->row == row && found->col == col ? found->value : 0;
}

[[noreturn]] void refuse(const Matrix& matrix, std::size_t line, std::string_view problem) {
  throw InputError(fmt::format("{}{}: {}", matrix.source,
                               line == 0 ? "" : fmt::format(", line {}", line), problem));
}

[[noreturn]] void refuse(const Matrix& matrix, const Entry& entry, std::string_view problem) {
  refuse(matrix, entry.line,
         fmt::format("W[{}][{}] (counting from 0) is {}{}", entry.row, entry.col, entry.value,
                     problem));
}

/// Spells out a symmetric file's other triangle, sorts the entries and clears negative noise.
void put_in_order(Matrix& matrix) {
  std::vector<Entry>& entries = matrix.entries;
  for (std::size_t i = 0, stored = entries.size(); matrix.mirror != 0 && i < stored; ++i) {
    const Entry entry = entries[i];
    if (entry.row == entry.col) continue;
    entries.push_back({entry.col, entry.row, matrix.mirror * entry.value, entry.line});
  }
  std::stable_sort(entries.begin(), entries.end(), precedes);
  for (std::size_t i = 1; i < entries.size(); ++i) {
    if (precedes(entries[i - 1], entries[i])) continue;
    refuse(matrix, entries[i],
           fmt::format(", but line {} gives it too. Keep one of them.", entries[i - 1].line));
  }
  const std::size_t cleared = std::erase_if(
      entries, [](const Entry& entry) { return entry.value < 0 && entry.value >= -solver_noise; });
  if (cleared > 0) {
    matrix.notes.push_back(
        fmt::format("Negative entries of W within {} of 0 were read as 0.", solver_noise));
  }
}

void check_signs_and_symmetry(Matrix& matrix) {
  for (const Entry& entry : matrix.entries) {
    if (!(entry.value >= 0))
      refuse(matrix, entry,
             ". Weights must be 0 or more. For a Laplacian, set graph.type to \"file\".");
  }
  double worst = 0;
  for (const Entry& entry : matrix.entries) {
    const double opposite = value_at(matrix, entry.col, entry.row);
    const double difference = std::abs(entry.value - opposite);
    const double allowed = std::min(rounding, gross_error * std::max(entry.value, opposite));
    if (difference > allowed + solver_noise) {
      refuse(matrix, entry,
             fmt::format(", but W[{}][{}] is {}. Make W symmetric, or give a directed graph as "
                         "edges or a file, with graph.directed.",
                         entry.col, entry.row, opposite));
    }
    worst = std::max(worst, difference);
  }
  if (worst > unremarkable) {
    matrix.notes.push_back(fmt::format(
        "W is symmetric only to within {:.2g}, so opposite entries were averaged.", worst));
  }
}

struct RowSum {
  double sum = 0;
  double entries = 0;
  std::size_t line = 0;

  double error() const { return std::abs(sum - 1); }
  bool is_within(double each) const {
    return error() <= std::min(each * entries, gross_error) + unremarkable;
  }
};

std::vector<RowSum> row_sums(const Matrix& matrix) {
  std::vector<RowSum> rows(matrix.size);
  for (const Entry& entry : matrix.entries) {
    rows[entry.row] = {rows[entry.row].sum + entry.value, rows[entry.row].entries + 1, entry.line};
  }
  return rows;
}

/// Sinkhorn's scaling, kept symmetric. It spreads a large error over a row, so that 0.33 becomes
/// 1/3.
void scale_rows_and_columns(Matrix& matrix) {
  constexpr int passes = 100;
  for (int pass = 0; pass < passes; ++pass) {
    const std::vector<RowSum> rows = row_sums(matrix);
    for (Entry& entry : matrix.entries)
      entry.value /= std::sqrt(rows[entry.row].sum * rows[entry.col].sum);
  }
}

void check_row_sums(Matrix& matrix) {
  const bool two_decimals = std::ranges::all_of(matrix.entries, [](const Entry& entry) {
    constexpr double single_precision = 1e-5;
    return std::abs(100 * entry.value - std::round(100 * entry.value)) < single_precision;
  });
  const std::vector<RowSum> rows = row_sums(matrix);
  double worst = 0;
  bool coarse = false;
  for (std::size_t row = 0; row < matrix.size; ++row) {
    if (!rows[row].is_within(two_decimals ? coarse_rounding : rounding)) {
      refuse(
          matrix, rows[row].line,
          fmt::format("row {} of W (counting from 0) sums to {:.6g}, not 1. Correct the row, with "
                      "three or more decimals. If this is an adjacency matrix or a Laplacian, set "
                      "graph.type to \"file\", and graph.weights will make W.",
                      row, rows[row].sum));
    }
    worst = std::max(worst, rows[row].error());
    coarse = coarse || !rows[row].is_within(rounding);
  }
  if (coarse) scale_rows_and_columns(matrix);
  if (worst > unremarkable) {
    matrix.notes.push_back(fmt::format(
        "The weights of W look rounded: its rows sum to 1 only to within {:.2g}. {} to make the "
        "sums exact.",
        worst, coarse ? "Its rows and columns were scaled" : "The diagonal was adjusted"));
  }
}

}  // namespace

Graph graph_of_mixing_matrix(Matrix matrix, double laziness) {
  put_in_order(matrix);
  check_signs_and_symmetry(matrix);
  check_row_sums(matrix);

  std::vector<AgentPair> pairs;
  for (const Entry& entry : matrix.entries) {
    if (entry.row == entry.col) continue;
    if (entry.row < entry.col || value_at(matrix, entry.col, entry.row) == 0) {
      pairs.push_back({entry.row, entry.col});
    }
  }
  Graph graph{link_pairs(matrix.size, pairs, false)};
  graph.names = std::move(matrix.names);
  graph.notes = std::move(matrix.notes);

  double heaviest_row = 1;
  for (std::uint32_t agent = 0; agent < graph.agents(); ++agent) {
    double sum = 0;
    for (const std::uint32_t sender : graph.senders_to(agent)) {
      const double both = value_at(matrix, agent, sender) + value_at(matrix, sender, agent);
      sum += graph.weight.emplace_back(both / 2);
    }
    if (sum > 1 + unremarkable) heaviest_row = std::max(heaviest_row, sum);
  }
  if (heaviest_row > 1) {
    graph.notes.push_back(fmt::format(
        "The weights were divided by {:.9g}, so that no diagonal entry of W is negative.",
        heaviest_row));
  }
  for (double& weight : graph.weight) weight *= (1 - laziness) / heaviest_row;
  return graph;
}

}  // namespace edas
