#pragma once

#include <string>
#include <vector>

#include "engine/network/network_model.hpp"

namespace edas {

/// What the faults of a network amount to for an algorithm. Each text says how the fault arises, as
/// in "messages are delayed", and is empty when it does not. The wait policy hides them all.
struct FaultSurvey {
  std::string late{};
  std::string lost{};
  std::string out_of_step{};  ///< some agents sleep while others are awake
  std::string uneven_pace{};
  std::string long_outage{};
};

FaultSurvey survey_faults(const Graph& graph, const NetworkModel& network, Round rounds,
                          const Workload& work);

}  // namespace edas
