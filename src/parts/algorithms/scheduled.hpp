#pragma once

#include "parts/algorithms/recurrence.hpp"
#include "parts/language/schedule.hpp"

namespace edas {

/// The Algorithm whose hooks run the schedule's routines.
std::unique_ptr<Algorithm> make_scheduled(std::shared_ptr<const recurrence::Schedule> schedule,
                                          int samples, const FlowNumbers& numbers);

}  // namespace edas
