#pragma once

#include <span>
#include <vector>

#include "base/kernels/tile.hpp"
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

  /// The links from one agent, and their receivers. Both lists may be read four at a time.
  struct Listeners {
    const std::uint32_t* links = nullptr;
    std::uint32_t count = 0;

    const std::uint32_t* agents() const { return links + count; }
  };

  /// The links are in the whole graph's order.
  Wiring(std::size_t agents, std::vector<Link> links);

  std::span<const Link> links() const { return by_receiver_; }
  std::span<const Link> into(std::size_t agent) const {
    return {by_receiver_.data() + first_in_[agent], by_receiver_.data() + first_in_[agent + 1]};
  }
  Listeners from(std::size_t agent) const {
    return {by_sender_.data() + 2 * std::size_t{first_out_[agent]},
            first_out_[agent + 1] - first_out_[agent]};
  }

 private:
  std::vector<Link> by_receiver_;
  std::vector<std::uint32_t> by_sender_;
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

  /// Of a link that the iteration has.
  double weight(std::uint32_t link, Round iteration) const;

  bool is_random() const { return graph_.sample.type != SampleSpec::Type::whole; }
  /// For a plan that is not random.
  const Wiring& at(Round iteration) const {
    return phases_.empty() ? whole_ : phases_[static_cast<std::size_t>(iteration) % phases_.size()];
  }
  /// For one that is. The same arguments always give the same links.
  Wiring draw(std::uint32_t trial, Round iteration) const;
  /// The same for the lanes of a batch: by link, the lanes in which it is present.
  void draw_lanes(std::uint32_t first_trial, std::size_t lanes, std::size_t trials, Round iteration,
                  std::span<LaneMask> present) const;

 private:
  struct Edge {
    std::array<std::uint32_t, 2> ends;
    /// In each direction. Both are the same for an edge that runs one way.
    std::array<std::uint32_t, 2> links;
  };

  /// Adds `lane` to the masks of the edges that the trial's matching takes.
  void draw_matching(std::uint32_t trial, Round iteration, LaneMask lane, LaneMask* taken) const;

  const Graph& graph_;
  PhiloxKey key_;
  Wiring whole_;
  std::vector<Wiring> phases_;
  std::vector<Edge> edges_;
};

}  // namespace edas
