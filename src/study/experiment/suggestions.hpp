// What a user probably meant by an unknown name. Meaning comes before spelling: "runs" is closer to
// "rounds" in its letters, but stands for "trials".
#pragma once

#include <string>

#include "base/schema/rule.hpp"

namespace edas::config {

/// " Did you mean "a" or "b"?", or nothing when there is no guess.
std::string did_you_mean(const Words& guesses);

/// The nearest candidate, or none.
Words spelt_like(const std::string& word, const Words& candidates);
Words types_meant(const std::string& word, const std::vector<Type>& types);
/// The dotted keys, anywhere in the experiment, that have this name or else this meaning.
Words keys_meant(const std::string& word, const Rule& root);

/// "type", where the object has one, and then the names of `fields`.
Words key_names(const Rule& object, const std::vector<const Field*>& fields);

/// Why `object`, of `type` (which may be null), has no key `name`, and what it has instead.
std::string explain_unknown_key(const std::string& name, const Rule& object, const Type* type,
                                const Rule& root);

}  // namespace edas::config
