#include "parts/graph/families.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/schema/limits.hpp"
#include "edas/error.hpp"

namespace edas {
namespace {

void end_row(Graph& graph) {
  graph.first_link.push_back(static_cast<std::uint32_t>(graph.links()));
}

void add_product_rows(Graph& graph, std::size_t agents, const std::vector<Line>& lines) {
  std::vector<std::size_t> point(lines.size());
  for (std::size_t agent = 0; agent < agents; ++agent) {
    std::size_t stride = 1;
    for (std::size_t axis = 0; axis < lines.size(); ++axis) {
      const Line& line = lines[axis];
      const std::size_t here = point[axis];
      const auto hear = [&](std::size_t there) {
        graph.sender.push_back(static_cast<std::uint32_t>(agent - here * stride + there * stride));
      };
      if (line.steps.empty() && here > 0) hear(here - 1);
      if (line.steps.empty() && here + 1 < line.length) hear(here + 1);
      for (const std::size_t step : line.steps) {
        hear(here + step < line.length ? here + step : here + step - line.length);
      }
      stride *= line.length;
    }
    std::sort(graph.sender.begin() + graph.first_link.back(), graph.sender.end());
    end_row(graph);
    for (std::size_t axis = 0; axis < lines.size() && ++point[axis] == lines[axis].length; ++axis) {
      point[axis] = 0;
    }
  }
}

void add_hub_rows(Graph& graph, std::size_t agents, std::size_t hubs) {
  for (std::uint32_t agent = 0; agent < agents; ++agent) {
    for (std::uint32_t other = 0; other < (agent < hubs ? agents : hubs); ++other) {
      if (other != agent) graph.sender.push_back(other);
    }
    end_row(graph);
  }
}

std::vector<double> line_eigenvalues(const Line& line) {
  const std::size_t n = line.length;
  // 1 - cos(2x) as 2 sin^2(x), which keeps the digits of the smallest eigenvalues.
  const auto versine = [](std::size_t k, std::size_t period) {
    const double sine =
        std::sin(std::numbers::pi * static_cast<double>(k) / static_cast<double>(period));
    return 2 * sine * sine;
  };
  std::vector<double> values(n);
  if (line.steps.empty()) {
    for (std::size_t k = 1; k < n; ++k) values[k] = 2 * versine(k, 2 * n);
    return values;
  }
  std::vector<double> table(n / 2 + 1);
  for (std::size_t k = 1; k <= n / 2; ++k) table[k] = versine(k, n);
  for (const std::size_t step : line.steps) {
    std::size_t phase = 0;
    for (double& value : values) {
      value += table[std::min(phase, n - phase)];
      phase = phase + step < n ? phase + step : phase + step - n;
    }
  }
  return values;
}

/// The same line with every step taken both ways.
Line undirected(const Line& line) { return circle(line.length, line.steps); }

/// A product's eigenvalues are the sums of one from each factor.
std::vector<double> product_eigenvalues(const Lines& lines) {
  std::vector<double> values{0.0};
  for (const Line& line : lines) {
    std::vector<double> factor = line_eigenvalues(undirected(line));
    if (factor.size() > values.size()) factor.swap(values);
    const std::size_t known = values.size();
    values.reserve(known * factor.size());
    for (std::size_t k = 1; k < factor.size(); ++k) {
      for (std::size_t i = 0; i < known; ++i) values.push_back(values[i] + factor[k]);
    }
  }
  return values;
}

GraphSize product_size(std::size_t agents, const Lines& lines) {
  const auto n = static_cast<double>(agents);
  double links = 0;
  for (const Line& line : lines) {
    const auto length = static_cast<double>(line.length);
    links += line.steps.empty() ? 2 * (length - 1) * (n / length)
                                : n * static_cast<double>(line.steps.size());
  }
  return {n, links, Graph::bytes(n, links)};
}

GraphSize hub_size(std::size_t agents, std::size_t hub_count) {
  const auto n = static_cast<double>(agents);
  const auto hubs = static_cast<double>(hub_count);
  const double links = hubs * (n - 1) + (n - hubs) * hubs;
  return {n, links, Graph::bytes(n, links)};
}

Graph with_room_for(const GraphSize& size) {
  Graph graph;
  graph.first_link.reserve(static_cast<std::size_t>(size.nodes) + 1);
  graph.sender.reserve(static_cast<std::size_t>(size.links));
  return graph;
}

}  // namespace

Line circle(std::size_t length, const std::vector<std::size_t>& hops, bool directed) {
  Line line{length};
  for (const std::size_t hop : hops) {
    if (hop >= length) continue;
    line.steps.push_back(length - hop);
    if (!directed) line.steps.push_back(hop);
  }
  std::sort(line.steps.begin(), line.steps.end());
  line.steps.erase(std::unique(line.steps.begin(), line.steps.end()), line.steps.end());
  return line;
}

GraphRecipe product_of(Lines (*lines_of)(const GraphSpec&)) {
  const auto build = [=](const GraphSpec& spec) {
    const Lines lines = lines_of(spec);
    Graph graph = with_room_for(product_size(spec.nodes, lines));
    graph.directed = std::ranges::any_of(
        lines, [](const Line& line) { return line.steps != undirected(line).steps; });
    add_product_rows(graph, spec.nodes, lines);
    count_edges(graph);
    return graph;
  };
  return {build, [=](const GraphSpec& spec) { return product_size(spec.nodes, lines_of(spec)); },
          [=](const GraphSpec& spec) { return product_eigenvalues(lines_of(spec)); }};
}

GraphRecipe with_hubs(std::size_t (*hubs_of)(const GraphSpec&)) {
  const auto size = [=](const GraphSpec& spec) { return hub_size(spec.nodes, hubs_of(spec)); };
  const auto build = [=](const GraphSpec& spec) {
    Graph graph = with_room_for(size(spec));
    add_hub_rows(graph, spec.nodes, hubs_of(spec));
    count_edges(graph);
    return graph;
  };
  // Each hub brings the eigenvalue n, and the other agents' differences have that of their degree.
  const auto eigenvalues = [=](const GraphSpec& spec) {
    std::vector<double> values(spec.nodes, static_cast<double>(hubs_of(spec)));
    std::fill_n(values.rbegin(), hubs_of(spec), static_cast<double>(spec.nodes));
    values.front() = 0;
    return values;
  };
  return {build, size, eigenvalues};
}

GraphRecipe binary_tree_recipe() {
  const auto build = [](const GraphSpec& spec) {
    std::vector<AgentPair> pairs;
    for (std::uint32_t child = 1; child < spec.nodes; ++child) {
      pairs.push_back({(child - 1) / 2, child});
    }
    return Graph{link_pairs(spec.nodes, pairs, false)};
  };
  return {build, [](const GraphSpec& spec) {
            const auto n = static_cast<double>(spec.nodes);
            return size_from_pairs(n, 2 * (n - 1));
          }};
}

GraphRecipe barbell_recipe() {
  const auto build = [](const GraphSpec& spec) {
    const auto half = static_cast<std::uint32_t>(spec.nodes / 2);
    const auto second = static_cast<std::uint32_t>(spec.nodes - half);
    std::vector<AgentPair> pairs;
    for (std::uint32_t agent = 0; agent < half; ++agent) {
      for (std::uint32_t other = 0; other < agent; ++other) {
        pairs.insert(pairs.end(), {{agent, other}, {second + agent, second + other}});
      }
    }
    for (std::uint32_t agent = std::max(half, 1U); agent <= second && half > 0; ++agent) {
      pairs.push_back({agent - 1, agent});
    }
    return Graph{link_pairs(spec.nodes, pairs, false)};
  };
  return {build, [](const GraphSpec& spec) {
            const auto n = static_cast<double>(spec.nodes);
            const double half = std::floor(n / 2);
            return size_from_pairs(n, half == 0 ? 0 : 2 * (half * (half - 1) + n - 2 * half + 1));
          }};
}

Lines hypercube_lines(const GraphSpec& spec) {
  const std::size_t n = spec.nodes;
  if (!std::has_single_bit(n)) {
    throw InputError(
        fmt::format("graph.nodes: a hypercube needs a power of two, not {}. Use {} or {}.", n,
                    std::bit_floor(n), 2 * std::bit_floor(n)));
  }
  return Lines(std::countr_zero(n), Line{2});
}

Lines exponential_lines(const GraphSpec& spec) {
  std::vector<std::size_t> hops{1};
  while (hops.back() <= spec.nodes / 2) hops.push_back(2 * hops.back());
  return {circle(spec.nodes, hops, spec.directed)};
}

void size_lattice(const config::Section& graph, GraphSpec& spec) {
  spec.rows = number_or(graph.value["rows"], spec.rows);
  spec.cols = number_or(graph.value["cols"], spec.cols);
  if (spec.nodes == 0) {
    if (spec.rows == 0 || spec.cols == 0) {
      graph.fail(fmt::format(R"(a {} needs a square "nodes", or "rows" and "cols".)", spec.type));
    }
    spec.nodes = spec.rows * spec.cols;
    if (static_cast<double>(spec.nodes) <= config::limits::nodes) return;
    graph.fail(fmt::format("{} rows and {} cols make {} nodes, and the limit is {}.", spec.rows,
                           spec.cols, spec.nodes, config::limits::nodes));
  }
  if (spec.rows == 0 && spec.cols == 0) {
    const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(spec.nodes)));
    spec.rows = spec.cols = side;
    if (side * side == spec.nodes) return;
    graph["nodes"].fail(
        fmt::format(R"({} is not a square. Use {} or {}, or give the {} "rows" and "cols".)",
                    spec.nodes, side * side, (side + 1) * (side + 1), spec.type));
  }
  if (spec.rows == 0) spec.rows = spec.nodes / spec.cols;
  if (spec.cols == 0) spec.cols = spec.nodes / spec.rows;
  if (spec.rows * spec.cols != spec.nodes) {
    graph["nodes"].fail(
        fmt::format("{} does not suit {} rows and {} cols, which make {}. Give only "
                    "nodes, or only rows and cols.",
                    spec.nodes, spec.rows, spec.cols, spec.rows * spec.cols));
  }
}

}  // namespace edas
