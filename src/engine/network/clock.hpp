#pragma once

#include <array>
#include <vector>

#include "parts/graph/graph.hpp"

namespace edas {

/// A DurationSpec's distribution, in seconds.
struct Duration : DurationSpec {
  bool is_random() const { return type != Type::uniform || min < max; }
  double mean() const;
  double median() const;
  /// A time that about one draw in forty stays below.
  double seldom_below() const;
  /// A time that it passes with no more than this chance.
  double longest(double chance) const;
  /// From two random words.
  double draw(std::uint32_t first, std::uint32_t second) const;
};

/// What an algorithm asks of an agent in each exchange of an iteration.
struct Workload {
  int exchanges = 1;
  std::array<double, 2> gradients{};
  std::array<double, 2> bytes{};  ///< for each listener

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the implied 0 for a pointer
  auto operator<=>(const Workload&) const = default;
};

/// The `clock` section, resolved against a graph. All its times are in seconds.
class Clock {
 public:
  /// Throws InputError.
  Clock(const ClockSpec& spec, const NetworkSpec& network, const Graph& graph);

  std::size_t agents() const { return speed_.size(); }
  const Duration& compute() const { return compute_; }
  /// By the graph's link number.
  const Duration& latency(std::size_t link) const {
    return latencies_[latencies_.size() == 1 ? 0 : link];
  }
  double longest_latency(double chance) const;
  bool limits_bandwidth() const;

  /// For an exchange, when one gradient takes `compute` at speed 1.
  double computing(std::size_t agent, const Workload& work, int exchange, double compute) const {
    return work.gradients[exchange] * compute / speed_[agent];
  }
  double sending(std::size_t agent, const Workload& work, int exchange, double listeners) const {
    constexpr double bits_per_byte = 8;
    return bits_per_byte * work.bytes[exchange] * listeners / bandwidth_[agent];
  }
  /// How long an agent is busy in an iteration, with its mean number of listeners.
  double iteration(std::size_t agent, const Workload& work, double compute) const;
  double mean_iteration(std::size_t agent, const Workload& work) const {
    return iteration(agent, work, compute_.mean());
  }
  /// The mean of that over the agents: the T of the stale policy.
  double mean_iteration(const Workload& work) const;
  /// The agents' mean time for one gradient.
  double mean_gradient() const { return mean_iteration({.gradients = {1, 0}}); }

  /// An agent that is faster or slower than agent 0 on average; 0 when there is none.
  std::size_t odd_one_out(const Workload& work) const;
  /// Whether all agents end every exchange at the same time.
  bool keeps_step(const Workload& work) const;

 private:
  Duration compute_;
  std::vector<double> speed_;
  std::vector<double> bandwidth_;
  std::vector<double> mean_listeners_;
  std::vector<Duration> latencies_;  ///< one for all links, or one each
  bool listeners_vary_;
};

}  // namespace edas
