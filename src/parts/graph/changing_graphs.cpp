#include "parts/graph/changing_graphs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/support/words.hpp"
#include "base/topology/components.hpp"
#include "edas/error.hpp"
#include "files/graphs/node_names.hpp"
#include "parts/graph/wiring.hpp"

namespace edas {
namespace {

/// Puts a phase on `agents` agents, of which its own are those in `numbers`.
Graph renumbered(const Graph& phase, const std::vector<std::uint32_t>& numbers,
                 std::size_t agents) {
  std::vector<AgentPair> pairs = pairs_of(phase);
  for (AgentPair& pair : pairs) pair = {numbers[pair[0]], numbers[pair[1]]};
  Graph moved{link_pairs(agents, pairs, true)};
  using ByLink = std::vector<double> Graph::*;
  for (const ByLink values : {&Graph::weight, ByLink{&Graph::length}}) {
    (moved.*values).resize((phase.*values).size());
    for (std::size_t link = 0; link < (phase.*values).size(); ++link) {
      (moved.*values)[moved.link(pairs[link][0], pairs[link][1])] = (phase.*values)[link];
    }
  }
  return moved;
}

/// The names of the agents when every phase has names, in the order that one file would give them.
std::vector<std::string> names_in_all(const std::vector<Graph>& phases) {
  NodeNames all(0);
  for (const Graph& phase : phases) {
    if (phase.names.empty()) return {};
    for (const std::string& name : phase.names) all.add(name);
  }
  std::vector<std::string> names = all.release();
  if (std::ranges::all_of(names, [](const std::string& name) { return !!integer_in(name); })) {
    std::ranges::stable_sort(names, {}, integer_in);
  }
  return names;
}

/// Files are matched by their nodes' names, and other graphs by their agents' numbers.
void put_on_same_agents(std::vector<Graph>& phases, const std::vector<std::string>& names,
                        const GraphSpec& spec) {
  const auto largest = std::ranges::max_element(phases, {}, &Graph::agents) - phases.begin();
  const std::size_t agents = names.empty() ? phases[largest].agents() : names.size();
  NodeNames known(0);
  for (const std::string& name : names) known.add(name);
  for (std::size_t index = 0; index < phases.size(); ++index) {
    Graph& phase = phases[index];
    const GraphSpec& member = spec.graphs[index];
    const bool states_size = member.nodes > 0 || !member.values.empty() || !member.path.empty();
    if (names.empty() && states_size && phase.agents() != agents) {
      throw InputError(fmt::format(
          "graph.graphs.{}: it has {}, but graph.graphs.{} has {}. Put all the graphs of a "
          "sequence on the same agents.",
          index, count_of(phase.agents(), "agent"), largest, agents));
    }
    std::vector<std::uint32_t> numbers(phase.agents());
    for (std::uint32_t own = 0; own < numbers.size(); ++own) {
      numbers[own] = names.empty() ? own : known.add(phase.names[own]);
    }
    phase = renumbered(phase, numbers, agents);
  }
}

/// Its own weights serve only what needs one fixed W, such as the near_sharp problem.
Graph union_of(std::vector<Graph> phases) {
  std::vector<AgentPair> pairs;
  for (const Graph& phase : phases) std::ranges::copy(pairs_of(phase), std::back_inserter(pairs));
  Graph whole{link_pairs(phases.front().agents(), pairs, true)};
  whole.notes.clear();
  assign_weights(whole, {});
  whole.presence.resize(whole.links());
  auto pair = pairs.begin();
  for (const Graph& phase : phases) {
    if (!phase.length.empty()) whole.length.resize(whole.links(), NAN);
    for (std::size_t own = 0; own < phase.links(); ++own, ++pair) {
      const std::size_t link = whole.link((*pair)[0], (*pair)[1]);
      whole.presence[link] += 1 / static_cast<double>(phases.size());
      if (!phase.length.empty())
        whole.length[link] = std::fmin(whole.length[link], phase.length[own]);
    }
  }
  whole.phases = std::move(phases);
  return whole;
}

/// A member's messages name its own keys.
Graph build_member(const GraphSpec& sequence, std::size_t index) {
  try {
    return build_graph(sequence.graphs[index]);
  } catch (const InputError& error) {
    const std::string_view text = error.what();
    constexpr std::string_view section = "graph.";
    throw InputError(text.starts_with(section)
                         ? fmt::format("graph.graphs.{}.{}", index, text.substr(section.size()))
                         : fmt::format("graph.graphs.{}: {}", index, text));
  }
}

Graph build_sequence(const GraphSpec& spec) {
  std::vector<Graph> phases;
  std::vector<std::string> notes;
  for (std::size_t index = 0; index < spec.graphs.size(); ++index) {
    for (const std::string& note : phases.emplace_back(build_member(spec, index)).notes) {
      notes.push_back(fmt::format("graph.graphs.{}: {}", index, note));
    }
  }
  std::vector<std::string> names = names_in_all(phases);
  Drawing drawing = names.empty() || names == phases[0].names ? phases[0].positions : Drawing();
  put_on_same_agents(phases, names, spec);
  Graph whole = union_of(std::move(phases));
  if (const Components components = find_components(whole); !components.connected()) {
    throw InputError(fmt::format(
        "graph.graphs: the union of these graphs is not {}connected: it has {}. Add the edges that "
        "join them to one of the graphs.",
        whole.directed ? "strongly " : "", components.describe()));
  }
  whole.names = std::move(names);
  whole.positions = std::move(drawing);
  whole.notes = std::move(notes);
  return whole;
}

std::size_t one_peer_period(const GraphSpec& spec) {
  return std::max<std::size_t>(std::bit_width(spec.nodes - 1), 1);
}

Graph build_one_peer(const GraphSpec& spec) {
  const std::size_t n = spec.nodes;
  std::vector<Graph> phases;
  for (std::size_t index = 0; index < one_peer_period(spec); ++index) {
    std::vector<AgentPair> pairs;
    for (std::uint32_t agent = 0; agent < n; ++agent) {
      pairs.push_back({agent, static_cast<std::uint32_t>((agent + (std::size_t{1} << index)) % n)});
    }
    Graph& phase = phases.emplace_back(Graph{link_pairs(n, pairs, true)});
    phase.weight.assign(phase.links(), (1 - spec.laziness) / 2);
  }
  return union_of(std::move(phases));
}

/// A matching's chances have no formula, so they are counted, in draws that no trial uses.
std::vector<double> matching_chances(const Graph& graph) {
  constexpr double links_to_draw = 4e6;
  const auto draws = static_cast<Round>(
      std::clamp(links_to_draw / static_cast<double>(graph.links() + 1), 20.0, 50e3));
  std::vector<double> chances(graph.links());
  const WiringPlan plan(graph, 0);
  for (Round draw = 0; draw < draws; ++draw) {
    const Wiring wiring = plan.draw(never, draw);
    for (const Wiring::Link& link : wiring.links()) chances[link.index] += 1;
  }
  // A link that was never drawn is still possible.
  for (double& chance : chances) chance = std::max(chance, 0.5) / draws;
  return chances;
}

using Values = std::vector<double>;

/// The sum over links of weight(link) * (v_j - v_i), or the same for the matrix's transpose. W's
/// columns sum to 1 as its rows do, so the transpose is a sum of differences too.
template <class Weight>
Values pull_of(const Graph& graph, const Values& v, Weight weight, bool transposed = false) {
  Values pull(v.size());
  for (std::size_t agent = 0; agent < v.size(); ++agent) {
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      const double difference = weight(link) * (v[graph.sender[link]] - v[agent]);
      pull[transposed ? graph.sender[link] : agent] += transposed ? -difference : difference;
    }
  }
  return pull;
}

void add_to(Values& sum, const Values& term) {
  std::ranges::transform(sum, term, sum.begin(), std::plus());
}

Values times_mean_square(const Graph& graph, Values v) {
  if (graph.sample.type == SampleSpec::Type::whole) {
    const auto mix = [&](const Graph& phase, bool transposed) {
      add_to(v, pull_of(
                    phase, v, [&](std::size_t link) { return phase.weight[link]; }, transposed));
    };
    for (const Graph& phase : graph.phases) mix(phase, false);
    for (auto phase = graph.phases.rbegin(); phase != graph.phases.rend(); ++phase)
      mix(*phase, true);
    return v;
  }
  // An edge of weight w adds w D to W, where D^2 = -2 D. The edges of a matching never meet.
  if (graph.sample.type == SampleSpec::Type::matching) {
    const double squared = 2 * graph.matched_weight * (1 - graph.matched_weight);
    add_to(v, pull_of(graph, v, [&](std::size_t link) { return squared * graph.presence[link]; }));
    return v;
  }
  // Independent edges give the square of the mean, and each its own variance.
  const double p = graph.sample.probability;
  const Values variance = pull_of(graph, v, [&](std::size_t link) {
    return -2 * p * (1 - p) * graph.weight[link] * graph.weight[link];
  });
  for (int factor = 0; factor < 2; ++factor) {
    add_to(v, pull_of(graph, v, [&](std::size_t link) { return p * graph.weight[link]; }));
  }
  add_to(v, variance);
  return v;
}

}  // namespace

