#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace edas {

/// The integer that is the whole of `text`, also when it is written like 7.0 or 7e0.
std::optional<std::int64_t> integer_in(std::string_view text);

/// Numbers a file's nodes from 0, in the order in which they first appear.
class NodeNames {
 public:
  /// The file's size bounds the table that finds small integers without hashing.
  explicit NodeNames(std::size_t file_bytes) : table_limit_(file_bytes / 4) {}

  /// The node's number, which is new if the name is.
  std::uint32_t add(std::string_view name);
  std::optional<std::uint32_t> find(std::string_view name) const;

  std::size_t size() const { return names_.size(); }
  std::vector<std::string> release() { return std::move(names_); }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::optional<std::size_t> table_slot(std::string_view name) const;

  std::size_t table_limit_;
  std::vector<std::uint32_t> table_;  ///< a node's number plus 1, or 0
  std::unordered_map<std::string, std::uint32_t, Hash, std::equal_to<>> others_;
  std::vector<std::string> names_;
};

}  // namespace edas
