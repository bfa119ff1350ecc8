#include "files/graphs/graph_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

/// Renumbers the nodes by value, if every name is an integer.
void order_numerically(GraphFile& file) {
  std::vector<std::pair<std::int64_t, std::uint32_t>> order;
  for (std::uint32_t node = 0; node < file.names.size(); ++node) {
    const std::optional<std::int64_t> value = integer_in(file.names[node]);
    if (!value) return;
    order.emplace_back(*value, node);
  }
  if (std::is_sorted(order.begin(), order.end())) return;
  std::sort(order.begin(), order.end());

  std::vector<std::uint32_t> renumbered(order.size());
  std::vector<std::string> names(order.size());
  std::vector<Position> positions(file.positions.size());
  std::vector<GlobePlace> places(file.places.size());
  for (std::uint32_t place = 0; place < order.size(); ++place) {
    const std::uint32_t node = order[place].second;
    renumbered[node] = place;
    names[place] = std::move(file.names[node]);
    if (!positions.empty()) positions[place] = file.positions[node];
    if (!places.empty()) places[place] = file.places[node];
  }
  for (NodePair& edge : file.edges) edge = {renumbered[edge[0]], renumbered[edge[1]]};
  file.names = std::move(names);
  file.positions = std::move(positions);
  file.places = std::move(places);
}

/// In a directed graph, an edge that the file calls undirected is two links.
void add_reverse_links(GraphFile& file) {
  const std::size_t stated = file.edges.size();
  for (std::size_t i = 0; i < stated; ++i) {
    const auto [from, to] = file.edges[i];
    if (file.directions[i] == Direction::both_ways && from != to) file.edges.push_back({to, from});
  }
  if (file.edges.size() == stated) return;
  file.notes.push_back(
      fmt::format("graph.directed is true, but the file gives {} as undirected, and so both ways.",
                  count_of(file.edges.size() - stated, "edge")));
}

void note_look_alikes(GraphFile& file) {
  std::unordered_map<std::string, const std::string*> first_like;
  std::size_t alike = 0;
  std::string example;
  for (const std::string& name : file.names) {
    if (integer_in(name)) continue;
    const auto [first, is_new] = first_like.emplace(without_case_or_accents(name), &name);
    if (!is_new && alike++ == 0) example = quote_cell(*first->second) + " and " + quote_cell(name);
  }
  if (alike == 0) return;
  file.notes.push_back(fmt::format(
      "The names {} look alike{}, but are read as different nodes. If they are one, spell them the "
      "same.",
      example, alike > 1 ? fmt::format(" (as do {} more)", alike - 1) : ""));
}

}  // namespace

bool GraphFile::has_each_edge_from_both_ends() const {
  std::vector<NodePair> sorted = edges;
  std::sort(sorted.begin(), sorted.end());
  return std::ranges::all_of(edges, [&](const NodePair& edge) {
    return std::binary_search(sorted.begin(), sorted.end(), NodePair{edge[1], edge[0]});
  });
}

void GraphFile::pair_up_edges() {
  const bool paired = has_each_edge_from_both_ends();
  if (paired) std::erase_if(edges, [](const NodePair& edge) { return edge[0] > edge[1]; });
  directions.assign(edges.size(), paired ? Direction::both_ways : Direction::one_way);
}

void GraphFile::merge_spellings() {
  const auto is_plain = [](const std::string& name) {
    return name == "0" || (name[0] != '0' && name.find_first_not_of("0123456789") == name.npos);
  };
  const auto is_integer = [](const std::string& name) { return integer_in(name).has_value(); };
  if (std::ranges::all_of(names, is_plain) || !std::ranges::all_of(names, is_integer)) return;
  NodeNames plain(names.size());
  std::vector<std::uint32_t> merged;
  merged.reserve(names.size());
  for (const std::string& name : names) {
    merged.push_back(plain.add(std::to_string(integer_in(name).value_or(0))));
  }
  if (plain.size() < names.size()) {
    notes.emplace_back("Spellings of one number, such as 7 and 7.0, are read as one node.");
  }
  for (NodePair& edge : edges) edge = {merged[edge[0]], merged[edge[1]]};
  names = plain.release();
}

void GraphFile::add_edge(NodePair ends, Direction direction) {
  if (edges.size() == edges.capacity()) {
    require_room(size_from_pairs(0, 2 * static_cast<double>(edges.size())), "graph.path");
  }
  edges.push_back(ends);
  directions.push_back(direction);
}

Topology link_file(GraphFile file, const GraphSpec& spec) {
  const bool directed = spec.directed;
  order_numerically(file);
  note_look_alikes(file);
  if (directed) {
    add_reverse_links(file);
  } else if (std::count(file.directions.begin(), file.directions.end(), Direction::one_way) > 0) {
    file.notes.emplace_back(
        "The file's edges are directed, but count both ways unless graph.directed is true.");
  }
  if (file.has_weights && !names_weight(spec.lengths.attribute)) {
    file.notes.emplace_back(
        "The file's edge weights are not used. To give W itself, use the graph type \"matrix\".");
  }
  Topology graph = link_pairs(file.names.size(), file.edges, directed);
  if (spec.lengths.wanted()) measure_links(file, spec, graph);
  graph.names = std::move(file.names);
  graph.positions = std::move(file.positions);
  graph.notes.insert(graph.notes.begin(), file.notes.begin(), file.notes.end());
  return graph;
}

bool names_weight(std::string_view attribute) {
  const std::string name = lower_case(attribute);
  return name == "weight" || name == "value";
}

}  // namespace edas