GraphRecipe sequence_recipe() { return {build_sequence}; }

GraphRecipe one_peer_recipe() {
  return {build_one_peer, [](const GraphSpec& spec) {
            const auto n = static_cast<double>(spec.nodes);
            GraphSize size = size_from_pairs(n, n * static_cast<double>(one_peer_period(spec)));
            size.bytes *= 2;  // the phases, and their union
            return size;
          }};
}

void add_sampling(Graph& graph, const GraphSpec& spec) {
  graph.sample = spec.sample;
  graph.matched_weight = (1 - spec.laziness) / 2;
  if (spec.sample.type == SampleSpec::Type::links) {
    graph.presence.assign(graph.links(), spec.sample.probability);
  }
  if (spec.sample.type != SampleSpec::Type::matching) return;
  if (graph.directed) {
    throw InputError(
        "graph.sample: a matched pair talks both ways, but the graph is directed. Use an "
        "undirected graph, or sample its links.");
  }
  graph.presence = matching_chances(graph);
}

std::optional<Graph> mean_square_mixing(const Graph& graph) {
  constexpr double most_work = 1e8;
  const std::size_t n = graph.agents();
  auto column_work = static_cast<double>(n + graph.links());
  for (const Graph& phase : graph.phases) column_work += static_cast<double>(n + phase.links());
  if (!graph.has_w() || static_cast<double>(n) * column_work > most_work) return std::nullopt;
  Graph square;
  for (std::size_t agent = 0; agent < n; ++agent) {
    Values unit(n);
    unit[agent] = 1;
    const Values row = times_mean_square(graph, std::move(unit));
    for (std::uint32_t other = 0; other < n; ++other) {
      if (other == agent || row[other] == 0) continue;
      square.sender.push_back(other);
      square.weight.push_back(row[other]);
    }
    square.first_link.push_back(static_cast<std::uint32_t>(square.links()));
  }
  count_edges(square);
  return square;
}

}  // namespace edas
