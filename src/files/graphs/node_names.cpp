#include "files/graphs/node_names.hpp"

#include <charconv>
#include <cmath>

#include "base/support/memory.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

template <typename Integer>
std::optional<Integer> digits_in(std::string_view text) {
  Integer value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace

std::optional<std::int64_t> integer_in(std::string_view text) {
  if (const auto exact = digits_in<std::int64_t>(text)) return exact;
  if (text.ends_with(".000")) return std::nullopt;  // 1.000 may be a thousand
  const std::optional<double> value = parse_number(text);
  if (!value || std::abs(*value) >= 0x1p53 || *value != std::floor(*value)) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::optional<std::size_t> NodeNames::table_slot(std::string_view name) const {
  if (name.size() > 1 && name[0] == '0') return std::nullopt;
  const auto value = digits_in<std::size_t>(name);
  return value && *value < table_limit_ ? value : std::nullopt;
}

std::optional<std::uint32_t> NodeNames::find(std::string_view name) const {
  if (const auto slot = table_slot(name)) {
    if (*slot >= table_.size() || table_[*slot] == 0) return std::nullopt;
    return table_[*slot] - 1;
  }
  const auto found = others_.find(name);
  if (found == others_.end()) return std::nullopt;
  return found->second;
}

std::uint32_t NodeNames::add(std::string_view name) {
  if (const auto known = find(name)) return *known;
  if (names_.size() == names_.capacity()) {
    // Enough for twice as many names as now, in the list and the hash table.
    require_memory(256 * static_cast<double>(names_.size()), "graph.path: holding the nodes' names",
                   "Use a smaller graph.");
  }
  const auto node = static_cast<std::uint32_t>(names_.size());
  names_.emplace_back(name);
  if (const auto slot = table_slot(name)) {
    if (*slot >= table_.size()) table_.resize(*slot + 1);
    table_[*slot] = node + 1;
  } else {
    others_.emplace(name, node);
  }
  return node;
}

}  // namespace edas
