#include "parts/graph/wiring.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "base/kernels/draws.hpp"

namespace edas {
namespace {

Wiring wiring_of(const Graph& part, const Graph& whole) {
  std::vector<Wiring::Link> links;
  links.reserve(part.links());
  for (std::uint32_t agent = 0; agent < part.agents(); ++agent) {
    for (std::size_t link = part.first_link[agent]; link < part.first_link[agent + 1]; ++link) {
      const std::uint32_t sender = part.sender[link];
      links.push_back({static_cast<std::uint32_t>(whole.link(sender, agent)), sender, agent,
                       part.weight.empty() ? 0 : part.weight[link]});
    }
  }
  return {whole.agents(), std::move(links)};
}

}  // namespace

Wiring::Wiring(std::size_t agents, std::vector<Link> links)
    : by_receiver_(std::move(links)),
      by_sender_(2 * by_receiver_.size() + 4),
      first_in_(agents + 1),
      first_out_(agents + 1) {
  for (const Link& link : by_receiver_) {
    ++first_in_[link.receiver + 1];
    ++first_out_[link.sender + 1];
  }
  std::partial_sum(first_in_.begin(), first_in_.end(), first_in_.begin());
  std::partial_sum(first_out_.begin(), first_out_.end(), first_out_.begin());
  std::vector<std::uint32_t> listed(agents);
  for (const Link& link : by_receiver_) {
    const std::size_t place = 2 * std::size_t{first_out_[link.sender]} + listed[link.sender]++;
    by_sender_[place] = link.index;
    by_sender_[place + from(link.sender).count] = link.receiver;
  }
}

WiringPlan::WiringPlan(const Graph& graph, std::uint64_t seed)
    : graph_(graph),
      key_(derive_key(seed, purpose::graph_sample)),
      whole_(wiring_of(graph, graph)) {
  for (const Graph& phase : graph.phases) phases_.push_back(wiring_of(phase, graph));
  if (!is_random()) return;
  for (const Wiring::Link& link : whole_.links()) {
    if (!std::ranges::binary_search(graph.senders_to(link.sender), link.receiver)) {
      edges_.push_back({{link.sender, link.receiver}, {link.index, link.index}});
    } else if (link.sender < link.receiver) {
      edges_.push_back(
          {{link.sender, link.receiver},
           {link.index, static_cast<std::uint32_t>(graph.link(link.receiver, link.sender))}});
    }
  }
}

double WiringPlan::weight(std::uint32_t link, Round iteration) const {
  if (graph_.sample.type == SampleSpec::Type::matching) return graph_.matched_weight;
  const Wiring::Link& found = whole_.links()[link];
  if (phases_.empty()) return found.weight;
  return std::ranges::lower_bound(at(iteration).into(found.receiver), link, {},
                                  &Wiring::Link::index)
      ->weight;
}

/// The edges come in random order, and each is taken if both its ends are free. One with an end
/// that is taken never will be, so it can be dropped unseen.
void WiringPlan::draw_matching(std::uint32_t trial, Round iteration, LaneMask lane,
                               LaneMask* taken) const {
  constexpr int misses_before_sweep = 8;
  constexpr std::size_t words_at_once = 128;
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  auto* left = scratch.take<std::uint32_t>(edges_.size());
  std::iota(left, left + edges_.size(), 0);
  auto* busy = scratch.take<std::uint32_t>(graph_.agents());
  std::fill_n(busy, graph_.agents(), 0);
  const auto is_free = [&](std::uint32_t edge) {
    return 1 - (busy[edges_[edge].ends[0]] | busy[edges_[edge].ends[1]]);
  };
  auto count = static_cast<std::uint32_t>(edges_.size());
  std::uint32_t misses = 0;
  for (std::size_t first = 0; count > 0; first += words_at_once) {
    const Scratch::Frame words_frame(scratch);
    const std::uint32_t* words = draw_words({key_, trial, static_cast<std::uint32_t>(iteration)}, 1,
                                            first, words_at_once, scratch);
    // No predictor could learn which edges are free, so sums and products take the place of
    // branches.
    for (std::size_t i = 0; i < words_at_once && count > 0; ++i) {
      // As in Random::below, a place beyond the end is drawn again.
      const std::uint32_t place = words[i] & (std::bit_ceil(count) - 1);
      const std::uint32_t drawn = place < count ? 1 : 0;
      const std::uint32_t edge = std::exchange(left[std::min(place, count - 1)], left[count - 1]);
      const std::uint32_t takes = drawn & is_free(edge);
      for (const std::uint32_t end : edges_[edge].ends) busy[end] |= takes;
      taken[edge] |= takes * lane;
      count -= drawn;
      misses = (misses + drawn) * (1 - takes);
      if (misses < misses_before_sweep) continue;
      const std::span<const std::uint32_t> unswept(left, count);
      count = misses = 0;
      for (const std::uint32_t other : unswept) {
        left[count] = other;
        count += is_free(other);
      }
    }
  }
}

void WiringPlan::draw_lanes(std::uint32_t first_trial, std::size_t lanes, std::size_t trials,
                            Round iteration, std::span<LaneMask> present) const {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const std::span<LaneMask> of_edges(scratch.take<LaneMask>(edges_.size()), edges_.size());
  if (graph_.sample.type == SampleSpec::Type::matching) {
    std::ranges::fill(of_edges, 0);
    for (std::uint32_t lane = 0; lane < trials; ++lane)
      draw_matching(first_trial + lane, iteration, 1U << lane, of_edges.data());
  } else {
    draw_events({key_, first_trial, static_cast<std::uint32_t>(iteration)}, lanes,
                graph_.sample.probability, of_edges);
  }
  const LaneMask in_trials = (LaneMask{1} << trials) - 1;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    for (const std::uint32_t link : edges_[edge].links) present[link] = of_edges[edge] & in_trials;
  }
}

Wiring WiringPlan::draw(std::uint32_t trial, Round iteration) const {
  std::vector<LaneMask> present(graph_.links());
  draw_lanes(trial, 1, 1, iteration, present);
  std::vector<Wiring::Link> links(std::reduce(present.begin(), present.end()) + 1);
  std::size_t count = 0;
  for (const Wiring::Link& link : whole_.links()) {
    links[count] = link;  // an absent one is overwritten by the next
    if (graph_.sample.type == SampleSpec::Type::matching)
      links[count].weight = graph_.matched_weight;
    count += present[link.index];
  }
  links.pop_back();
  return {graph_.agents(), std::move(links)};
}

}  // namespace edas
