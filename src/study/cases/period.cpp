#include "study/cases/period.hpp"

#include <algorithm>
#include <cmath>

#include "engine/network/network_model.hpp"

namespace edas {

// Random faults mix the phases by themselves, so only what is regular sets the stride.
Period period_of(const CaseSpec& spec, const Scenario& scenario) {
  const Graph& graph = *scenario.graph;
  if (graph.phases.size() < 2 || scenario.info.centralised || !scenario.knows_optimum) return {};
  const int exchanges = exchanges_of(scenario.info.message);
  const bool waits = spec.network.policy == NetworkSpec::Policy::wait;
  double stride = waits ? std::max(1.0 + spec.network.delay.min, spec.network.period.all) : 1;
  if (const Clock* clock = scenario.network->clock()) {
    double iteration = clock->mean_iteration(scenario.workload);
    for (std::size_t agent = 0; waits && agent < graph.agents(); ++agent)
      iteration = std::max(iteration, clock->mean_iteration(agent, scenario.workload));
    const double latency = waits && graph.links() > 0 ? clock->latency(0).mean() : 0;
    stride = std::round((iteration / exchanges + latency) / spec.time.shown_after(1));
  }
  return {static_cast<Round>(graph.phases.size()) * exchanges,
          static_cast<Round>(std::clamp<double>(stride, 1, never))};
}

}  // namespace edas
