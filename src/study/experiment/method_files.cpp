#include "study/experiment/method_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/schema/declare.hpp"
#include "base/schema/section.hpp"
#include "edas/error.hpp"
#include "parts/algorithms/written.hpp"
#include "study/experiment/json_file.hpp"

namespace edas::config {
namespace {

Value with_lines_after(Origin start, const Value& value) {
  Value::Items items;
  for (const Value& item : value.items()) items.push_back(with_lines_after(start, item));
  Value::Members members;
  for (const auto& [name, member] : value.members())
    members.emplace_back(name, with_lines_after(start, member));
  return (value.is_list()     ? Value::list(std::move(items))
          : value.is_object() ? Value::object(std::move(members))
                              : value)
      .from(start + value.origin());
}

/// A null stays among the members, for the check to refuse.
Value overlaid(const Value& under, const Value& over) {
  Value::Members members = under.members();
  for (const auto& member : over.members()) {
    const auto same = std::ranges::find(members, member.first, &Value::Members::value_type::first);
    if (same == members.end()) {
      members.push_back(member);
    } else {
      *same = member;
    }
  }
  return Value::object(std::move(members)).from(over.origin());
}

/// The "algorithms.2" of a key that lies beneath an entry; else empty.
std::string entry_above(const std::string& key) {
  const Words steps = split(key, '.');
  return steps.size() > 2 && steps[0] == "algorithms" ? dotted(steps[0], steps[1]) : "";
}

}  // namespace

/// A registered algorithm may have an option of that name, which wins.
bool MethodFiles::takes_file(const Value& entry) const {
  const Type* type = entry_rule_.find_type(type_of(entry));
  return entry_rule_.find_field("file", type)->need == Field::Need::supplies;
}

const Value& MethodFiles::content_of(const Value& file, const std::string& key) {
  if (file.text().empty() || file.text().find('\0') != std::string::npos)
    throw Mistake(file.origin(), key,
                  fmt::format("it must be the path of a file, not {}.", shown(file)));
  const std::string path = with_absolute_paths(file, declare::path(), base_).text();
  if (const auto known = contents_.find(path); known != contents_.end()) return known->second;

  const auto start = static_cast<Origin>(limits::file_bytes + bytes_read_ + paths_.size() + 1);
  std::string text;
  try {
    const std::string bytes = read_up_to_limit(path, "method's file");
    if ((bytes_read_ += bytes.size()) > limits::file_bytes) {
      throw InputError(
          fmt::format("the methods' files may have at most {} MB in all. Check that "
                      "{} is the right file.",
                      limits::file_bytes >> 20, path));
    }
    text = decode(bytes, path);
  } catch (const InputError& error) {
    throw Mistake(file.origin(), key, error.what());
  }
  paths_[start] = path;
  Value content;
  try {
    if (text.find_first_not_of(" \t\n") != text.npos) content = read_json(text);
  } catch (const Mistake& mistake) {
    throw Mistake(start + mistake.origin, "", mistake.what());
  }
  if (!content.is_object() || content.has("algorithms")) {
    throw Mistake(file.origin(), key,
                  fmt::format("{} {}. It must hold one entry of algorithms, as \"edas show dsgt "
                              "--json\" prints one.",
                              path,
                              content.is_null()     ? "is empty"
                              : content.is_object() ? "is a whole experiment"
                                                    : "holds " + shown(content)));
  }
  content = with_lines_after(start, content).with(built_in_key, {});
  if (names_file(content)) {
    throw Mistake(content["file"].origin(), key,
                  "a method's file cannot name another. Copy that one's keys into it.");
  }
  if (!content.has("label") && type_of(content) == "recurrence") {
    const Value stem = as_utf8(std::filesystem::path(path).stem().string());
    content = content.with("label", stem.from(file.origin()));
  }
  return contents_[path] = content;
}

Value MethodFiles::whole_entry(const Value& entry, const std::string& key) {
  if (!names_file(entry)) return entry;
  const Value& content = content_of(entry["file"], dotted(key, "file"));
  Value beside = entry.with("file", {});
  const Type* type = entry_rule_.find_type(type_of(content));
  for (const auto& [name, value] : beside.members()) {
    if (!content["parameters"].has(name) || entry_rule_.find_field(name, type) != nullptr) continue;
    throw Mistake(
        value.origin(), dotted(key, name),
        fmt::format("this is among the file's parameters, so its key is {}.parameters.{}.", key,
                    name));
  }
  if (beside["parameters"].is_object())
    beside = beside.with("parameters", overlaid(content["parameters"], beside["parameters"]));
  return overlaid(content, beside);
}

Value MethodFiles::whole_entries(const Value& list, const std::string& key) {
  if (!list.is_list()) return list;
  Value::Items entries;
  for (const Value& entry : list.items())
    entries.push_back(whole_entry(entry, dotted(key, std::to_string(entries.size()))));
  return Value::list(std::move(entries)).from(list.origin());
}

void MethodFiles::sweep_whole_entry(const std::string& entry_key, Draft& draft) {
  const std::string key = dotted(entry_key, "file");
  const Words swept = swept_keys(draft.sweep);
  // A bare name has no members, so the file takes its place.
  const Value entry = value_at(draft.base, entry_key);
  if (!takes_file(entry)) return;
  for (Axis& axis : draft.sweep) {
    const auto column = std::ranges::find(axis.keys, key) - axis.keys.begin();
    if (column == std::ssize(axis.keys)) continue;
    if (std::ranges::count(swept, entry_key) + std::ranges::count(swept, "algorithms") > 0) {
      throw Mistake(axis.rows[0][column].origin(), "sweep",
                    fmt::format(R"({} is swept, and so is its entry. Sweep only the entries, each )"
                                R"(as {{"file": "..."}}.)",
                                key));
    }
    axis.keys[column] = entry_key;
    for (Value::Items& row : axis.rows)
      row[column] = entry.with("file", row[column]).from(row[column].origin());
    draft.base = assigned(draft.base, root_, entry_key, axis.rows[0][column]);
  }
}

Draft MethodFiles::read_into(Draft draft) {
  for (const Axis& axis : draft.tune) {
    for (const std::string& key : axis.keys) {
      const std::string entry = entry_above(key);
      if (key != dotted(entry, "file") || !takes_file(value_at(draft.base, entry))) continue;
      throw Mistake(axis.rows[0][0].origin(), "tune",
                    key + " cannot be tuned. Give each file an entry of algorithms, or sweep it.");
    }
  }
  for (const std::string& key : swept_keys(draft.sweep)) {
    if (key == dotted(entry_above(key), "file")) sweep_whole_entry(entry_above(key), draft);
  }
  if (draft.base.has("algorithms"))
    draft.base =
        draft.base.with("algorithms", whole_entries(draft.base["algorithms"], "algorithms"));
  for (Axis& axis : draft.sweep) {
    for (std::size_t column = 0; const std::string& key : axis.keys) {
      const bool is_entry = is_beneath(key, "algorithms") && entry_above(key).empty();
      for (Value::Items& row : axis.rows) {
        if (key == "algorithms") row[column] = whole_entries(row[column], key);
        if (is_entry) row[column] = whole_entry(row[column], key);
      }
      ++column;
    }
  }
  return draft;
}

void MethodFiles::prepare_to_set(const std::string& key, const Value& value, Draft& draft) {
  const std::string entry = entry_above(key);
  if (entry.empty()) return;
  const Words steps = split(key, '.');
  if (steps[2] == "file") {
    // An earlier file's keys may stand in the entry by now, and would take precedence.
    if (!contents_.empty() && takes_file(value_at(draft.base, entry))) {
      throw Mistake(command_line, key,
                    "give this before the settings that change a part of a method's file.");
    }
    if (const Value name = value_at(draft.base, entry);
        name.is_text() && takes_file(name) && !value.is_null())
      draft.base = assigned(draft.base, root_, entry, Value::object().from(command_line));
    return;
  }
  const std::size_t whole_key_steps = steps[2] == "parameters" ? 4 : 3;
  if (steps.size() <= whole_key_steps && !value.is_null()) return;
  const Words swept = swept_keys(draft.sweep);
  const auto holds_entry = [&](const std::string& other) {
    return other == dotted(entry, "file") || is_beneath(key, other);
  };
  if (std::ranges::any_of(swept, holds_entry)) {
    draft = read_into(std::move(draft));
  } else if (names_file(value_at(draft.base, entry))) {
    draft.base =
        assigned(draft.base, root_, entry, whole_entry(value_at(draft.base, entry), entry));
  }
}

std::optional<std::string> MethodFiles::place_of(Origin origin) const {
  const auto after = paths_.upper_bound(origin);
  if (after == paths_.begin()) return std::nullopt;
  const auto& [start, path] = *std::prev(after);
  return origin == start ? path : fmt::format("{}, line {}", path, origin - start);
}

}  // namespace edas::config
