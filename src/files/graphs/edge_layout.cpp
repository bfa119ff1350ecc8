#include "files/graphs/edge_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/heading.hpp"

namespace edas {
namespace {

using EndNames = std::array<std::string_view, 2>;

/// The usual names for the two ends, as `loose_name` gives them. They show that a row is a header.
constexpr std::array<EndNames, 10> end_names{{{"source", "target"},
                                              {"source", "destination"},
                                              {"sourceid", "targetid"},
                                              {"from", "to"},
                                              {"fromnode", "tonode"},
                                              {"fromnodeid", "tonodeid"},
                                              {"src", "dst"},
                                              {"src", "dest"},
                                              {"sender", "receiver"},
                                              {"vertex1", "vertex2"}}};

/// A word for a node and one of these marks make a name such as node1 or fbus. Since nodes are
/// called so too, these count only in a row that is a header on other grounds.
constexpr std::array<std::string_view, 9> node_words{"node", "nodeid", "vertex", "bus", "agent",
                                                     "user", "id",     "n",      "v"};
constexpr std::array<EndNames, 10> end_marks{{{"0", "1"},
                                              {"1", "2"},
                                              {"a", "b"},
                                              {"i", "j"},
                                              {"u", "v"},
                                              {"f", "t"},
                                              {"from", "to"},
                                              {"start", "end"},
                                              {"src", "dst"},
                                              {"source", "target"}}};

std::optional<std::size_t> find_column(const std::vector<std::string>& header,
                                       std::string_view name) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (loose_name(header[column]) == name) return column;
  }
  return std::nullopt;
}

bool take_ends(const std::vector<std::string>& header, const EndNames& names, EdgeLayout& layout) {
  const auto source = find_column(header, names[0]);
  const auto target = find_column(header, names[1]);
  if (!source || !target) return false;
  layout.source = *source;
  layout.target = *target;
  layout.type = find_column(header, "type");
  layout.header = header;
  layout.named_ends = true;
  layout.ends_named_like_nodes = names[0].find_first_of("01") != std::string_view::npos;
  return true;
}

bool find_named_ends(const std::vector<std::string>& header, EdgeLayout& layout) {
  return std::ranges::any_of(end_names,
                             [&](auto names) { return take_ends(header, names, layout); });
}

bool find_marked_ends(const std::vector<std::string>& header, EdgeLayout& layout) {
  for (const std::string_view word : node_words) {
    for (const auto& [first, second] : end_marks) {
      const auto after = [&](std::string_view mark) { return std::string(word).append(mark); };
      const auto before = [&](std::string_view mark) { return std::string(mark).append(word); };
      if (take_ends(header, {after(first), after(second)}, layout) ||
          take_ends(header, {before(first), before(second)}, layout)) {
        return true;
      }
    }
  }
  return false;
}

/// Whether a first column of this name numbers the edges. pandas and R give it no name.
bool names_edge_numbers(const std::string& name) {
  constexpr std::array<std::string_view, 11> names{"",       "unnamed0", "index",   "edge",
                                                   "edgeid", "link",     "linkid",  "line",
                                                   "lineid", "branch",   "branchid"};
  return std::ranges::count(names, loose_name(name)) > 0;
}

/// Takes a first row of "n", "n m" or "n n m" for counts, if no edge could look like it.
void pass_counts(RecordReader& reader, EdgeLayout& layout) {
  constexpr int rows_compared = 200;
  RecordReader ahead = reader;
  Record first;
  const auto is_count = [](std::string_view cell) { return integer_in(cell) > 0; };
  if (!ahead.next(first) || first.cells.size() > 3 || !std::ranges::all_of(first.cells, is_count))
    return;
  const std::size_t width = first.cells.size();
  if (width == 3 && first.cells[0] != first.cells[1]) return;
  if (integer_in(first.cells.back()).value_or(0) < integer_in(first.cells[0]).value_or(0) - 1)
    return;
  int rows = 0;
  for (Record row; rows < rows_compared && ahead.next_if_sound(row); ++rows) {
    if (row.cells.size() == width && (width > 1 || rows == 0)) return;
  }
  if (rows >= (width == 1 ? 1 : 2)) reader.next(layout.counts);
}

