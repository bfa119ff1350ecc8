// Node-link graphs, as NetworkX and D3 write them, and matrices as lists of rows.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/graphs/matrix.hpp"
#include "files/graphs/node_list.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

using Json = nlohmann::json;
using Fault = NodeList::Fault;

constexpr std::size_t deepest_nesting = 100;

/// A first pass that builds nothing, and refuses what the second could not hold or would misread.
class Survey : public nlohmann::json_sax<Json> {
 public:
  explicit Survey(const std::string& source) : source_(source) {}

  double bytes() const { return bytes_; }

  bool null() override { return add(32); }
  bool boolean(bool) override { return add(32); }
  bool number_integer(number_integer_t) override { return add(32); }
  bool number_unsigned(number_unsigned_t) override { return add(32); }
  bool number_float(number_float_t, const string_t&) override { return add(32); }
  bool string(string_t& text) override { return add(80 + text.size()); }
  bool binary(binary_t&) override { return false; }
  bool start_object(std::size_t) override { return open(); }
  bool start_array(std::size_t) override { return open(); }

  bool key(string_t& name) override {
    keys_.back().push_back(name);
    return add(64 + name.size());
  }

  bool end_array() override {
    keys_.pop_back();
    return true;
  }

  bool end_object() override {
    std::vector<std::string>& keys = keys_.back();
    std::sort(keys.begin(), keys.end());
    if (const auto twice = std::adjacent_find(keys.begin(), keys.end()); twice != keys.end()) {
      throw InputError(fmt::format("{}: an object has the key {} twice. Keep one.", source_,
                                   quote_cell(*twice)));
    }
    return end_array();
  }

  bool parse_error(std::size_t, const std::string&, const Json::exception& error) override {
    // The library's message starts with its own code, and ends with text of any length.
    std::string_view message = error.what();
    message = message.substr(message.find("] ") + 2, 200);
    throw InputError(fmt::format(
        "{}: the JSON is broken ({}). Mend it, or restore the file if it was cut short.", source_,
        message.substr(0, message.find("; last read"))));
  }

 private:
  bool add(std::size_t bytes) {
    bytes_ += static_cast<double>(bytes);
    return true;
  }

  bool open() {
    if (keys_.size() == deepest_nesting) {
      throw InputError(
          fmt::format("{}: the JSON is nested past the limit of {}.", source_, deepest_nesting));
    }
    keys_.emplace_back();
    return add(96);
  }

  const std::string& source_;
  double bytes_ = 0;
  std::vector<std::vector<std::string>> keys_;  ///< of each object or list that is open
};

/// Python writes NaN and Infinity, which JSON lacks, as the values of attributes.
std::string with_nulls_for_non_finite(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (bool in_string = false; !text.empty();) {
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (in_string || !text.starts_with(word)) continue;
      plain += "null";
      text.remove_prefix(word.size());
    }
    if (text.starts_with('"')) in_string = !in_string;
    const std::string_view piece = text.substr(0, text.starts_with('\\') ? 2 : 1);
    plain += piece;
    text.remove_prefix(piece.size());
  }
  return plain;
}

Json parse(std::string_view original, const std::string& source) {
  const std::string text = with_nulls_for_non_finite(original);
  constexpr bool ignore_comments = true;
  Survey survey(source);
  Json::sax_parse(text, &survey, Json::input_format_t::json, true, ignore_comments);
  require_memory(survey.bytes() + 2 * static_cast<double>(text.size()),
                 source + ": reading this JSON",
                 "Save it as an edge list or in Matrix Market format.");
  return Json::parse(text, nullptr, true, ignore_comments);
}

/// NetworkX writes a node that is a tuple as a list.
std::string text_of(const Json& value) {
  if (value.is_null()) return "";
  if (value.is_string()) return std::string(trim(value.get_ref<const std::string&>()));
  if (value.is_number_unsigned()) return std::to_string(value.get<std::uint64_t>());
  const std::string text = value.dump();
  return value.is_number() && text.ends_with(".0") ? text.substr(0, text.size() - 2) : text;
}

/// Null when there is none, or `object` is no object.
const Json& member(const Json& object, const char* key) {
  static const Json absent;
  const auto found = object.find(key);
  return found == object.end() ? absent : *found;
}

class NodeLinkReader {
 public:
  explicit NodeLinkReader(const GraphText& input)
      : source_(input.source),
        root_(parse(input.text, source_)),
        nodes_(input.text.size()),
        named_(input.text.size()),
        file_{.lengths = EdgeLengths(input.spec)} {}

  GraphFile read() {
    const Json& directed = member(root_, "directed");
    if (!directed.is_null() && !directed.is_boolean()) {
      fail(fmt::format("\"directed\" is {}. Write true or false.", quote_cell(text_of(directed))));
    }
    if (directed.is_boolean()) {
      direction_ = directed.get<bool>() ? Direction::one_way : Direction::both_ways;
    }
    if (root_.contains("links") && root_.contains("edges")) {
      fail("the graph has both \"links\" and \"edges\". Keep one.");
    }
    declared_ = root_.contains("nodes");
    if (declared_) for_each(member(root_, "nodes"), "nodes", &NodeLinkReader::read_node);
    const char* key = root_.contains("links") ? "links" : "edges";
    for_each(root_.is_array() ? root_ : member(root_, key), key, &NodeLinkReader::read_edge);
    if (declared_) {
      nodes_.move_into(file_);
    } else {
      file_.names = named_.release();
    }
    return std::move(file_);
  }

