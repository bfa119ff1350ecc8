#include "engine/mixing/patches.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "base/kernels/barrier.hpp"
#include "engine/mixing/stencils.hpp"

namespace edas {
namespace {

/// A patch closes once it has this many agents and links together. With one last agent of the
/// largest degree, its tables can still be indexed by 16 bits.
constexpr std::size_t patch_entries = 1 << 15;
constexpr std::size_t largest_degree = 1 << 14;
constexpr std::uint16_t absent = std::numeric_limits<std::uint16_t>::max();

/// Weights mostly repeat, so the place of each is remembered by a hash. One that is forgotten is
/// merely listed again. The first is 0.
class WeightList {
 public:
  explicit WeightList(std::vector<double>& weights) : weights_(weights) { weights_ = {0}; }

  std::uint16_t place_of(double weight) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    std::uint16_t& place =
        places_[std::bit_cast<std::uint64_t>(weight) * golden_ratio >> (64 - hash_bits)];
    if (weights_[place] != weight) {
      place = static_cast<std::uint16_t>(weights_.size());
      weights_.push_back(weight);
    }
    return place;
  }

 private:
  static constexpr int hash_bits = 12;
  std::vector<double>& weights_;
  std::array<std::uint16_t, 1 << hash_bits> places_{};
};

}  // namespace

bool Patches::suit(const Graph& graph, const Shape& shape, Mixing mixing) {
  constexpr std::size_t least_worthwhile_run = 4;
  if (shape.stride != 1 || graph.agents() <= pack_size ||
      least_worthwhile_run * Stencils::count_runs(graph, MixingRule(graph, mixing)) <=
          graph.agents())
    return false;
  // A hub pads the agents beside it to its own degree.
  std::size_t hub = 0;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent)
    hub = std::max(hub, graph.senders_to(agent).size());
  return hub <= largest_degree && (pack_size - 1) * hub <= graph.links();
}

Patches::Patches(const Graph& graph, Mixing mixing) : place_(graph.agents()) {
  const MixingRule rule(graph, mixing);
  by_differences_ = rule.by_differences();
  std::vector<std::uint16_t> local(graph.agents(), absent);
  // Each patch grows breadth first. What it reached but had no room for is free again.
  std::vector<bool> is_reached(graph.agents());
  std::vector<std::uint32_t> queue;
  for (std::uint32_t seed = 0; seed < graph.agents();) {
    std::size_t taken = 0;
    for (std::size_t entries = 0; entries < patch_entries; ++taken) {
      while (taken == queue.size() && seed < graph.agents() && is_reached[seed]) ++seed;
      if (taken == queue.size() && seed == graph.agents()) break;
      if (taken == queue.size()) is_reached[queue.emplace_back(seed)] = true;
      for (const std::uint32_t sender : graph.senders_to(queue[taken])) {
        if (!is_reached[sender]) is_reached[queue.emplace_back(sender)] = true;
      }
      entries += 1 + graph.senders_to(queue[taken]).size();
    }
    for (std::size_t i = taken; i < queue.size(); ++i) is_reached[queue[i]] = false;
    queue.resize(taken);
    if (taken > 0) add_patch(graph, rule, std::exchange(queue, {}), local);
  }
}

void Patches::add_patch(const Graph& graph, const MixingRule& rule,
                        std::vector<std::uint32_t> agents, std::vector<std::uint16_t>& local) {
  // The agents of a pack then have about the same degree.
  std::vector<std::uint64_t> by_degree;
  by_degree.reserve(agents.size());
  for (const std::uint32_t agent : agents)
    by_degree.push_back(graph.senders_to(agent).size() << 32 | agent);
  std::ranges::sort(by_degree, std::greater());
  for (std::size_t i = 0; i < agents.size(); ++i) {
    agents[i] = static_cast<std::uint32_t>(by_degree[i]);
    local[agents[i]] = static_cast<std::uint16_t>(i);
    place_[agents[i]] = static_cast<std::uint32_t>(size_ + i);
  }
  agents.resize(round_up(agents.size(), pack_size), agents.back());
  Patch& patch = patches_.emplace_back(Patch{.first = size_, .sources = agents});
  size_ += agents.size();

  WeightList weights(patch.weights);
  for (std::size_t first = 0; first < agents.size(); first += pack_size) {
    PatchPack& pack = patch.packs.emplace_back(
        PatchPack{.taps = static_cast<std::uint32_t>(by_degree[first] >> 32)});
    const std::size_t first_tap = patch.taps.size();
    patch.taps.resize(first_tap + pack.taps);
    for (std::size_t i = 0; i < pack_size && first + i < by_degree.size(); ++i) {
      const std::uint32_t agent = agents[first + i];
      pack.own_weights[i] = weights.place_of(rule.own(agent));
      for (std::size_t t = 0; t < pack.taps; ++t) {
        const std::size_t link = graph.first_link[agent] + t;
        const bool is_padding = link >= graph.first_link[agent + 1];
        const std::uint32_t sender = is_padding ? agent : graph.sender[link];
        if (local[sender] == absent) {
          local[sender] = static_cast<std::uint16_t>(patch.sources.size());
          patch.sources.push_back(sender);
        }
        PatchTaps& taps = patch.taps[first_tap + t];
        taps.sources[i] = local[sender];
        if (!is_padding) taps.weights[i] = weights.place_of(rule.link(agent, link));
      }
    }
  }
  for (const std::uint32_t source : patch.sources) local[source] = absent;
}

void Patches::mix_all(const double* messages, double* mixed, bool parallel) const {
  run_to_barrier(patches_.size(), parallel, [&](std::size_t index) {
    const Patch& patch = patches_[index];
    Scratch& scratch = Scratch::of_this_thread();
    const Scratch::Frame frame(scratch);
    auto* sources = scratch.take<double>(patch.sources.size());
    std::ranges::transform(patch.sources, sources,
                           [=](std::uint32_t agent) { return messages[agent]; });
    mix_packs(patch.packs, patch.taps.data(), patch.weights.data(), by_differences_, sources,
              mixed + patch.first);
  });
}

void Patches::pick(AgentRange group, const double* mixed, double* out) const {
  for (std::size_t a = 0; a < group.count; ++a) out[a] = mixed[place_[group.first + a]];
}

}  // namespace edas
