// The keys that every problem with samples has.
#pragma once

#include "base/schema/rule.hpp"
#include "base/schema/section.hpp"

namespace edas::config {

struct DataProblemKind {
  bool many_classes = false;
  double regularization = ProblemSpec().regularization;  ///< by default
};

Fields data_problem_keys(const DataProblemKind& kind = {});
void read_data_problem(const Section& problem, const AgentCount& count, ProblemSpec& spec);

}  // namespace edas::config
