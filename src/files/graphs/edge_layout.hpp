#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/graphs/graph_file.hpp"
#include "files/text/records.hpp"

namespace edas {

/// What the comments, titles and header of an edge list say about its rows.
struct EdgeLayout {
  std::size_t source = 0;  ///< columns, from 0
  std::size_t target = 1;
  std::optional<std::size_t> type{};   ///< Gephi's Directed or Undirected
  std::vector<std::string> header{};   ///< empty without one
  bool named_ends = false;             ///< the header says which columns they are
  bool ends_named_like_nodes = false;  ///< such as node1, which may also head a matrix's column

  Direction direction = Direction::unstated;
  bool konect = false;
  bool bipartite = false;  ///< each column numbers its own nodes
  std::size_t declared_edges = 0;
  std::size_t declaring_line = 0;

  /// The numbers of nodes and edges, on a line before the edges. It has no cells when there is
  /// none.
  Record counts{};
  /// Rows that were passed over on a guess, and might be edges.
  std::vector<Record> doubtful{};

  bool names_its_format() const { return (named_ends && !ends_named_like_nodes) || konect; }
};

/// Finds the columns of the two ends. Throws an InputError that starts with `place`.
void take_header(const std::vector<std::string>& header, const std::string& place,
                 EdgeLayout& layout);

/// As `choose_separator`, but not misled by decimal commas in rows that are mostly text.
char choose_edge_separator(std::string_view text, std::string_view name);

/// Moves `reader`, which is at the start of `text`, to the first edge. Throws InputError.
EdgeLayout read_edge_layout(std::string_view text, RecordReader& reader,
                            std::optional<bool> has_header, std::vector<std::string>& notes);

}  // namespace edas
