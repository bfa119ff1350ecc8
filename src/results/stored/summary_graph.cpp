#include "results/stored/summary_parts.hpp"

namespace edas::summary {
namespace {

void read_drawing(const Field& field, GraphSummary& graph) {
  const Field edges = field["edge_list"];
  // An edge of a directed graph may be listed both ways.
  if (!edges.present() || !(graph.nodes >= 1 && graph.nodes <= GraphSummary::most_listed_nodes) ||
      edges.json().size() > 2 * GraphSummary::most_listed_edges) {
    return;
  }
  const auto nodes = static_cast<std::size_t>(graph.nodes);
  graph.listed_nodes = nodes;
  for (const Json& edge : edges.json()) {
    if (!edge.is_array() || edge.size() != 2 || !Field::is_index(edge[0], nodes) ||
        !Field::is_index(edge[1], nodes)) {
      edges.refuse(fmt::format("pairs of agent numbers below {}", nodes));
    }
    graph.edge_list.push_back(edge.get<NodePair>());
  }
  const Field positions = field["positions"];
  for (const Json& pair : positions.json()) {
    if (positions.json().size() != nodes || !pair.is_array() || pair.size() != 2 ||
        !pair[0].is_number() || !pair[1].is_number()) {
      positions.refuse(fmt::format("{} pairs of numbers", nodes));
    }
    graph.positions.push_back(pair.get<Position>());
  }
  const Field names = field["node_names"];
  for (const Json& name : names.json()) graph.node_names.push_back(unquoted(name));
  if (!graph.node_names.empty() && graph.node_names.size() != nodes) {
    names.refuse(fmt::format("{} names", nodes));
  }
}

}  // namespace

Json graph_json(const GraphSummary& graph) {
  Json json;
  json["type"] = graph.type;
  json["directed"] = graph.directed;
  json["nodes"] = count_or_null(graph.nodes);
  json["edges"] = count_or_null(graph.edges);
  json["changes"] = graph.changes;
  json["period"] = count_or_null(graph.period);
  json["lambda_2"] = graph.lambda_2;
  json["lambda_n"] = graph.lambda_n;
  json["spectral_gap"] = graph.spectral_gap;
  if (graph.listed_nodes == 0) return json;
  json["edge_list"] = graph.edge_list;
  json["positions"] = graph.positions.empty() ? Json() : Json(graph.positions);
  json["node_names"] = graph.node_names.empty() ? Json() : Json(graph.node_names);
  return json;
}

GraphSummary read_graph(const Field& field) {
  GraphSummary graph{.type = field["type"].text(),
                     .directed = field["directed"].flag(),
                     .changes = field["changes"].flag(),
                     .period = field["period"].number(),
                     .nodes = field["nodes"].number(),
                     .edges = field["edges"].number(),
                     .lambda_2 = field["lambda_2"].number(),
                     .lambda_n = field["lambda_n"].number(),
                     .spectral_gap = field["spectral_gap"].number()};
  read_drawing(field, graph);
  return graph;
}

}  // namespace edas::summary
