// One edge on each line. edge_layout.cpp reads what stands above them, and edge_doubts.cpp checks
// that they are edges.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "edas/error.hpp"
#include "files/graphs/edge_doubts.hpp"
#include "files/graphs/graph_file.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Whether the third cell could be no node: a {...} of attributes, or a number with a fraction.
bool has_clear_attribute(const Record& row) {
  if (row.cells.size() != 3) return false;
  const std::string_view cell = row.cells[2];
  return cell.empty() || cell.starts_with('{') ||
         (is_number(cell) && cell.find_first_of(".,") != std::string_view::npos);
}

class EdgeListReader {
 public:
  EdgeListReader(const GraphText& input, bool numbered)
      : input_(input),
        numbered_(numbered),
        reader_(input.text, input.source,
                choose_edge_separator(input.text, input.spec.text.separator)),
        nodes_(input.text.size()),
        file_{.lengths = EdgeLengths(input.spec)},
        layout_(read_edge_layout(input.text, reader_, input.spec.text.header, file_.notes)) {}

  GraphFile read() {
    if (numbered_) pass_numbers();
    Record row;
    if (!reader_.next(row)) return {};
    const std::size_t opening_comments = reader_.comment_lines();
    do {
      split_at_spaces(row);
      if (row.cells.size() == 1) {
        read_lone_node(row);
      } else {
        read_edge(row);
        if (file_.edges.size() == 1) first_ = std::exchange(row, {});
      }
    } while (reader_.next(row));
    check_lone_nodes();
    check_length();
    file_.names = nodes_.release();
    const EdgeRows rows{reader_, layout_, first_, file_, extra_};
    if (input_.guessing()) weigh_format(doubt_format(rows));
    if (!input_.spec.text.header) {
      if (const auto header = header_shown_by_names(rows)) return read_again(*header);
      if (const Doubt doubt = doubt_heading(rows); !doubt.text.empty())
        (doubt.stops ? file_.question : file_.notes.emplace_back()) = doubt.text;
    }

    if (const std::size_t comments = reader_.comment_lines() - opening_comments; comments > 0) {
      file_.notes.push_back(fmt::format(
          "Passed over {} among the edges. Put a name in quotes if it starts with # or %.",
          count_of(comments, "comment line")));
    }
    note_columns();
    if (words_ > 0) check_rare_words();
    file_.merge_spellings();
    if (!layout_.counts.cells.empty() && !apply_counts()) return read_counts_as_edge();
    input_.rate(numbered_ ? Fit::possible : fit_);
    return std::move(file_);
  }

 private:
  struct Place {
    std::size_t line = 0;
    std::size_t column = 0;
    std::string name{};
  };

  void pass_numbers() {
    if (input_.guessing() && !may_be_numbered(reader_, layout_))
      throw InputError(input_.source + ": the first column does not number the edges.");
    if (layout_.named_ends) return;
    layout_.source = 1;
    layout_.target = 2;
  }

  [[noreturn]] void fail(const Place& place, std::string_view problem) const {
    throw InputError(fmt::format("{}, line {}, column {}: {}", reader_.source(), place.line,
                                 place.column + 1, problem));
  }

  /// Files of numbers between tabs, SNAP's among them, have the odd space in place of a tab.
  void split_at_spaces(Record& row) const {
    if (reader_.separator() != '\t' || row.text.find(' ') == std::string_view::npos) return;
    Record split;
    if (!RecordReader(row.text, "", ' ').next_if_sound(split)) return;
    if (!std::all_of(split.cells.begin(), split.cells.end(), is_number)) return;
    if (split.cells.size() <= row.cells.size()) return;
    split.line = row.line;
    row = std::move(split);
  }

  void read_edge(const Record& row) {
    check_width(row);
    if (row.cells[layout_.target].starts_with('{')) {
      reader_.fail(row.line,
                   "attributes stand where the target belongs, as in NetworkX's multiline "
                   "adjacency list. Save the graph with write_edgelist or write_adjlist.");
    }
    file_.add_edge({read_node(row, layout_.source), read_node(row, layout_.target)},
                   direction_of(row));
    for (std::size_t column = 0; column < row.cells.size() && row.cells.size() > 2; ++column) {
      if (column >= filled_.size()) filled_.push_back(false);
      const std::string_view cell = row.cells[column];
      if (cell.empty() || cell == "{}") continue;
      filled_[column] = true;
      if (file_.lengths.wanted()) offer_length(cell, column);
      if (column > layout_.target && !cell.starts_with('{') && !is_value(cell)) extra_.add(cell);
    }
  }

  /// Without a header, the column after the ends is the weight.
  std::string_view name_of_column(std::size_t column) const {
    if (column == layout_.source || column == layout_.target) return "";
    if (column < layout_.header.size()) return layout_.header[column];
    return column == layout_.target + 1 ? "weight" : "";
  }

