// What the readers of graph files have in common.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/model/specs.hpp"
#include "files/graphs/lengths.hpp"
#include "files/graphs/node_names.hpp"

namespace edas {

/// What the file itself says of an edge.
enum class Direction : std::uint8_t { unstated, one_way, both_ways };

/// A file's nodes and edges, in its own order.
struct GraphFile {
  std::vector<std::string> names{};
  std::vector<Position> positions{};  ///< one for each node, or none
  std::vector<NodePair> edges{};
  std::vector<Direction> directions{};  ///< one for each edge
  bool has_weights = false;
  EdgeLengths lengths{};
  std::vector<GlobePlace> places{};  ///< one for each node, or none
  std::vector<std::string> notes{};
  /// Set when the file fits its format in two ways: the message that asks which is meant.
  std::string question{};

  /// Throws InputError when memory runs short.
  void add_edge(NodePair ends, Direction direction);
  /// For a format that gives an undirected edge from both its ends. Keeps one of each such pair
  /// when every edge has its reverse, and otherwise marks them all as directed.
  void pair_up_edges();
  bool has_each_edge_from_both_ends() const;
  /// When all names are integers, 7, 07 and 7.0 are one node: programs write them all.
  void merge_spellings();
};

/// How well the rows of a text speak for a format.
enum class Fit : std::uint8_t {
  none,
  poor,      ///< something speaks against it, or the reader has seen too little to tell
  possible,  ///< nothing speaks against it
  assumed,   ///< the same of an edge list, which a text is until shown otherwise
  shown,     ///< the content has marks that another format would hardly have
};

/// A decoded file, for a reader to try.
struct GraphText {
  std::string_view text;
  const std::string& source;
  const GraphSpec& spec;
  Fit* fit = nullptr;

  /// Then a reader refuses what its format allows, but another format explains better.
  bool guessing() const { return spec.format.empty(); }
  /// A reader rates its format as it goes, so that a fault too shows how far it got.
  void rate(Fit so_far) const {
    if (fit != nullptr) *fit = so_far;
  }
};

/// Orders the nodes, links them, and notes what was left unused.
Topology link_file(GraphFile file, const GraphSpec& spec);

/// Whether an edge attribute of this name holds a weight.
bool names_weight(std::string_view attribute);

// Each throws an InputError that starts with the source.
GraphFile read_edge_list(const GraphText& input);
GraphFile read_numbered_edges(const GraphText& input);
GraphFile read_adjacency_matrix(const GraphText& input);
GraphFile read_adjacency_list(const GraphText& input);
GraphFile read_neighbour_lists(const GraphText& input);
GraphFile read_metis(const GraphText& input);
GraphFile read_market_graph(const GraphText& input);
GraphFile read_graphml(const GraphText& input);
GraphFile read_gml(const GraphText& input);
GraphFile read_node_link(const GraphText& input);

/// JSON that is a list of lists of numbers, with a line for each; nothing for any other text.
std::optional<std::string> json_rows_as_lines(std::string_view text, const std::string& source);

bool looks_like_gml(std::string_view text);

/// With references such as &amp;, &uuml; and &#233; replaced. The text holds no double quote.
std::string decode_entities(std::string_view text);

}  // namespace edas
