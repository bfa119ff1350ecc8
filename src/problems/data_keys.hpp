// The keys that every problem with samples has.
#pragma once

#include "schema/rule.hpp"
#include "schema/section.hpp"

namespace edas::config {

Fields data_problem_keys();
void read_data_problem(const Section& problem, const AgentCount& count, ProblemSpec& spec);

}  // namespace edas::config
