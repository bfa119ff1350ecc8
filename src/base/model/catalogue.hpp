#pragma once

#include <algorithm>
#include <list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

/// The table of one kind of thing, such as algorithms or stepsizes. The schema, validation,
/// `edas list` and `edas show` read these tables, and no other code knows an entry by its name.
///
/// An entry has a `name`, and may have `aliases`.
template <class Entry>
class Catalogue {
 public:
  Catalogue(std::initializer_list<Entry> builtin) : entries_(builtin) {}
  explicit Catalogue(const std::vector<Entry>& builtin)
      : entries_(builtin.begin(), builtin.end()) {}

  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }
  std::size_t size() const { return entries_.size(); }
  /// Grows with every change.
  std::size_t revision() const { return revision_; }

  void swap(Catalogue& other) noexcept {
    entries_.swap(other.entries_);
    users_names_.swap(other.users_names_);
    ++revision_;
    ++other.revision_;
  }

  /// By name or alias; null when there is none.
  const Entry* find(std::string_view name) const {
    for (const Entry& entry : entries_) {
      for (const std::string& known : names_of(entry)) {
        if (known == name) return &entry;
      }
    }
    return nullptr;
  }

  /// For a name that has been checked.
  const Entry& operator[](std::string_view name) const {
    if (const Entry* entry = find(name)) return *entry;
    throw std::out_of_range("no table entry is called \"" + std::string(name) + "\"");
  }

  /// Adds a user's entry. It takes its names from any built-in entry that has them, so that a
  /// program keeps working when a later release ships something of the same name. Throws
  /// std::invalid_argument, which names the `caller`, for a name that the user has taken already.
  void add(Entry entry, const std::string& caller) {
    const std::vector<std::string> names = names_of(entry);
    const auto taken = std::ranges::find_if(names, [&](const std::string& name) {
      return name.empty() || std::ranges::count(users_names_, name) > 0;
    });
    if (taken != names.end()) {
      throw std::invalid_argument(caller + ": the name \"" + *taken + "\" is not free");
    }
    for (const std::string& name : names) {
      for (Entry& other : entries_) give_up(other, name);
      entries_.remove_if([](const Entry& other) { return other.name.empty(); });
      users_names_.push_back(name);
    }
    entries_.push_back(std::move(entry));
    ++revision_;
  }

 private:
  static constexpr bool has_aliases = requires(Entry entry) { entry.aliases; };

  static std::vector<std::string> names_of(const Entry& entry) {
    std::vector<std::string> names{entry.name};
    if constexpr (has_aliases)
      names.insert(names.end(), entry.aliases.begin(), entry.aliases.end());
    return names;
  }

  /// An entry goes on under its next name, and is left nameless when it has no other.
  static void give_up(Entry& entry, const std::string& name) {
    std::vector<std::string> names = names_of(entry);
    std::erase(names, name);
    if (names.empty()) names.emplace_back();
    entry.name = names.front();
    if constexpr (has_aliases) entry.aliases.assign(names.begin() + 1, names.end());
  }

  std::list<Entry> entries_;
  std::vector<std::string> users_names_;
  std::size_t revision_ = 0;
};

}  // namespace edas
