#pragma once

#include "engine/actors/scenario.hpp"
#include "study/experiment/experiment.hpp"

namespace edas {

/// The error swings with a graph that repeats, and the recorded rounds may all fall at one phase.
Period period_of(const CaseSpec& spec, const Scenario& scenario);

}  // namespace edas
