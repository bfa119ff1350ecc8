#include "study/experiment/setting.hpp"

#include <algorithm>

#include "study/experiment/assign.hpp"

namespace edas::config {
namespace {

std::optional<Value> try_json(const std::string& text) {
  try {
    return read_json(text, command_line);
  } catch (const Mistake&) {
    return {};
  }
}

Value json_or_word(const std::string& text) {
  // What follows a slash would be lost as a comment: "2024//a.csv" is no number.
  const bool word = text.find('/') != text.npos && text.find_first_of("\"[{") != 0;
  return (word ? std::nullopt : try_json(text)).value_or(Value(text).from(command_line));
}

/// Reads the text as the kind of value that the key takes. The shell strips the quotes from
/// ["edas","dsgd"], so a list may be bare words too.
Value read_value(const std::string& key, const std::string& text, const Rule& rule) {
  const auto takes = [&](Value::Kind kind) { return rule.form_for(kind) != nullptr; };
  Value value = json_or_word(text);
  if (value.is_null()) return value;
  if (rule.kind == Rule::Kind::text || rule.kind == Rule::Kind::path) {
    return value.is_text() ? value : Value(text).from(command_line);
  }
  const bool bare = value.is_text() && value.text() == text;
  const bool bracketed = text.starts_with('[') && text.ends_with(']');
  const std::string inside = bracketed ? text.substr(1, text.size() - 2) : text;
  if (bare && inside.find_first_of("[{") != inside.npos) {
    try {
      read_json(text, command_line);
    } catch (const Mistake& mistake) {
      throw Mistake(
          command_line, key,
          std::string(mistake.what()) + ". In a shell, put the setting in single quotes.");
    }
  }
  // Without brackets, "0,5" for a key that takes a number might be a decimal comma.
  const bool list_meant = bracketed ? bare : rule.kind == Rule::Kind::list && !value.is_list();
  if (!list_meant || !takes(Value::Kind::list)) return value;
  if (!bare) return Value::list({value}).from(command_line);
  Value::Items items;
  for (const std::string& piece : split(inside, ',')) items.push_back(json_or_word(piece));
  return Value::list(std::move(items)).from(command_line);
}

void set_axis(const std::string& section, std::vector<Axis>& sweep, const Rule& root,
              const std::string& keys, const std::string& text) {
  const Value values = read_value(dotted(section, keys), text, {.kind = Rule::Kind::list});
  const Axis axis =
      values.is_null() ? Axis{split(keys, ',')} : read_axis(section, keys, values, root);
  const auto same = std::ranges::find(sweep, axis.keys, &Axis::keys);
  if (same != sweep.end() && !values.is_null()) {
    *same = axis;
    return;
  }
  for (const std::string& key : axis.keys) {
    rule_at(root, key, command_line);
    stop_sweeping(sweep, key);
  }
  if (!values.is_null()) sweep.push_back(axis);
}

/// Whether setting `key` leaves nothing for the sweep over `swept` to vary.
bool overrides(const std::string& key, const Value& value, const std::string& swept) {
  if (!is_beneath(swept, key)) return swept == key;
  return !value.is_object() || !value_at(value, swept.substr(key.size() + 1)).is_null();
}

void set_key(Draft& draft, const Rule& root, const std::string& key, const Value& value) {
  for (std::vector<Axis>* axes : {&draft.sweep, &draft.tune}) {
    for (const std::string& swept : swept_keys(*axes)) {
      if (overrides(key, value, swept)) stop_sweeping(*axes, swept);
    }
  }
  bool within_swept_value = false;
  for (Axis& axis : draft.sweep) {
    for (std::size_t i = 0; i < axis.keys.size(); ++i) {
      const std::string& swept = axis.keys[i];
      if (!is_beneath(key, swept)) continue;
      within_swept_value = true;
      for (Value::Items& row : axis.rows) {
        const Value one_case = assigned(draft.base, root, swept, row[i]);
        row[i] = value_at(assigned(one_case, root, key, value), swept);
      }
    }
  }
  if (!within_swept_value) draft.base = assigned(draft.base, root, key, value);
}

/// algorithms[0].gain is another spelling of algorithms.0.gain.
std::string plain_key(std::string key) {
  std::ranges::replace(key, '[', '.');
  std::erase_if(key, [](char c) { return c == ']' || c == ' '; });
  return key;
}

}  // namespace

void apply_setting(Draft& draft, const Rule& root, MethodFiles& files, const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == setting.npos || equals == 0) {
    throw Mistake(command_line, shortened(setting), "write KEY=VALUE, as in graph.nodes=40.");
  }
  const std::string key = plain_key(setting.substr(0, equals));
  const std::string text = setting.substr(equals + 1);
  if (!try_json(to_json(setting))) {
    throw Mistake(command_line, shortened(key), "the setting is not UTF-8 text.");
  }
  const std::string section = key.substr(0, key.find('.'));
  std::vector<Axis>* axes = section == "sweep"  ? &draft.sweep
                            : section == "tune" ? &draft.tune
                                                : nullptr;
  if (axes == nullptr) {
    const Value value = read_value(key, text, rule_at(root, key, command_line, draft.base));
    files.prepare_to_set(key, value, draft);
    set_key(draft, root, key, value);
  } else if (key == section) {
    *axes = read_sweep(section, read_value(key, text, Rule()), root);
  } else {
    set_axis(section, *axes, root, key.substr(section.size() + 1), text);
  }
}

}  // namespace edas::config
