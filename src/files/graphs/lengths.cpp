#include "files/graphs/lengths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "files/graphs/graph_file.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

bool is_on_globe(const GlobePlace& place) {
  // Some maps count longitude eastwards from 0 to 360.
  return std::abs(place.degrees[0]) <= 360 && std::abs(place.degrees[1]) <= 90;
}

/// Along the great circle, by the haversine formula.
double kilometres_between(const GlobePlace& a, const GlobePlace& b) {
  if (!is_on_globe(a) || !is_on_globe(b)) return NAN;
  constexpr double mean_earth_radius = 6371.0088;
  constexpr double radians = std::numbers::pi / 180;
  const auto haversine = [&](std::size_t axis) {
    return std::pow(std::sin((a.degrees[axis] - b.degrees[axis]) * radians / 2), 2);
  };
  const double angle = haversine(1) + std::cos(a.degrees[1] * radians) *
                                          std::cos(b.degrees[1] * radians) * haversine(0);
  return 2 * mean_earth_radius * std::asin(std::sqrt(std::min(angle, 1.0)));
}

/// A layout fills the unit square, or a screen of pixels.
bool is_a_mere_drawing(const std::vector<GlobePlace>& places) {
  constexpr double layout_reach = 1.5;
  const auto near_origin = [](const GlobePlace& place) {
    return !(std::max(std::abs(place.degrees[0]), std::abs(place.degrees[1])) > layout_reach);
  };
  const auto off_globe = [](const GlobePlace& place) {
    return place.from_drawing && !is_on_globe(place);
  };
  return std::ranges::any_of(places, &GlobePlace::from_drawing) &&
         (std::ranges::all_of(places, near_origin) || std::ranges::any_of(places, off_globe));
}

}  // namespace

void EdgeLengths::offer(std::size_t edge, std::string_view name, std::string_view value) {
  constexpr std::size_t most_listed = 20;
  const std::optional<double> number =
      wanted() ? parse_number(trim(value), decimal_mark_) : std::nullopt;
  if (number && numeric_.size() < most_listed) numeric_.emplace(name);
  // What is no number still replaces a default that came before it.
  if (!wanted() || name != wanted_ || (!number && edge >= values_.size())) return;
  values_.resize(edge + 1, NAN);
  values_[edge] = number.value_or(NAN);
}

void EdgeLengths::offer_dictionary(std::size_t edge, std::string_view text) {
  // Only a comma outside all quotes and inner brackets ends an item.
  std::size_t start = 1;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    if (quote != 0 || character == '\'' || character == '"') {
      if (character == '\\') ++at;
      quote = quote == 0 ? character : character == quote ? '\0' : quote;
      continue;
    }
    if (std::string_view("{[(").find(character) != text.npos) ++depth;
    if (std::string_view("}])").find(character) != text.npos) --depth;
    if (depth != (character == ',' ? 1 : 0)) continue;
    const std::string_view item = trim(text.substr(start, at - start));
    start = at + 1;
    const std::size_t colon = item.rfind(':');
    if (colon == item.npos || colon < 2) continue;
    std::string_view value = trim(item.substr(colon + 1));
    // NumPy 2 writes a number as np.float64(3.5).
    if (value.starts_with("np.") && value.ends_with(')')) {
      value.remove_suffix(1);
      value.remove_prefix(value.find('(') + 1);
    }
    offer(edge, item.substr(1, colon - 2), value);
  }
}

void measure_links(const GraphFile& file, const GraphSpec& spec, Topology& graph) {
  graph.length.assign(graph.links(), NAN);
  const bool on_globe = spec.lengths.geographic && !file.places.empty();
  for (std::size_t edge = 0; edge < file.directions.size(); ++edge) {
    const auto [from, to] = file.edges[edge];
    if (from == to) continue;
    const double length =
        on_globe ? kilometres_between(file.places[from], file.places[to]) : file.lengths.of(edge);
    const auto shorten = [&](std::size_t link) {
      graph.length[link] = std::fmin(graph.length[link], length);
    };
    shorten(graph.link(from, to));
    if (!spec.directed || file.directions[edge] == Direction::both_ways)
      shorten(graph.link(to, from));
  }
  if (on_globe && std::ranges::any_of(file.places, &GlobePlace::from_drawing)) {
    graph.notes.emplace_back("The nodes' two coordinates are read as longitude, then latitude.");
  }
}

std::string missing_lengths(const GraphFile& file, const GraphSpec& spec) {
  const std::vector<std::string> others = file.lengths.on_offer();
  if (spec.lengths.geographic) {
    if (std::ranges::any_of(file.places, is_on_globe) && !is_a_mere_drawing(file.places)) return "";
    return fmt::format(
        "clock.latency: the nodes of {} have no latitude and longitude. Add them to a GraphML, GML "
        "or JSON file, or take the latency from an attribute of the edges.",
        spec.path.string());
  }
  if (!spec.lengths.wanted() || file.lengths.found() || file.edges.empty()) return "";
  return fmt::format(
      "clock.latency.name: no edge of {} has a number called {}. {}", spec.path.string(),
      quote_cell(spec.lengths.attribute),
      others.empty() ? "Add it to the edges of a GraphML, GML or JSON file, or as a column of an "
                       "edge list. For decimal commas, set graph.decimal."
                     : "Choose among " + quote_some(others) + ".");
}

}  // namespace edas
