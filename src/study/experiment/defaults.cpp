#include "study/experiment/defaults.hpp"

#include <algorithm>

namespace edas::config {
namespace {

/// Only a table by agent number is this large, and looking up each of its keys would be quadratic.
bool is_table(const Value& value) { return value.members().size() > 100; }

Value fill(const Value& written, const Value& agreed, const std::string& key, const Words& swept);

Value fill_object(const Value& written, const Value& agreed, const std::string& key,
                  const Words& swept) {
  Value::Members members;
  for (const auto& [name, member] : agreed.members()) {
    Value filled = fill(written[name], member, dotted(key, name), swept);
    if (!filled.is_null()) members.emplace_back(name, std::move(filled));
  }
  Value object = Value::object(std::move(members));
  for (const auto& [name, member] : written.members()) {
    if (!object.has(name)) object = object.with(name, member);
  }
  return object;
}

Value fill(const Value& written, const Value& agreed, const std::string& key, const Words& swept) {
  if (agreed.is_null() || is_table(written) || std::ranges::count(swept, key) > 0) return written;
  const bool leads_to_swept_key =
      std::ranges::any_of(swept, [&](const std::string& other) { return is_beneath(other, key); });

  if (agreed.is_list() && agreed.items().size() == written.items().size() && written.is_list()) {
    if (agreed == written) return written;
    Value::Items items;
    for (std::size_t i = 0; i < agreed.items().size(); ++i) {
      items.push_back(
          fill(written.items()[i], agreed.items()[i], dotted(key, std::to_string(i)), swept));
    }
    return Value::list(std::move(items));
  }
  if (!agreed.is_object()) return written.is_null() && !leads_to_swept_key ? agreed : written;
  if (written.is_object()) return fill_object(written, agreed, key, swept);
  if (written.is_text()) {
    const Value object = fill_object(Value::object({{"type", written}}), agreed, key, swept);
    return object.members().size() > 1 ? object : written;
  }
  // What the sweep builds from a shorthand, or from the stepsize it inherits, is left to the sweep.
  const bool typed = !agreed.members().empty() && agreed.members().front().first == "type";
  if (!written.is_null() || (leads_to_swept_key && typed)) return written;
  const Value object = fill_object(Value::object(), agreed, key, swept);
  return object.members().empty() ? written : object;
}

}  // namespace

Value agreement(const Value& a, const Value& b) {
  if (a == b) return a;
  if (a.is_object() && b.is_object() && !is_table(a) && !is_table(b)) {
    Value::Members members;
    for (const auto& [name, member] : a.members()) {
      members.emplace_back(name, agreement(member, b[name]));
    }
    return Value::object(std::move(members));
  }
  if (a.is_list() && b.is_list() && a.items().size() == b.items().size()) {
    Value::Items items;
    for (std::size_t i = 0; i < a.items().size(); ++i) {
      items.push_back(agreement(a.items()[i], b.items()[i]));
    }
    return Value::list(std::move(items));
  }
  return {};
}

Value with_defaults(const Value& written, const Value& agreed, const Words& swept_keys) {
  return fill(written, agreed, "", swept_keys);
}

}  // namespace edas::config
