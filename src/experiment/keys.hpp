#pragma once

#include "schema/rule.hpp"

namespace edas::config {

/// The whole file but its sweep, with the algorithms and problems registered so far.
Rule experiment_rule();

/// `value` with its defaults filled in and its keys in the declared order. Throws Mistake.
Value checked(const Value& value, const Rule& rule);

/// Why `name` is no key of an object of `type` (null when unknown), and what to write instead.
std::string explain_unknown_key(const std::string& name, const Rule& object, const Type* type,
                                const Rule& root);

/// Completes "it must be ...".
std::string expectation(const Rule& rule);

}  // namespace edas::config
