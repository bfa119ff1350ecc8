#pragma once

#include <span>
#include <vector>

#include "base/support/philox.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

/// The links that one iteration uses, as both their ends see them.
class Wiring {
 public:
  struct Link {
    std::uint32_t index;  ///< in the whole graph
    std::uint32_t sender;
    std::uint32_t receiver;
    double weight;  ///< in the iteration's W; 0 when it has none
  };

  /// The links are in the whole graph's order.
  Wiring(std::size_t agents, std::vector<Link> links);

  std::span<const Link> links() const { return by_receiver_; }
  std::span<const Link> into(std::size_t agent) const {
    return {by_receiver_.data() + first_in_[agent], by_receiver_.data() + first_in_[agent + 1]};
  }
  std::span<const Link> from(std::size_t agent) const {
    return {by_sender_.data() + first_out_[agent], by_sender_.data() + first_out_[agent + 1]};
  }

 private:
  std::vector<Link> by_receiver_;
  std::vector<Link> by_sender_;
  std::vector<std::uint32_t> first_in_;
  std::vector<std::uint32_t> first_out_;
};

/// Which links a graph has in each iteration of each trial.
class WiringPlan {
 public:
  /// The graph must outlive the plan.
  WiringPlan(const Graph& graph, std::uint64_t seed);

  /// Every link that is ever present.
  const Wiring& whole() const { return whole_; }

  bool is_random() const { return graph_.sample.type != SampleSpec::Type::whole; }
  /// For a plan that is not random.
  const Wiring& at(Round iteration) const {
    return phases_.empty() ? whole_ : phases_[static_cast<std::size_t>(iteration) % phases_.size()];
  }
  /// For one that is. The same arguments always give the same links.
  Wiring draw(std::uint32_t trial, Round iteration) const;

 private:
  /// Its link in each direction. Both are the same for one that runs one way.
  using Edge = std::array<std::uint32_t, 2>;

  const Graph& graph_;
  PhiloxKey key_;
  Wiring whole_;
  std::vector<Wiring> phases_;
  std::vector<Edge> edges_;
};

}  // namespace edas
