#pragma once

#include "base/schema/rule.hpp"

namespace edas::config {

constexpr const char* tune_description =
    "Dotted keys, each with candidates. Every algorithm gets those that suit it best.";

/// The whole file but its sweep, with the algorithms and problems registered so far.
Rule experiment_rule();
Rule network_rule();
Rule clock_rule();
Rule seconds_rule();

/// `value` with its defaults filled in and its keys in the declared order. Throws Mistake.
Value checked(const Value& value, const Rule& rule);

/// Completes "it must be ...".
std::string expectation(const Rule& rule);

}  // namespace edas::config