  void offer_length(std::string_view cell, std::size_t column) {
    const std::size_t edge = file_.edges.size() - 1;
    const std::string_view name = name_of_column(column);
    if (cell.starts_with('{')) file_.lengths.offer_dictionary(edge, cell);
    if (!name.empty()) file_.lengths.offer(edge, name, cell);
    if (cell.starts_with('{') || (!name.empty() && name == input_.spec.lengths.attribute))
      filled_[column] = false;
  }

  void read_lone_node(const Record& row) {
    const std::string_view name = row.cells[0];
    // A row of numbers with another separator is a slip, and no name.
    if (name.find_first_of(" \t,;|") != name.npos && words_ == 0 && !file_.edges.empty())
      check_width(row);
    lone_.emplace_back(read_node(row, 0), file_.edges.empty() ? 0 : row.line);
  }

  /// Nodes may be listed before the edges. Later, one that has edges is more likely half an edge.
  void check_lone_nodes() {
    if (lone_.empty()) return;
    if (file_.edges.empty()) {
      throw InputError(fmt::format(
          "{}: split at {}, no line has both a source and a target. Write one edge on each line, "
          "without brackets round it, or set graph.separator.",
          reader_.source(), describe_separator(reader_.separator())));
    }
    std::vector<bool> linked(nodes_.size());
    for (const auto& [from, to] : file_.edges) linked[from] = linked[to] = true;
    for (const auto& [node, line] : lone_) {
      if (line == 0 || !linked[node]) continue;
      reader_.fail(line,
                   "the node stands alone, though it has edges elsewhere. Add the edge's other "
                   "end, or remove the line. If each line lists a node's neighbours, set "
                   "graph.format to \"adjacency_list\".");
    }
    file_.notes.push_back(
        fmt::format("Read {} with one name as a node.", count_of(lone_.size(), "line")));
  }

  /// Rows of varying length are an adjacency list, or names with the separator in them.
  void check_width(const Record& row) const {
    const auto refuse = [&](std::string_view problem) {
      reader_.fail(row.line, fmt::format("{} has {} between {}, but {}", quote_cell(row.text),
                                         count_of(row.cells.size(), "cell"),
                                         describe_separator(reader_.separator()), problem));
    };
    if (row.cells.size() <= std::max(layout_.source, layout_.target)) {
      refuse(
          "an edge needs a source and a target. Complete or remove the line, or set "
          "graph.separator.");
    }
    const bool headed = !layout_.header.empty();
    if (!headed && file_.edges.empty()) return;
    const std::size_t usual = headed ? layout_.header.size() : first_.cells.size();
    if (row.cells.size() == usual || layout_.konect) return;
    if (row.cells.size() > usual) {
      const auto is_empty = [](std::string_view cell) { return cell.empty(); };
      if (std::all_of(row.cells.begin() + static_cast<std::ptrdiff_t>(usual), row.cells.end(),
                      is_empty)) {
        return;
      }
    }
    if (headed ? row.cells.size() < usual
               : has_clear_attribute(row.cells.size() > usual ? row : first_)) {
      return;
    }
    refuse(fmt::format(
        "{} has {}. Write one edge on each line, with quotes around a name that holds {}. If only "
        "some edges have weights, add the header Source, Target, Weight. If each line lists a "
        "node's neighbours, set graph.format to \"adjacency_list\".",
        headed ? "the header" : fmt::format("line {}", first_.line), usual,
        describe_separator(reader_.separator())));
  }

  std::uint32_t read_node(const Record& row, std::size_t column) {
    const std::string_view name = row.cells[column];
    if (name.empty()) fail({row.line, column}, "the node's name is empty. Fill it in.");
    if (layout_.bipartite) {
      return nodes_.add(fmt::format("{} {}", column == layout_.source ? "left" : "right", name));
    }
    const std::size_t known = nodes_.size();
    const std::uint32_t node = nodes_.add(name);
    if (node < known || integer_in(name)) return node;
    if (words_++ == 0) first_word_ = {row.line, column, std::string(name)};
    return node;
  }

  Direction direction_of(const Record& row) const {
    if (!layout_.type || *layout_.type >= row.cells.size()) return layout_.direction;
    const std::string type = lower_case(row.cells[*layout_.type]);
    if (type == "directed") return Direction::one_way;
    return type == "undirected" ? Direction::both_ways : layout_.direction;
  }

  void check_length() const {
    if (file_.edges.size() >= layout_.declared_edges) return;
    reader_.fail(layout_.declaring_line,
                 fmt::format("this declares {} edges, but the file ends after {}. Restore the "
                             "file, or remove this line.",
                             layout_.declared_edges, file_.edges.size()));
  }

  void weigh_format(const Doubt& doubt) {
    if (doubt.stops || (numbered_ && !doubt.text.empty())) {
      input_.rate(numbered_ ? Fit::none : doubt.fit);
      throw InputError(doubt.text);
    }
    if (!doubt.text.empty()) file_.notes.push_back(doubt.text);
    fit_ = !doubt.text.empty() ? Fit::poor : layout_.names_its_format() ? Fit::shown : Fit::assumed;
  }

