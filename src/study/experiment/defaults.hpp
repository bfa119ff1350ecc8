// Writes defaults into a swept experiment without changing any of its cases.
#pragma once

#include "base/schema/value.hpp"
#include "base/schema/wording.hpp"

namespace edas::config {

/// `a`, with null wherever `b` differs.
Value agreement(const Value& a, const Value& b);

/// `written`, plus what all its checked cases agree on, other than at the swept keys.
Value with_defaults(const Value& written, const Value& agreed, const Words& swept_keys);

}  // namespace edas::config
