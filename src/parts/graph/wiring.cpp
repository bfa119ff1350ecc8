#include "parts/graph/wiring.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "edas/random.hpp"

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
      by_sender_(by_receiver_.size()),
      first_in_(agents + 1),
      first_out_(agents + 1) {
  for (const Link& link : by_receiver_) {
    ++first_in_[link.receiver + 1];
    ++first_out_[link.sender];
  }
  std::partial_sum(first_in_.begin(), first_in_.end(), first_in_.begin());
  // A counting sort, in which each sender's end moves back to its start as its links fill in.
  std::partial_sum(first_out_.begin(), first_out_.end(), first_out_.begin());
  for (const Link& link : by_receiver_) by_sender_[--first_out_[link.sender]] = link;
}

WiringPlan::WiringPlan(const Graph& graph, std::uint64_t seed)
    : graph_(graph),
      key_(derive_key(seed, purpose::graph_sample)),
      whole_(wiring_of(graph, graph)) {
  for (const Graph& phase : graph.phases) phases_.push_back(wiring_of(phase, graph));
  if (!is_random()) return;
  for (const Wiring::Link& link : whole_.links()) {
    if (!std::ranges::binary_search(graph.senders_to(link.sender), link.receiver)) {
      edges_.push_back({link.index, link.index});
    } else if (link.sender < link.receiver) {
      edges_.push_back(
          {link.index, static_cast<std::uint32_t>(graph.link(link.receiver, link.sender))});
    }
  }
}

Wiring WiringPlan::draw(std::uint32_t trial, Round iteration) const {
  Random random(key_, {trial, static_cast<std::uint32_t>(iteration), 0});
  const std::span<const Wiring::Link> all = whole_.links();
  const bool matching = graph_.sample.type == SampleSpec::Type::matching;
  thread_local std::vector<char> present;
  present.assign(all.size(), 0);
  if (matching) {
    // The edges come in random order, and each is taken if both its ends are free. One with an end
    // that is taken never will be, so it can be dropped unseen.
    thread_local std::vector<Edge> left;
    thread_local std::vector<char> taken;
    left = edges_;
    taken.assign(graph_.agents(), 0);
    const auto is_blocked = [&](const Edge& edge) {
      return (taken[all[edge[0]].sender] | taken[all[edge[0]].receiver]) != 0;
    };
    constexpr int misses_before_sweep = 8;
    for (int misses = 0; !left.empty();) {
      const Edge edge = std::exchange(left[random.below(left.size())], left.back());
      left.pop_back();
      if (!is_blocked(edge)) {
        taken[all[edge[0]].sender] = taken[all[edge[0]].receiver] = 1;
        present[edge[0]] = present[edge[1]] = 1;
        misses = 0;
      } else if (++misses == misses_before_sweep) {
        std::erase_if(left, is_blocked);
      }
    }
  } else {
    const double threshold = graph_.sample.probability * 0x1p32;
    for (const Edge& edge : edges_) {
      present[edge[0]] = present[edge[1]] = random.bits() < threshold ? 1 : 0;
    }
  }
  std::vector<Wiring::Link> links;
  links.reserve(static_cast<std::size_t>(std::ranges::count(present, 1)));
  for (const Wiring::Link& link : all) {
    if (present[link.index] == 0) continue;
    links.push_back(link);
    if (matching) links.back().weight = graph_.matched_weight;
  }
  return {graph_.agents(), std::move(links)};
}

}  // namespace edas
