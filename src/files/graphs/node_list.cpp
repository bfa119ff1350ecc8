#include "files/graphs/node_list.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

/// A reference such as &#xD800; decodes to bytes that no result file could hold.
void check_characters(const std::string& name) {
  if (std::all_of(name.begin(), name.end(), [](char c) { return (c & 0x80) == 0; })) return;
  try {
    decode_text("name " + name, "", "utf-8");
  } catch (const InputError&) {
    throw NodeList::Fault{"the node's name refers to a character that does not exist. Correct it."};
  }
}

}  // namespace

void DeclaredNode::set(std::string_view attribute, std::string_view value) {
  const std::string name = lower_case(attribute);
  if (name == "label" || (name == "name" && label.empty())) {
    label = trim(value);
  } else if (name == "x" || name == "longitude" || name == "lon") {
    position[0] = parse_number(trim(value));
  } else if (name == "y" || name == "latitude" || name == "lat") {
    position[1] = parse_number(trim(value));
  }
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const std::string_view full = axis == 0 ? "longitude" : "latitude";
    if ((name.size() >= 3 && full.starts_with(name)) || (axis == 0 && name == "lng")) {
      place.degrees[axis] = parse_number(trim(value)).value_or(NAN);
    }
  }
}

void NodeList::declare(const DeclaredNode& node) {
  if (node.id.empty()) throw Fault{"the node has no id. Give it one."};
  if (ids_.find(node.id)) {
    throw Fault{fmt::format("the id {} is an earlier node's. Give each node its own.",
                            quote_cell(node.id))};
  }
  check_characters(node.id);
  check_characters(node.label);
  ids_.add(node.id);
  if (!node.label.empty()) labels_.add(node.label);
  const auto [x, y] = node.position;
  if (x && y) positions_.push_back({*x, *y});
  places_.push_back(node.place);
}

NodePair NodeList::find_ends(std::string_view source, std::string_view target) const {
  const auto find = [&](std::string_view id, std::string_view end) {
    if (id.empty()) throw Fault{fmt::format("the edge has no {}. Give it one.", end)};
    if (const auto node = ids_.find(id)) return *node;
    throw Fault{fmt::format("the edge's {}, {}, is no node's id. Correct it, or add the node.", end,
                            quote_cell(id))};
  };
  return {find(source, "source"), find(target, "target")};
}

void NodeList::move_into(GraphFile& file) {
  const auto unplaced = [](const GlobePlace& place) { return std::isnan(place.degrees[0]); };
  if (positions_.size() == ids_.size() && std::ranges::all_of(places_, unplaced)) {
    for (std::size_t node = 0; node < places_.size(); ++node)
      places_[node] = {positions_[node], true};
  }
  file.places = std::move(places_);
  if (positions_.size() == ids_.size()) file.positions = std::move(positions_);
  if (labels_.size() > 0 && labels_.size() < ids_.size()) {
    file.notes.emplace_back(
        "Nodes are named by their ids, as some labels are missing or repeated.");
  }
  file.names = labels_.size() == ids_.size() ? labels_.release() : ids_.release();
}

}  // namespace edas
