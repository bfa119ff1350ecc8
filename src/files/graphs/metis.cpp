// Formats in which a line's place says whose neighbours it lists: METIS, and bare neighbour lists.
#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/graphs/graph_file.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Lines of whole numbers. Unlike in a table, a blank line counts: it is a node without neighbours.
class NumberLines {
 public:
  explicit NumberLines(const GraphText& input) : rest_(input.text), source_(input.source) {}

  bool next(std::vector<std::size_t>& numbers) {
    constexpr std::string_view separators = " \t,;";
    numbers.clear();
    std::string_view line = "%";
    while (line.starts_with('%') || line.starts_with('#')) {
      if (rest_.empty()) return false;
      line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      line = trim(line);
      ++line_;
    }
    for (std::size_t at = 0; (at = line.find_first_not_of(separators, at)) != line.npos;) {
      const std::string_view cell = line.substr(at, line.find_first_of(separators, at) - at);
      const std::int64_t number = integer_in(cell).value_or(-1);
      if (number < 0 || number >= UINT32_MAX) {
        fail(quote_cell(cell) + " must be a whole number from 0. Correct it, or graph.format.");
      }
      numbers.push_back(static_cast<std::size_t>(number));
      at += cell.size();
    }
    return true;
  }

  /// Passes over blank lines.
  bool next_filled(std::vector<std::size_t>& numbers) {
    while (next(numbers) && numbers.empty()) continue;
    return !numbers.empty();
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(fmt::format("{}, line {}: {}", source_, line_, problem));
  }

 private:
  std::string_view rest_;
  const std::string& source_;
  std::size_t line_ = 0;
};

NodePair narrowed(std::size_t from, std::size_t to) {
  return {static_cast<std::uint32_t>(from), static_cast<std::uint32_t>(to)};
}

void name_in_order(GraphFile& file, std::size_t nodes, std::size_t first) {
  for (std::size_t node = 0; node < nodes; ++node)
    file.names.push_back(std::to_string(first + node));
}

/// Whether a line that the first one names could name it back. This spares a long list of edges
/// from being read twice.
bool first_neighbours_agree(const GraphText& input) {
  NumberLines lines(input);
  std::vector<std::size_t> numbers;
  if (!lines.next(numbers) || numbers.empty()) return false;
  const std::size_t neighbour = *std::min_element(numbers.begin(), numbers.end());
  for (std::size_t node = 1; node <= neighbour && lines.next(numbers); ++node) {
    if (node + 1 >= neighbour && std::ranges::count(numbers, neighbour == node ? 0 : 1) > 0)
      return true;
  }
  return false;
}

}  // namespace

GraphFile read_metis(const GraphText& input) {
  NumberLines lines(input);
  std::vector<std::size_t> numbers;
  if (!lines.next_filled(numbers) || numbers.size() < 2 || numbers.size() > 4) {
    lines.fail(
        "METIS starts with the numbers of nodes and edges. Add them, or correct graph.format.");
  }
  // The three digits of the format say whether nodes have sizes, nodes weights, and edges weights.
  numbers.resize(4);
  const std::size_t nodes = numbers[0];
  const std::size_t edges = numbers[1];
  const std::size_t format = numbers[2];
  if (std::to_string(format).find_first_not_of("01") != std::string::npos || format > 111) {
    lines.fail("METIS's third number is up to three digits, each 0 or 1. Correct it.");
  }
  const std::size_t leading =
      format / 100 + format / 10 % 10 * std::max<std::size_t>(numbers[3], 1);
  const std::size_t stride = 1 + format % 10;

  GraphFile file{.has_weights = stride == 2};
  for (std::size_t node = 0; node < nodes; ++node) {
    if (!lines.next(numbers)) {
      lines.fail(fmt::format("the file ends after {} of its {} nodes. Restore it.", node, nodes));
    }
    if (numbers.size() < leading || (numbers.size() - leading) % stride != 0) {
      lines.fail("a weight that the first line promises is missing. Add it.");
    }
    for (std::size_t at = leading; at < numbers.size(); at += stride) {
      if (numbers[at] == 0 || numbers[at] > nodes) {
        lines.fail(fmt::format("there is no node {}; METIS numbers them from 1 to {}.", numbers[at],
                               nodes));
      }
      file.add_edge(narrowed(node, numbers[at] - 1), Direction::unstated);
    }
  }
  if (lines.next_filled(numbers)) {
    lines.fail(fmt::format(
        "this line is past the {} nodes that the file declares. Correct the count.", nodes));
  }
  if (edges == 0 || file.edges.size() != 2 * edges || !file.has_each_edge_from_both_ends()) {
    throw InputError(
        fmt::format("{}: METIS lists each of its {} edges from both ends, but the {} neighbours "
                    "here do not pair up so. Correct the lists or the count.",
                    input.source, edges, file.edges.size()));
  }
  input.rate(Fit::shown);
  file.pair_up_edges();
  name_in_order(file, nodes, 1);
  return file;
}

GraphFile read_neighbour_lists(const GraphText& input) {
  const auto unlikely = [&] {
    return InputError(input.source + ": these are no lists of neighbours.");
  };
  if (input.guessing() && !first_neighbours_agree(input)) throw unlikely();
  NumberLines lines(input);
  GraphFile file;
  std::size_t nodes = 0;
  std::size_t least = SIZE_MAX;
  std::size_t greatest = 0;
  std::vector<std::size_t> numbers;
  for (std::size_t node = 0; lines.next(numbers); ++node) {
    for (const std::size_t neighbour : numbers) {
      file.add_edge(narrowed(node, neighbour), Direction::unstated);
      least = std::min(least, neighbour);
      greatest = std::max(greatest, neighbour);
      nodes = node + 1;
    }
  }
  const std::size_t first = least == 0 ? 0 : 1;
  if (nodes == 0 || greatest >= first + nodes) {
    throw InputError(
        fmt::format("{}: node {} has no line of neighbours. Add it, or correct graph.format.",
                    input.source, greatest));
  }
  for (NodePair& edge : file.edges) edge[1] -= static_cast<std::uint32_t>(first);
  const auto is_loop = [](const NodePair& edge) { return edge[0] == edge[1]; };
  if (input.guessing() &&
      (std::ranges::any_of(file.edges, is_loop) || !file.has_each_edge_from_both_ends())) {
    throw unlikely();
  }
  input.rate(input.spec.directed ? Fit::possible : Fit::shown);
  if (!input.spec.directed) file.pair_up_edges();
  name_in_order(file, nodes, first);
  return file;
}

}  // namespace edas
