#include "files/graphs/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::string_view skip_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
}

std::string_view skip_comments(std::string_view text) {
  while (true) {
    text = skip_blanks(text);
    const bool block = text.starts_with("/*");
    if (!block && !text.starts_with("//") && !text.starts_with('#') && !text.starts_with('%') &&
        !text.starts_with("```")) {
      return text;
    }
    const std::string_view close = block ? "*/" : "\n";
    if (!contains(text, close)) return {};
    text.remove_prefix(text.find(close) + close.size());
  }
}

/// In lower case, and past any comments.
std::string opening_of(std::string_view text) {
  return lower_case(skip_comments(text).substr(0, 2000));
}

bool is_matrix_market(std::string_view text) {
  const std::string banner = lower_case(skip_blanks(text).substr(0, 20));
  return banner.starts_with('%') && contains(banner, "%matrixmarket");
}

bool is_json(std::string_view text) {
  const std::string opening = opening_of(text);
  return opening.starts_with('{') || opening.starts_with('[');
}

bool is_xml(std::string_view text) {
  const std::string opening = opening_of(text);
  // A name in an edge list may be an <address>.
  return opening.starts_with("<?") || opening.starts_with("<!") ||
         (opening.starts_with('<') && (contains(opening, "</") || contains(opening, "graphml")));
}

/// Formats that would otherwise pass for an edge list. `opening` is in lower case.
std::string_view foreign_format(const std::string& opening) {
  const std::string_view line = std::string_view(opening).substr(0, opening.find('\n'));
  const bool dot_keyword =
      line.starts_with("graph") || line.starts_with("digraph") || line.starts_with("strict ");
  const bool dot_brace =
      trim(line).ends_with('{') || contains(opening, "->") || contains(opening, " -- ");
  if (dot_keyword && contains(opening, "{") && dot_brace) return "Graphviz DOT";
  if (line.starts_with("*vertices") || line.starts_with("*network")) return "Pajek";
  if (line.starts_with("nodedef>")) return "GDF";
  if (line.starts_with(">>graph6<<") || line.starts_with(">>sparse6<<")) return "graph6 or sparse6";
  if (line.starts_with("leda.graph")) return "LEDA";
  if (line.starts_with("dl n=") || line.starts_with("dl n ")) return "UCINET DL";
  for (const char* problem : {"\np edge ", "\np sp ", "\np col "}) {
    if (contains("\n" + opening, problem)) return "DIMACS";
  }
  return "";
}

}  // namespace

const Catalogue<GraphFormat>& graph_format_catalogue() {
  static const std::vector<std::string> of_edges{".edges", ".edgelist"};
  static const Catalogue<GraphFormat> catalogue{
      {"edges", "an edge list", read_edge_list, nullptr, of_edges},
      {"numbered_edges", "edges that follow a column of ids", read_numbered_edges, nullptr,
       of_edges},
      {"adjacency_matrix", "an adjacency matrix", read_adjacency_matrix},
      {"adjacency_list",
       "a list of each node and its neighbours",
       read_adjacency_list,
       nullptr,
       {".adjlist"}},
      {"neighbour_lists", "a line of neighbours for each node in turn", read_neighbour_lists},
      {"metis", "a METIS graph", read_metis, nullptr, {".graph", ".metis"}},
      {"matrix_market", "Matrix Market", read_market_graph, is_matrix_market},
      {"json", "JSON", read_node_link, is_json},
      {"graphml", "GraphML", read_graphml, is_xml},
      {"gml", "GML", read_gml, looks_like_gml}};
  return catalogue;
}

const GraphFormat* announced_format(std::string_view text, const std::string& source) {
  for (const GraphFormat& format : graph_format_catalogue()) {
    if (format.announces_itself != nullptr && format.announces_itself(text)) return &format;
  }
  const std::string_view foreign = foreign_format(opening_of(text));
  if (foreign.empty()) return nullptr;
  throw InputError(fmt::format(
      "{}: this is a {} file, which edas does not read. Save it as an edge list, Matrix Market, "
      "GraphML, GML or node-link JSON.",
      source, foreign));
}

}  // namespace edas
