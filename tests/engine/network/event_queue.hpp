#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "parts/graph/graph.hpp"

namespace edas::test {

/// The stale policy with a clock, on costs (x - center)^2 / 2 with the stepsize 2 / (k + 40).
struct EventModel {
  std::string algorithm{};  ///< dsgd, sgp or edas_robust
  std::vector<double> centers{};
  std::vector<double> speeds{};
  double noise = 0;
  double initial = 0;
  double median = 0;  ///< of the lognormal compute time
  double sigma = 0;
  double mean_latency = 0;  ///< it is exponential
  double seconds_per_number = 0;
  double loss = 0;
  double expiry = INFINITY;
  double outage_from = 0;  ///< of agent 1
  double outage_until = 0;
  double gain = 1;
};

/// One trial's error at each of the increasing `times`, from a queue of events and random numbers
/// that owe nothing to the engine.
std::vector<double> simulate_events(const EventModel& model, const Graph& graph,
                                    const std::vector<double>& times, std::uint64_t seed);

}  // namespace edas::test
