#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/graphs/node_list.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Without its namespace prefix.
std::string_view tag_of(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::string_view attribute_of(pugi::xml_node element, const char* name) {
  return trim(element.attribute(name).value());
}

class GraphmlReader {
 public:
  explicit GraphmlReader(const GraphText& input)
      : text_(input.text),
        source_(input.source),
        nodes_(text_.size()),
        file_{.lengths = EdgeLengths(input.spec)} {}

  GraphFile read() {
    const pugi::xml_node graph = find_graph();
    const std::string_view edge_default = attribute_of(graph, "edgedefault");
    default_direction_ = edge_default == "directed"     ? Direction::one_way
                         : edge_default == "undirected" ? Direction::both_ways
                                                        : Direction::unstated;
    // Edges may come before the nodes that they join.
    for_each_child(graph, "node", &GraphmlReader::read_node);
    for_each_child(graph, "edge", &GraphmlReader::read_edge);
    for (const pugi::xml_node child : graph.children()) {
      if (tag_of(child) != "hyperedge") continue;
      fail(child.offset_debug(), "hyperedges are not read. Replace them with edges.");
    }
    nodes_.move_into(file_);
    return std::move(file_);
  }

 private:
  [[noreturn]] void fail(std::ptrdiff_t offset, std::string_view problem) const {
    const std::string_view before = text_.substr(0, std::max<std::ptrdiff_t>(offset, 0));
    throw InputError(fmt::format("{}, line {}: {}", source_,
                                 1 + std::count(before.begin(), before.end(), '\n'), problem));
  }

  void load() {
    const auto marks =
        std::count_if(text_.begin(), text_.end(), [](char c) { return c == '<' || c == '='; });
    require_memory(2 * static_cast<double>(text_.size()) + 80 * static_cast<double>(marks),
                   source_ + ": reading this XML", "Save the graph as an edge list.");
    const pugi::xml_parse_result result =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
      fail(result.offset, fmt::format("the XML is broken ({}). Mend it, or restore the file if it "
                                      "was cut short.",
                                      lower_case(result.description())));
    }
  }

  pugi::xml_node find_graph() {
    load();
    pugi::xml_node graph;
    for (const pugi::xml_node root : document_.children()) {
      if (root.type() != pugi::node_element) continue;
      if (tag_of(root) != "graphml") {
        fail(root.offset_debug(), fmt::format("this XML is {}, not GraphML. Save it as GraphML.",
                                              quote_cell(root.name())));
      }
      for (const pugi::xml_node child : root.children()) {
        if (tag_of(child) == "key") {
          attribute_names_[attribute_of(child, "id")] = attribute_of(child, "attr.name");
          if (file_.lengths.wanted() && attribute_of(child, "for") != "node" &&
              child.child("default")) {
            edge_defaults_[attribute_of(child, "attr.name")] = child.child_value("default");
          }
        }
        if (tag_of(child) != "graph") continue;
        if (graph) fail(child.offset_debug(), "a second graph starts here. Keep one in each file.");
        graph = child;
      }
    }
    if (!graph) fail(0, "the GraphML has no <graph> element. Save the graph again.");
    return graph;
  }

  void for_each_child(pugi::xml_node graph, std::string_view tag,
                      void (GraphmlReader::*read_one)(pugi::xml_node)) {
    for (const pugi::xml_node child : graph.children()) {
      try {
        if (tag_of(child) == tag) (this->*read_one)(child);
      } catch (const NodeList::Fault& fault) {
        fail(child.offset_debug(), fault.problem);
      }
    }
  }

  /// Gephi names some attributes by their key alone.
  std::string_view attribute_name(pugi::xml_node data) const {
    if (tag_of(data) == "graph") {
      fail(data.offset_debug(), "nested graphs are not read. Ungroup the nodes.");
    }
    const std::string_view key = attribute_of(data, "key");
    const auto named = attribute_names_.find(key);
    return named == attribute_names_.end() || named->second.empty() ? key : named->second;
  }

  void read_node(pugi::xml_node element) {
    DeclaredNode node{.id = std::string(attribute_of(element, "id"))};
    for (const pugi::xml_node data : element.children()) {
      node.set(attribute_name(data), data.text().get());
    }
    nodes_.declare(node);
  }

  void read_edge(pugi::xml_node element) {
    for (const auto& [name, value] : edge_defaults_)
      file_.lengths.offer(file_.edges.size(), name, value);
    for (const pugi::xml_node data : element.children()) {
      if (names_weight(attribute_name(data))) file_.has_weights = true;
      file_.lengths.offer(file_.edges.size(), attribute_name(data), data.text().get());
    }
    Direction direction = default_direction_;
    if (const pugi::xml_attribute own = element.attribute("directed")) {
      direction = own.as_bool() ? Direction::one_way : Direction::both_ways;
    }
    file_.add_edge(
        nodes_.find_ends(attribute_of(element, "source"), attribute_of(element, "target")),
        direction);
  }

  std::string_view text_;
  const std::string& source_;
  pugi::xml_document document_;
  std::map<std::string_view, std::string_view> attribute_names_;
  std::map<std::string_view, std::string_view> edge_defaults_;
  Direction default_direction_ = Direction::unstated;
  NodeList nodes_;
  GraphFile file_;
};

/// GML takes HTML's names for the characters 160 to 255, which XML knows only by number.
std::string with_latin_1_numbered(std::string_view text) {
  constexpr std::string_view names =
      " nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest "
      "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute "
      "Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml "
      "Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc "
      "euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
      "ugrave uacute ucirc uuml yacute thorn yuml ";
  constexpr std::size_t first_code = 160;
  constexpr std::size_t longest_reference = sizeof "&Agrave;";
  std::string numbered;
  for (std::size_t at = 0; at < text.size(); ++at) {
    numbered += text[at];
    const std::size_t end =
        text[at] == '&' ? text.substr(at, longest_reference).find(';') : text.npos;
    if (end == text.npos) continue;
    const std::size_t found = names.find(fmt::format(" {} ", text.substr(at + 1, end - 1)));
    if (found == names.npos) continue;
    numbered += fmt::format("#{}", first_code + std::ranges::count(names.substr(0, found), ' '));
    at += end - 1;
  }
  return numbered;
}

}  // namespace

GraphFile read_graphml(const GraphText& input) { return GraphmlReader(input).read(); }

std::string decode_entities(std::string_view text) {
  if (text.find('&') == std::string_view::npos) return std::string(text);
  pugi::xml_document document;
  if (!document.load_string(fmt::format("<a b=\"{}\"/>", with_latin_1_numbered(text)).c_str()))
    return std::string(text);
  return document.first_child().first_attribute().value();
}

}  // namespace edas