/// KONECT opens with "% sym unweighted" and "% edges nodes nodes", and SNAP has a line
/// "# Nodes: 5 Edges: 7".
void read_comments(std::string_view text, EdgeLayout& layout) {
  Record comment;
  for (std::size_t line = 1; line <= 20 && !text.empty(); ++line) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::string_view content = trim(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    if (content.empty()) continue;
    if (content[0] != '#' && content[0] != '%') return;
    if (!RecordReader(content.substr(1), "", ' ').next_if_sound(comment)) continue;

    const auto& words = comment.cells;
    const bool percent = content[0] == '%';
    std::optional<std::int64_t> edges;
    if (percent && (words[0] == "sym" || words[0] == "asym" || words[0] == "bip")) {
      layout.konect = true;
      layout.bipartite = words[0] == "bip";
      layout.direction = words[0] == "asym" ? Direction::one_way : Direction::both_ways;
    } else if (percent && layout.konect && words.size() == 3 && integer_in(words[1])) {
      edges = integer_in(words[0]);
    } else if (words.size() == 4 && words[0] == "Nodes:" && words[2] == "Edges:") {
      edges = integer_in(words[3]);
    } else if (words.size() > 1 && words[1].starts_with("graph")) {
      if (words[0] == "Directed") layout.direction = Direction::one_way;
      if (words[0] == "Undirected") layout.direction = Direction::both_ways;
    }
    if (edges && *edges > 0) {
      layout.declared_edges = static_cast<std::size_t>(*edges);
      layout.declaring_line = line;
    }
  }
}

/// Looks through the first rows for a header that names the two ends. Unlike a header that is told
/// from the numbers below it, this one is found in a list of text too.
bool pass_named_header(RecordReader& reader, EdgeLayout& layout, std::vector<std::string>& notes) {
  RecordReader ahead = reader;
  std::vector<Record> titles;
  for (Record row; titles.size() < 10 && ahead.next(row); row = {}) {
    std::vector<std::string> header(row.cells.begin(), row.cells.end());
    Record below;
    RecordReader(ahead).next_if_sound(below);
    // R writes no name for the column of row names.
    if (row.text.starts_with('"') && below.text.starts_with("\"1\"") &&
        below.cells.size() == header.size() + 1) {
      header.emplace(header.begin());
    }
    if (find_named_ends(header, layout)) {
      for (const Record& title : titles) {
        notes.push_back(fmt::format("{}, line {}: {} stands above the header, and is not an edge.",
                                    reader.source(), title.line, quote_cell(title.text)));
      }
      layout.doubtful = std::move(titles);
      reader = ahead;
      return true;
    }
    if (row.cells.size() > 1 && is_number(row.cells[0]) && is_number(row.cells[1])) break;
    titles.push_back(std::move(row));
  }
  return false;
}

void pass_other_heading(RecordReader& reader, bool has_header, EdgeLayout& layout,
                        std::vector<std::string>& notes) {
  RecordReader behind = reader;
  const Heading heading =
      read_heading(reader, has_header ? std::optional(true) : std::nullopt, notes);
  for (Record row; !has_header && behind.bytes_left() > reader.bytes_left() && behind.next(row);) {
    layout.doubtful.push_back(std::exchange(row, {}));
  }
  if (heading.header_line == 0) return;
  take_header(heading.names, fmt::format("{}, line {}", reader.source(), heading.header_line),
              layout);
}

}  // namespace

void take_header(const std::vector<std::string>& header, const std::string& place,
                 EdgeLayout& layout) {
  if (find_named_ends(header, layout)) return;
  if (header.size() > 2 && find_marked_ends(header, layout)) return;
  layout.header = header;
  const auto source = find_column(header, "source");
  const auto target = find_column(header, "target");
  if (source > 0U || (target && target != 1U)) {
    throw InputError(fmt::format("{}: the header names a {} but no {}. Name both.", place,
                                 source ? "source" : "target", source ? "target" : "source"));
  }
  if (header.size() > 2 && names_edge_numbers(header[0])) {
    layout.source = 1;
    layout.target = 2;
  }
}

char choose_edge_separator(std::string_view text, std::string_view name) {
  const char chosen = choose_separator(text, name);
  if (chosen != ',' || !name.empty()) return chosen;
  for (const char rival : {';', '\t', '|'}) {
    RecordReader reader(text, "", rival);
    int rows = 0;
    int split_rows = 0;
    for (Record row; rows < 100 && reader.next_if_sound(row); ++rows) {
      if (row.cells.size() > 2 && row.cells[0].find(',') == std::string_view::npos) ++split_rows;
    }
    if (2 * split_rows > rows) return rival;
  }
  return chosen;
}

EdgeLayout read_edge_layout(std::string_view text, RecordReader& reader,
                            std::optional<bool> has_header, std::vector<std::string>& notes) {
  EdgeLayout layout;
  read_comments(text, layout);
  if (has_header == false) return layout;
  if (!pass_named_header(reader, layout, notes)) {
    pass_other_heading(reader, has_header.has_value(), layout, notes);
  }
  if (layout.header.empty() && !layout.konect) pass_counts(reader, layout);
  return layout;
}

}  // namespace edas
