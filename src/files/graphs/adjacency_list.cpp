// A line for each node: its name, and then its neighbours' names.
#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/graphs/graph_file.hpp"
#include "files/text/cells.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

/// Whether the first row is like "0: 1 2" or "0: [1, 2]".
bool has_colons(const GraphText& input) {
  Record row;
  return RecordReader(input.text, input.source, ' ').next_if_sound(row) &&
         (row.cells[0].ends_with(':') || (row.cells.size() > 1 && row.cells[1] == ":"));
}

/// A node without neighbours shows no separator, only the spaces in its name. So the longest line
/// has the last word.
char choose_list_separator(std::string_view text, std::string_view name) {
  const char usual = choose_separator(text, name);
  if (usual != ' ') return usual;
  std::string_view longest;
  RecordReader reader(text, "", ' ');
  for (Record row; reader.next_if_sound(row);) {
    if (row.text.size() > longest.size()) longest = row.text;
  }
  return choose_separator(longest, name);
}

/// Rows that all have two cells are edges. With more cells, they are edges with weights as soon as
/// one of them names a node twice.
class Evenness {
 public:
  void add(std::vector<std::uint32_t> nodes) {
    if (width_ == 0 && nodes.size() == 1) return;  // it may count the nodes
    even_ = even_ && (width_ == 0 || width_ == nodes.size());
    width_ = nodes.size();
    std::sort(nodes.begin(), nodes.end());
    repeats_ = repeats_ || std::adjacent_find(nodes.begin(), nodes.end()) != nodes.end();
  }

  bool shows_edges() const { return even_ && (width_ <= 2 || repeats_); }

 private:
  std::size_t width_ = 0;
  bool even_ = true;
  bool repeats_ = false;
};

}  // namespace

GraphFile read_adjacency_list(const GraphText& input) {
  const bool colons = has_colons(input);
  if (colons && input.text.find(": ") != std::string_view::npos) input.rate(Fit::possible);
  std::string plain(colons ? input.text : "");
  std::ranges::replace_if(
      plain, [](char c) { return c == ':' || c == ',' || c == '[' || c == ']'; }, ' ');
  const std::string_view text = colons ? plain : input.text;
  const char separator = colons ? ' ' : choose_list_separator(text, input.spec.text.separator);
  RecordReader reader(text, input.source, separator);

  GraphFile file;
  NodeNames nodes(text.size());
  std::vector<bool> has_line;
  Evenness evenness;
  Record row;
  if (input.spec.text.header == true) reader.next(row);
  while (reader.next(row)) {
    if (row.cells[0].empty()) reader.fail(row.line, "the node's name is empty. Fill it in.");
    std::vector<std::uint32_t> named;
    for (const std::string_view cell : row.cells) {
      if (cell.starts_with('{')) {
        reader.fail(row.line,
                    quote_cell(cell) + " is no neighbour. Save the list with write_adjlist.");
      }
      if (!cell.empty()) named.push_back(nodes.add(cell));
    }
    has_line.resize(nodes.size());
    if (input.guessing() && has_line[named[0]]) {
      reader.fail(row.line, quote_cell(row.cells[0]) + " has a line already. Join the two.");
    }
    has_line[named[0]] = true;
    for (std::size_t i = 1; i < named.size(); ++i)
      file.add_edge({named[0], named[i]}, Direction::unstated);
    evenness.add(std::move(named));
  }
  file.names = nodes.release();

  if (input.guessing()) {
    const auto lacking = static_cast<std::size_t>(std::ranges::count(has_line, false));
    if (lacking > 0 || (evenness.shows_edges() && !colons)) {
      throw InputError(
          fmt::format("{}: {}. If this is an adjacency list all the same, set graph.format to "
                      "\"adjacency_list\".",
                      input.source,
                      lacking > 0 ? "there is no line for " + count_of(lacking, "node")
                                  : "the rows look like edges"));
    }
  }
  file.merge_spellings();
  const bool paired = !input.spec.directed && file.has_each_edge_from_both_ends();
  input.rate(colons || paired ? Fit::shown : Fit::possible);
  if (!input.spec.directed) file.pair_up_edges();
  // NetworkX gives an undirected edge from one end only.
  file.directions.assign(file.edges.size(), Direction::unstated);
  return file;
}

}  // namespace edas