 private:
  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(fmt::format("{}: {}", source_, problem));
  }

  void for_each(const Json& list, const char* key, void (NodeLinkReader::*read_one)(const Json&)) {
    if (!list.is_array()) {
      fail(
          fmt::format("the JSON has no list of \"{}\". Save the graph in node-link form: "
                      "{{\"nodes\": [{{\"id\": 0}}, ...], \"edges\": [{{\"source\": 0, "
                      "\"target\": 1}}, ...]}}.",
                      key));
    }
    for (std::size_t i = 0; i < list.size(); ++i) {
      try {
        (this->*read_one)(list[i]);
      } catch (const Fault& fault) {
        throw InputError(fmt::format("{}, {}[{}]: {}", source_, key, i, fault.problem));
      }
    }
  }

  void read_node(const Json& value) {
    if (!value.is_object()) return nodes_.declare({.id = text_of(value)});
    DeclaredNode node{.id = text_of(member(value, "id"))};
    for (auto item = value.begin(); item != value.end(); ++item) {
      if (item->is_primitive()) node.set(item.key(), text_of(*item));
    }
    if (const Json& pos = member(value, "pos"); pos.is_array() && pos.size() >= 2) {
      node.set("x", text_of(pos[0]));
      node.set("y", text_of(pos[1]));
    }
    if (!member(member(root_, "nodes")[0], "id").is_null()) return nodes_.declare(node);
    // Without ids, D3's edges give a node's place in the list, or else its name.
    const std::string place = std::to_string(places_++);
    node.id = refers_by_name() ? node.label : place;
    nodes_.declare(node);
  }

  bool refers_by_name() const {
    const Json& edges = member(root_, root_.contains("links") ? "links" : "edges");
    return edges.is_array() && !edges.empty() && end_of(edges[0], 0).is_string();
  }

  static const Json& end_of(const Json& edge, std::size_t end) {
    if (edge.is_array() && edge.size() >= 2) return edge[end];
    const Json& usual = member(edge, end == 0 ? "source" : "target");
    const Json& node = usual.is_null() ? member(edge, end == 0 ? "from" : "to") : usual;
    // After a layout, D3 has put the node itself in place of its id.
    return node.is_object() ? member(node, "id") : node;
  }

  void offer_lengths(const Json& attributes) {
    const std::size_t edge = file_.edges.size();
    if (attributes.is_number()) file_.lengths.offer(edge, "weight", text_of(attributes));
    if (!attributes.is_object()) return;
    for (const auto& item : attributes.items()) {
      if (item.key() == "source" || item.key() == "target") continue;
      file_.lengths.offer(edge, item.key(), text_of(item.value()));
    }
  }

  void read_edge(const Json& edge) {
    if (edge.is_array() && edge.size() > 2 && (edge.size() > 3 || root_.is_array()) &&
        !edge[2].is_object()) {
      throw Fault{"an edge is a pair of nodes. Remove the rest, or write a matrix in numbers."};
    }
    if (edge.is_array() ? edge.size() > 2 : edge.contains("weight") || edge.contains("value")) {
      file_.has_weights = true;
    }
    if (file_.lengths.wanted()) offer_lengths(edge.is_array() && edge.size() > 2 ? edge[2] : edge);
    const std::string source = text_of(end_of(edge, 0));
    const std::string target = text_of(end_of(edge, 1));
    if (source.empty() || target.empty()) throw Fault{"the edge needs a source and a target."};
    file_.add_edge(declared_ ? nodes_.find_ends(source, target)
                             : NodePair{named_.add(source), named_.add(target)},
                   direction_);
  }

  const std::string& source_;
  const Json root_;
  Direction direction_ = Direction::unstated;
  bool declared_ = false;
  NodeList nodes_;
  NodeNames named_;  ///< by the edges, when there is no list of nodes
  std::size_t places_ = 0;
  GraphFile file_;
};

}  // namespace

GraphFile read_node_link(const GraphText& input) { return NodeLinkReader(input).read(); }

std::optional<std::string> json_rows_as_lines(std::string_view text, const std::string& source) {
  if (text.find_first_of("{\"") != text.npos) return std::nullopt;
  std::string lines;
  for (const Json& row : parse(text, source)) {
    if (!row.is_array() || row.empty()) return std::nullopt;
    for (const Json& value : row) {
      if (!value.is_number() && !value.is_boolean()) return std::nullopt;
      lines += value.dump() + ' ';
    }
    lines.back() = '\n';
  }
  return lines;
}

Matrix read_json_matrix(std::string_view text, const std::string& source) {
  const Json root = parse(text, source);
  std::vector<std::vector<double>> rows;
  for (const Json& row : root) {
    if (!root.is_array() || !row.is_array()) {
      throw InputError(source +
                       ": in JSON, W must be a list of rows, each a list of numbers. For "
                       "nodes and edges, set graph.type to \"file\".");
    }
    std::vector<double>& numbers = rows.emplace_back();
    for (const Json& value : row) {
      if (!value.is_number()) {
        throw InputError(fmt::format("{}: W[{}][{}] (counting from 0) is {}. Write a number.",
                                     source, rows.size() - 1, numbers.size(),
                                     quote_cell(value.dump())));
      }
      numbers.push_back(value.get<double>());
    }
  }
  return matrix_of_rows(rows, source);
}

}  // namespace edas
