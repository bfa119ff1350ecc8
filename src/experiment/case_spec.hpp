// From checked values to specs. Both functions throw Mistake.
#pragma once

#include "schema/section.hpp"

namespace edas::config {

NetworkSpec network_spec(const Section& network, const AgentCount& count);

CaseSpec case_spec(const Value& experiment);

}  // namespace edas::config
