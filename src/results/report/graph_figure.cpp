#include <fmt/format.h>

#include <algorithm>

#include "results/report/figures.hpp"
#include "results/report/polyline.hpp"

namespace edas::report {
namespace {

constexpr double drawing_height = 400;
constexpr double drawing_margin = 28;
constexpr double name_size = 11;

/// Fills the figure without distortion, turning a tall graph on its side.
std::vector<Pixel> fit_to_figure(const std::vector<Position>& positions, double side_margin) {
  Extent xs;
  Extent ys;
  for (const Position& position : positions) {
    xs.include(position[0]);
    ys.include(position[1]);
  }
  const bool turned = ys.greatest - ys.least > 1.2 * (xs.greatest - xs.least);
  if (turned) std::swap(xs, ys);
  const double zoom =
      std::min((figure_width - 2 * side_margin) / (xs.greatest - xs.least + 1e-9),
               (drawing_height - 2 * drawing_margin) / (ys.greatest - ys.least + 1e-9));
  const auto from_centre = [zoom](double value, const Extent& extent) {
    return zoom * (std::clamp(value, extent.least, extent.greatest) -
                   (extent.least + extent.greatest) / 2);
  };
  std::vector<Pixel> places;
  places.reserve(positions.size());
  for (const Position& position : positions) {
    places.push_back({figure_width / 2 + from_centre(position[turned ? 1 : 0], xs),
                      drawing_height / 2 - from_centre(position[turned ? 0 : 1], ys)});
  }
  return places;
}

double least_distance(const std::vector<Pixel>& places) {
  double least = drawing_height * drawing_height;
  for (std::size_t node = 0; node < places.size(); ++node) {
    for (std::size_t other = 0; other < node; ++other) {
      const double dx = places[node].x - places[other].x;
      const double dy = places[node].y - places[other].y;
      least = std::min(least, dx * dx + dy * dy);
    }
  }
  return std::sqrt(least);
}

/// Straight, unless that would run through another agent, as a torus's closing edges do.
Polyline route(const NodePair& edge, const std::vector<Pixel>& places, double radius) {
  const Pixel from = places[edge[0]];
  const Pixel to = places[edge[1]];
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  const Pixel along{(to.x - from.x) / length, (to.y - from.y) / length};
  const auto in_the_way = [&](Pixel other) {
    const double ahead = (other.x - from.x) * along.x + (other.y - from.y) * along.y;
    const double aside = (other.x - from.x) * along.y - (other.y - from.y) * along.x;
    return ahead > radius && ahead < length - radius && std::abs(aside) < 0.5;
  };
  if (std::none_of(places.begin(), places.end(), in_the_way)) return {from, to};
  constexpr int steps = 16;
  Polyline arc;
  for (int step = 0; step <= steps; ++step) {
    const double share = static_cast<double>(step) / steps;
    const double bulge = 2.2 * radius * (1 - std::pow(2 * share - 1, 4));
    arc.push_back({from.x + share * length * along.x - bulge * along.y,
                   from.y + share * length * along.y + bulge * along.x});
  }
  return arc;
}

std::string draw_edges(const GraphSummary& graph, const std::vector<Pixel>& places, double radius) {
  const std::size_t count = graph.edge_list.size();
  const double head = count > 300 ? 4 : std::min(9.0, 2 + radius);
  Path lines;
  Path heads;
  for (const NodePair& edge : graph.edge_list) {
    const Polyline way = route(edge, places, radius);
    lines.move(way.front());
    for (std::size_t at = 1; at < way.size(); ++at) lines.line(way[at]);
    const Pixel from = way[way.size() - 2];
    const Pixel to = way.back();
    const double length = std::hypot(to.x - from.x, to.y - from.y);
    if (!graph.directed || length == 0) continue;
    const Pixel along{(to.x - from.x) / length, (to.y - from.y) / length};
    const auto behind = [&](double back, double aside) {
      return Pixel{to.x - back * along.x - aside * along.y,
                   to.y - back * along.y + aside * along.x};
    };
    heads.move(behind(radius, 0))
        .line(behind(radius + head, 0.4 * head))
        .line(behind(radius + head, -0.4 * head));
  }
  const double width = count > 600 ? 0.3 : count > 150 ? 0.6 : 1.2;
  return lines.element(fmt::format(R"(fill="none" stroke="#7d8791" stroke-width="{}")", width)) +
         heads.element(R"(fill="#555")");
}

/// Names each node above or below it, where that covers no node and no other name.
std::string draw_names(const GraphSummary& graph, const std::vector<Pixel>& places, double radius) {
  struct Box {
    Pixel centre, reach;
  };
  std::vector<Box> taken;
  taken.reserve(2 * places.size());
  for (const Pixel place : places) taken.push_back({place, {radius, radius}});
  std::string svg;
  for (std::size_t node = 0; node < places.size(); ++node) {
    const std::string name = wrap(graph.node_names[node], name_size, 110, 1).front();
    for (const double side : {-1, 1}) {
      const Box box{{places[node].x, places[node].y + side * (radius + 8)},
                    {text_width(name, name_size) / 2 + 2, 7}};
      if (std::any_of(taken.begin(), taken.end(), [&box](const Box& other) {
            return std::abs(box.centre.x - other.centre.x) < box.reach.x + other.reach.x &&
                   std::abs(box.centre.y - other.centre.y) < box.reach.y + other.reach.y;
          })) {
        continue;
      }
      taken.push_back(box);
      svg += fmt::format(R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="12" fill="#fff" )"
                         R"(fill-opacity=".8"/>)",
                         box.centre.x - box.reach.x, box.centre.y - 6, 2 * box.reach.x);
      svg += svg_text({box.centre.x, box.centre.y + 4}, {name});
      break;
    }
  }
  return svg;
}

}  // namespace

Figure draw_graph(const GraphSummary& graph, const std::string& prefix,
                  const std::vector<std::size_t>& marked) {
  const bool named = !graph.node_names.empty();
  const std::vector<Pixel> places = fit_to_figure(
      graph.positions.empty() ? lay_out(graph.listed_nodes, graph.edge_list) : graph.positions,
      named ? 60 : drawing_margin);
  const double room = least_distance(places);
  const bool numbered = room >= 28;
  const double radius = numbered ? 11 : std::clamp(room / 3, places.size() > 60 ? 2.5 : 4.0, 6.0);

  std::string nodes;
  std::string rings;
  std::string labels = named ? draw_names(graph, places, radius) : "";
  for (std::size_t node = 0; node < places.size(); ++node) {
    const Pixel at = places[node];
    nodes += fmt::format(
        R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"><title>Agent {}{}</title></circle>)", at.x,
        at.y, radius, node, named ? ": " + escape(shorten(graph.node_names[node], 80)) : "");
    if (std::ranges::count(marked, node) > 0) {
      rings += fmt::format(
          R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="#f7dfae" stroke="#b34700" stroke-width="2.5"/>)",
          at.x, at.y, radius + 4);
    }
    if (numbered) labels += svg_text({at.x, at.y + 4}, {std::to_string(node)});
  }
  const std::string body =
      draw_edges(graph, places, radius) + rings +
      fmt::format(
          "\n<g fill=\"{}\" stroke=\"#0072b2\" stroke-width=\"1.2\">{}</g>\n"
          R"(<g font-size="{}" text-anchor="middle" pointer-events="none">{}</g>)",
          numbered ? "#e8f2f9" : "#0072b2", nodes, name_size, labels);
  std::string caption = graph.directed ? "Who talks to whom. Arrows point from sender to receiver."
                                       : "Who talks to whom. Each edge carries messages both ways.";
  if (graph.changes) caption += " Each iteration uses only some of these links.";
  if (!rings.empty()) caption += " An agent with a ring holds the others up.";
  return {prefix + "graph", "Graph", caption,
          svg_document(drawing_height, "Graph. " + caption, body)};
}

}  // namespace edas::report