  GraphFile read_again(bool has_header) const {
    GraphSpec settled = input_.spec;
    settled.text.header = has_header;
    return EdgeListReader({input_.text, input_.source, settled, input_.fit}, numbered_).read();
  }

  /// For counts that the edges belie. They can be an edge themselves, where only some have weights.
  GraphFile read_counts_as_edge() const {
    const Record& counts = layout_.counts;
    const std::string doubt =
        fmt::format("{}, line {}: {} looks like a count, but {} and {} follow.", reader_.source(),
                    counts.line, quote_cell(counts.text), count_of(file_.names.size(), "node"),
                    count_of(file_.edges.size(), "edge"));
    if (input_.spec.text.header || counts.cells.size() != 2 || !has_clear_attribute(first_)) {
      throw InputError(doubt +
                       " Restore the file, correct the line, or set graph.header to false if it is "
                       "not a count.");
    }
    GraphFile file = read_again(false);
    file.notes.push_back(doubt +
                         " It is read as an edge. Set graph.header to false to confirm that.");
    return file;
  }

  /// Adds the nodes that the count promises and no edge names. False when the counts are wrong.
  bool apply_counts() {
    const Record& counts = layout_.counts;
    const auto count = [](std::string_view cell) {
      return static_cast<std::size_t>(integer_in(cell).value_or(0));
    };
    const std::size_t nodes = count(counts.cells.front());
    const bool alone = counts.cells.size() == 1;
    const bool counts_edges = count(counts.cells.back()) == file_.edges.size();
    const std::size_t first = std::ranges::count(file_.names, "0") > 0 ? 0 : 1;
    const bool numbered = words_ == 0 && nodes <= file_.names.size() + most_isolated_nodes &&
                          std::ranges::all_of(file_.names, [&](const std::string& name) {
                            return count(name) < first + nodes;
                          });
    const bool exact = nodes == file_.names.size();
    if (alone ? !(exact || numbered || counts_edges) : !((exact || numbered) && counts_edges))
      return false;
    const bool of_edges = alone && !exact && counts_edges;
    file_.notes.push_back(fmt::format("{}, line {} counts the {}.", reader_.source(), counts.line,
                                      of_edges ? "edges"
                                      : alone  ? "nodes"
                                               : "nodes and edges"));
    if (exact || of_edges) return true;
    std::vector<bool> named(first + nodes);
    for (const std::string& name : file_.names) named[count(name)] = true;
    for (std::size_t node = first; node < named.size(); ++node) {
      if (!named[node]) file_.names.push_back(std::to_string(node));
    }
    return true;
  }

  void note_columns() {
    if (!layout_.named_ends && layout_.target < layout_.header.size()) {
      file_.notes.push_back(fmt::format(
          "{} has a header, with edges from {} to {}.", reader_.source(),
          quote_cell(layout_.header[layout_.source]), quote_cell(layout_.header[layout_.target])));
    }
    std::vector<std::string> unused;
    for (std::size_t column = 0; column < filled_.size(); ++column) {
      if (!filled_[column] || column == layout_.source || column == layout_.target) continue;
      const bool named = column < layout_.header.size() && !layout_.header[column].empty();
      unused.push_back(named ? quote_cell(layout_.header[column]) : std::to_string(column + 1));
    }
    if (unused.empty()) return;
    std::string list = unused[0];
    for (std::size_t i = 1; i < std::min<std::size_t>(unused.size(), 8); ++i)
      list += ", " + unused[i];
    file_.notes.push_back(
        fmt::format("Only the ends of each edge are read: weights or other data in column{} {}{} "
                    "are not used.",
                    unused.size() > 1 ? "s" : "", list, unused.size() > 8 ? " and more" : ""));
  }

  /// One or two words among numbers may be a hub's name, but are more often a slip or a footer.
  void check_rare_words() {
    if (words_ > 2 || file_.names.size() <= 2 * words_) return;
    if (is_missing(first_word_.name)) {
      fail(first_word_, fmt::format("{} marks a missing node. Fill it in, or remove the line.",
                                    quote_cell(first_word_.name)));
    }
    file_.notes.push_back(
        fmt::format("{}, line {}: {} is read as a node, though the others have whole numbers.",
                    reader_.source(), first_word_.line, quote_cell(first_word_.name)));
  }

  GraphText input_;
  bool numbered_;  ///< the first column is not an end
  RecordReader reader_;
  NodeNames nodes_;
  GraphFile file_;
  EdgeLayout layout_;
  Fit fit_ = Fit::assumed;  ///< once it has been read to the end
  Record first_;
  std::vector<bool> filled_;  ///< whether each column holds anything
  std::size_t words_ = 0;     ///< names that are not integers
  Place first_word_;
  NodeNames extra_{0};
  std::vector<std::pair<std::uint32_t, std::size_t>>
      lone_;  ///< with its line, or 0 above the edges
};

}  // namespace

GraphFile read_edge_list(const GraphText& input) {
  input.rate(Fit::poor);
  return EdgeListReader(input, false).read();
}

GraphFile read_numbered_edges(const GraphText& input) { return EdgeListReader(input, true).read(); }

}  // namespace edas
