// From checked values to specs. These functions throw Mistake.
#pragma once

#include "base/schema/section.hpp"

namespace edas::config {

NetworkSpec network_spec(const Section& network, const AgentCount& count, bool has_clock);
ClockSpec clock_spec(const Section& clock, const AgentCount& count);
/// What the clock needs of the graph's file.
LengthSpec length_spec(const Section& clock);

/// The value of a key in seconds, which needs a clock. It may stand in for a `twin` in rounds.
std::optional<double> seconds_of(const Section& key, bool has_clock, const Section& twin = {});

CaseSpec case_spec(const Value& experiment);

/// Some problems decide the start and the recording themselves, unless those are `written`. Marks
/// that in the spec, and takes the usual defaults out of `filled` again.
Value leave_open(const Value& written, Value filled, CaseSpec& spec);

}  // namespace edas::config
