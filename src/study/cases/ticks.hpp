// Turns a case with a clock into one that counts rounds.
#pragma once

#include <string>
#include <vector>

#include "engine/actors/scenario.hpp"
#include "engine/network/network_model.hpp"

namespace edas {

/// Chooses or checks the tick, sets `spec.time`, and fills in each count of rounds from its twin in
/// seconds. There is a workload for each algorithm. Throws InputError.
Timekeeping count_in_ticks(CaseSpec& spec, std::shared_ptr<const Clock> clock,
                           const std::vector<Workload>& workloads);

/// Before that: a warning for keys that count ticks which the user did not choose; else empty.
std::string warn_of_rounds(const CaseSpec& spec);

/// For Scenario::recorded_rounds: the case's `rounds`, or for a centralised method with a clock its
/// iterations by each of them.
std::shared_ptr<const std::vector<Round>> rounds_to_record(
    const Scenario& scenario, std::shared_ptr<const std::vector<Round>> rounds,
    const Timekeeping& time);

}  // namespace edas
