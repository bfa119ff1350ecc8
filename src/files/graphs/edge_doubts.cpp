#include "files/graphs/edge_doubts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "files/text/cells.hpp"
#include "files/text/heading.hpp"

namespace edas {
namespace {

constexpr std::string_view if_edges =
    "If the first two columns are the ends, set graph.format to \"edges\".";

Doubt doubt_at(const EdgeRows& rows, const Record& row, std::string_view text, bool stops) {
  return {fmt::format("{}, line {}: {}", rows.reader.source(), row.line, text), stops};
}

bool has_loops_or_repeats(std::vector<NodePair> edges, bool directed) {
  for (NodePair& edge : edges) {
    if (edge[0] == edge[1]) return true;
    if (!directed && edge[0] > edge[1]) std::swap(edge[0], edge[1]);
  }
  std::sort(edges.begin(), edges.end());
  return std::adjacent_find(edges.begin(), edges.end()) != edges.end();
}

/// Whether each edge starts where the one before it ends.
bool is_walk(const std::vector<NodePair>& edges) {
  const auto breaks = [](const NodePair& edge, const NodePair& next) { return edge[1] != next[0]; };
  return std::adjacent_find(edges.begin(), edges.end(), breaks) == edges.end();
}

/// As in a matrix of 0 and 1, even one with a spoilt cell or a further column of text.
bool joins_only_0_and_1(const GraphFile& file) {
  constexpr std::size_t telling_rows = 3;
  const auto is_bit = [&](std::uint32_t node) {
    const std::int64_t number = integer_in(file.names[node]).value_or(-1);
    return number == 0 || number == 1 || parse_boolean(file.names[node]);
  };
  if (file.names.size() > 3) return false;
  const auto rows = static_cast<std::size_t>(std::ranges::count_if(
      file.edges, [&](const NodePair& edge) { return is_bit(edge[0]) && is_bit(edge[1]); }));
  return rows >= telling_rows && rows + 1 >= file.edges.size();
}

Doubt doubt_matrix(const EdgeRows& rows) {
  constexpr std::size_t widest_edge = 4;  // two ends and two attributes
  const auto& cells = rows.first.cells;
  const GraphFile& file = rows.file;
  const std::size_t count = file.edges.size();
  if (count < 3 || cells.size() < 3) return {};
  const bool bits = joins_only_0_and_1(file);
  if (!bits && !std::all_of(cells.begin() + 1, cells.end(), is_value)) return {};
  // One row or column may hold names. Below names for its columns, a small matrix is too like a
  // few edges to be ruled out.
  const bool square = cells.size() + 1 >= count && cells.size() <= count + 1 &&
                      (cells.size() >= count || cells.size() > widest_edge);
  const auto is_fraction = [](const std::string& name) {
    return is_value(name) && !integer_in(name);
  };
  const auto is_negative = [](const std::string& name) { return integer_in(name).value_or(0) < 0; };
  const auto is_loop = [](const NodePair& edge) { return edge[0] == edge[1]; };
  const bool one_pair = bits || file.names.size() <= 2;
  const bool certain = one_pair ? cells.size() >= count || std::ranges::any_of(file.edges, is_loop)
                                : square && (std::ranges::any_of(file.names, is_fraction) ||
                                             (cells.size() > widest_edge && cells.size() >= count));
  const bool suspect = square && (std::ranges::any_of(file.names, is_negative) ||
                                  has_loops_or_repeats(file.edges, false));
  if (!certain && !one_pair && !suspect) return {};
  return doubt_at(
      rows, rows.first,
      fmt::format(
          "{} rows of {} cells look like a matrix{}. A square one is read with graph.format "
          "\"adjacency_matrix\" or, as W itself, with graph.type \"matrix\". {}",
          count, cells.size(), certain ? ", not a list of edges" : ", but are read as edges",
          if_edges),
      certain);
}

/// Between spaces, a name of two words spills over into the columns after the ends.
Doubt doubt_split_names(const EdgeRows& rows) {
  if (rows.reader.separator() != ' ' || !rows.layout.header.empty() || rows.extra.size() == 0)
    return {};
  const auto& cells = rows.first.cells;
  const GraphFile& file = rows.file;
  const auto spills = [&](const std::string& name) { return rows.extra.find(name).has_value(); };
  const bool certain =
      std::ranges::any_of(file.names, spills) || (file.names.size() <= 2 && file.edges.size() > 1);
  const bool suspect = cells.size() > 3 && (!is_value(cells[2]) || cells.back().starts_with('{'));
  if (!certain && !suspect && file.names.size() > 2) return {};
  Doubt doubt =
      doubt_at(rows, rows.first,
               fmt::format("the names in rows such as {} {} have spaces in them. Put each in "
                           "quotes, or save the file with commas between the names. {}",
                           quote_cell(rows.first.text), certain ? "seem to" : "may", if_edges),
               certain);
  doubt.fit = Fit::assumed;
  return doubt;
}

Doubt doubt_colons(const EdgeRows& rows) {
  const std::string_view source = rows.first.cells[rows.layout.source];
  if (!source.ends_with(':') && source.find(": [") == source.npos &&
      rows.first.cells[rows.layout.target] != ":") {
    return {};
  }
  return doubt_at(
      rows, rows.first,
      fmt::format("this is read as an edge, but the colon suggests a list of neighbours. "
                  "For those, set graph.format to \"adjacency_list\". {}",
                  if_edges),
      false);
}

/// Whether an edge after the first has this node.
bool recurs(const EdgeRows& rows, std::uint32_t node) {
  return std::any_of(rows.file.edges.begin() + 1, rows.file.edges.end(),
                     [&](const NodePair& edge) { return edge[0] == node || edge[1] == node; });
}

/// Whether the first row is "0,1" or "0,1,2", as pandas names columns that have no names.
bool may_be_pandas_header(const EdgeRows& rows) {
  const std::vector<NodePair>& edges = rows.file.edges;
  // pandas writes no comments, and hardly ever spaces, between which most lists open with "0 1".
  const bool pandas_separator =
      rows.reader.separator() != ' ' || rows.reader.source().ends_with(".csv");
  return rows.first.line == 1 && pandas_separator && edges.size() > 1 &&
         counts_up(rows.first.cells, 0) && std::count(edges.begin(), edges.end(), edges[0]) == 1;
}

Doubt doubt_row(const EdgeRows& rows, const Record& row, std::string_view meaning, bool stops) {
  return doubt_at(rows, row,
                  fmt::format("{} {}. Set graph.header to true to pass over it, or to false if "
                              "every row is an edge.",
                              quote_cell(row.text), meaning),
                  stops);
}

Doubt doubt_first_edge(const EdgeRows& rows) {
  const auto doubt = [&](std::string_view meaning, bool stops) {
    const auto opening = stops ? "could be an edge, or" : "is read as an edge, but could be";
    return doubt_row(rows, rows.first, fmt::format("{} {}", opening, meaning), stops);
  };
  const auto& cells = rows.first.cells;
  const auto [from, to] = rows.file.edges.front();
  const std::int64_t edges_below = std::ssize(rows.file.edges) - 1;
  if (edges_below > 2 && integer_in(cells[1]) == edges_below) {
    const std::int64_t nodes_below = std::ssize(rows.file.names) - (recurs(rows, from) ? 0 : 1) -
                                     (recurs(rows, to) || from == to ? 0 : 1);
    const auto within = [&](const std::string& name) {
      return name == cells[1] || integer_in(name) <= integer_in(cells[0]);
    };
    const bool exact = integer_in(cells[0]) == nodes_below;
    if (exact ||
        (integer_in(cells[0]) > nodes_below && std::ranges::all_of(rows.file.names, within)))
      return doubt("the numbers of nodes and edges", exact);
  }
  if (edges_below > 0 && !is_number(cells[0]) && !recurs(rows, from) && !recurs(rows, to))
    return doubt("a header, since it meets no other", edges_below > 1);
  return may_be_pandas_header(rows) ? doubt("the header that pandas writes", false) : Doubt();
}

}  // namespace

Doubt doubt_format(const EdgeRows& rows) {
  if (rows.layout.names_its_format()) return {};
  for (const auto check : {doubt_colons, doubt_matrix, doubt_split_names}) {
    if (Doubt doubt = check(rows); !doubt.text.empty()) return doubt;
  }
  return {};
}

Doubt doubt_heading(const EdgeRows& rows) {
  const EdgeLayout& layout = rows.layout;
  for (const Record& row : layout.doubtful) {
    for (std::size_t column = 0; column < std::min<std::size_t>(row.cells.size(), 2); ++column) {
      const std::string_view cell = row.cells[column];
      if (is_number(cell) || std::ranges::count(rows.file.names, cell) == 0) continue;
      return doubt_row(rows, row,
                       fmt::format("looks like a heading, but {} is also a node", quote_cell(cell)),
                       true);
    }
  }
  const bool has_heading = !layout.header.empty() || layout.konect || layout.declared_edges > 0 ||
                           !layout.counts.cells.empty();
  return has_heading ? Doubt() : doubt_first_edge(rows);
}

std::optional<bool> header_shown_by_names(const EdgeRows& rows) {
  const std::vector<std::string>& names = rows.file.names;
  const EdgeLayout& layout = rows.layout;
  const auto is_node = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
  const auto is_integer = [](const std::string& name) { return integer_in(name).has_value(); };
  if (layout.ends_named_like_nodes &&
      (is_node(layout.header[layout.source]) || is_node(layout.header[layout.target]))) {
    return false;
  }
  if (may_be_pandas_header(rows) && !recurs(rows, 0) && !recurs(rows, 1) &&
      std::none_of(names.begin() + 2, names.end(), is_integer)) {
    return true;
  }
  return std::nullopt;
}

/// It must repeat no value, and the third column must be like the second.
bool may_be_numbered(RecordReader reader, const EdgeLayout& layout) {
  if (layout.named_ends || layout.konect || layout.declared_edges > 0 || layout.source != 0)
    return false;
  if (layout.header.size() > 2 && names_weight(layout.header[2])) return false;
  NodeNames numbers(reader.bytes_left());
  NodeNames nodes(reader.bytes_left());
  std::vector<NodePair> plain;
  std::vector<NodePair> shifted;
  for (Record row; reader.next(row);) {
    const auto& cells = row.cells;
    if (cells.size() < 3 || numbers.add(cells[0]) != plain.size() || cells[2].starts_with('{'))
      return false;
    const bool whole = integer_in(cells[2]) && (cells[2].find('.') == std::string_view::npos ||
                                                cells[1].find('.') != std::string_view::npos);
    if (is_number(cells[1]) ? !whole : is_value(cells[2])) return false;
    plain.push_back({nodes.add(cells[0]), nodes.add(cells[1])});
    shifted.push_back({nodes.add(cells[1]), nodes.add(cells[2])});
  }
  if (plain.size() < 2 || has_loops_or_repeats(shifted, true)) return false;
  // A path or a ring with weights has each node once in its first column too. But pandas's index
  // beside the children of a tree makes just such a path.
  const bool open_path = plain.back()[1] != plain.front()[0] && reader.separator() != ' ';
  return !is_walk(plain) || is_walk(shifted) || open_path;
}

}  // namespace edas
