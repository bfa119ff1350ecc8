#pragma once

#include "algorithms/recurrence.hpp"
#include "recurrence/schedule.hpp"

namespace edas {

/// The Algorithm whose hooks run the schedule's routines.
std::unique_ptr<Algorithm> make_scheduled(std::shared_ptr<const recurrence::Schedule> schedule,
                                          int samples, const FlowNumbers& numbers);

}  // namespace edas
