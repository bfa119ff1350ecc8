#include "study/experiment/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/schema/limits.hpp"
#include "study/experiment/assign.hpp"

namespace edas::config {
namespace {

std::string joined(const Words& words, char separator) {
  std::string text;
  for (const std::string& word : words) text += word + separator;
  text.pop_back();
  return text;
}

Origin origin_of(const Axis& axis) { return axis.rows.front().front().origin(); }

void check_swept_key(const std::string& section, const std::string& key, const Rule& root,
                     Origin origin) {
  const Words steps = split(key, '.');
  if (section == "tune" && !key.starts_with("stepsize") &&
      !(steps.size() > 2 && steps[0] == "algorithms")) {
    throw Mistake(
        origin, section,
        fmt::format("{} cannot be tuned, since the algorithms of a case share all but their "
                    "stepsizes and options. Tune a key such as stepsize.value or "
                    "algorithms.0.momentum, or move this one to sweep.",
                    shortened(key)));
  }
  if (key == "name" || key == "description" || key == "$schema" || key == "sweep" ||
      key == "tune" || is_beneath(key, "tune")) {
    throw Mistake(origin, section, key + " belongs to the whole experiment and cannot be swept.");
  }
  try {
    rule_at(root, key, origin);
  } catch (const Mistake& mistake) {
    throw Mistake(origin, section, mistake.what());
  }
}

/// For a message about the form of the section.
std::string_view example_of(const std::string& section) {
  return section == "tune" ? R"({"stepsize.value": [0.01, 0.1]})" : R"({"graph.nodes": [10, 20]})";
}

/// The distinct texts that a swept key takes.
Words texts_of(const std::vector<Axis>& sweep, const std::string& key, const Rule& object) {
  Words texts;
  for (const Axis& axis : sweep) {
    const auto column = std::ranges::find(axis.keys, key);
    if (column == axis.keys.end()) continue;
    for (const Value::Items& row : axis.rows) {
      const std::string& text = row[column - axis.keys.begin()].text();
      if (std::ranges::count(texts, text) == 0 && object.find_type(text) != nullptr) {
        texts.push_back(text);
      }
    }
  }
  return texts;
}

}  // namespace

Axis read_axis(const std::string& section, const std::string& keys, const Value& values,
               const Rule& root) {
  const std::string place = dotted(section, shortened(keys));
  Axis axis;
  if (values.items().empty()) {
    throw Mistake(
        values.origin(), place,
        fmt::format(R"(it must be a list of the values to try, not {}. A {} looks like {}.)",
                    shown(values), section, example_of(section)));
  }
  for (const std::string& key : split(keys, ',')) {
    axis.keys.push_back(joined(split(key, '.'), '.'));
    check_swept_key(section, axis.keys.back(), root, values.origin());
  }
  if (values.items().size() > limits::cases) {
    throw Mistake(values.origin(), place,
                  fmt::format("it has {} values, and the limit is {} cases. Split the experiment.",
                              values.items().size(), limits::cases));
  }
  for (const Value& row : values.items()) {
    if (axis.keys.size() > 1 && row.items().size() != axis.keys.size()) {
      throw Mistake(row.origin(), place,
                    fmt::format("each entry must be a list of {} values, one per key, not {}.",
                                axis.keys.size(), shown(row)));
    }
    axis.rows.push_back(axis.keys.size() > 1 ? row.items() : Value::Items{row});
  }
  return axis;
}

std::vector<Axis> read_sweep(const std::string& section, const Value& sweep, const Rule& root) {
  const bool null_in_file = sweep.is_null() && sweep.origin() > 0;
  if (null_in_file || (!sweep.is_null() && !sweep.is_object())) {
    throw Mistake(
        sweep.origin(), section,
        fmt::format("it must be an object like {}, not {}.", example_of(section), shown(sweep)));
  }
  std::vector<Axis> axes;
  std::size_t keys = 0;
  for (const auto& [name, values] : sweep.members()) {
    axes.push_back(read_axis(section, name, values, root));
    keys += axes.back().keys.size();
    if (keys > limits::swept_keys) {
      throw Mistake(values.origin(), section,
                    fmt::format("it has more than {} keys. Sweep whole objects or lists instead.",
                                limits::swept_keys));
    }
  }
  return axes;
}

void stop_sweeping(std::vector<Axis>& sweep, const std::string& key) {
  for (Axis& axis : sweep) {
    const auto column = std::ranges::find(axis.keys, key) - axis.keys.begin();
    if (column == std::ssize(axis.keys)) continue;
    axis.keys.erase(axis.keys.begin() + column);
    std::set<std::string> seen;
    std::vector<Value::Items> distinct;
    for (Value::Items& row : axis.rows) {
      row.erase(row.begin() + column);
      if (seen.insert(to_json(Value::list(row))).second) distinct.push_back(row);
    }
    axis.rows = std::move(distinct);
  }
  std::erase_if(sweep, [](const Axis& axis) { return axis.keys.empty(); });
}

std::size_t count_cases(const Draft& draft) {
  const Words keys = swept_keys(draft.sweep);
  double cases = 1;
  auto mean_weight = static_cast<double>(draft.base.weight());
  for (const Axis& axis : draft.sweep) {
    for (const std::string& key : axis.keys) {
      if (std::ranges::count(keys, key) > 1) {
        throw Mistake(origin_of(axis), "sweep", key + " is swept twice; keep one.");
      }
    }
    const auto rows = static_cast<double>(axis.rows.size());
    cases *= rows;
    for (const Value::Items& row : axis.rows) {
      for (const Value& value : row) mean_weight += static_cast<double>(value.weight()) / rows;
    }
  }
  if (cases > limits::cases) {
    throw Mistake(origin_of(draft.sweep.back()), "sweep",
                  fmt::format("it makes {} cases, and the limit is {}. Split the experiment, or "
                              "join keys with commas so that they vary together.",
                              cases, limits::cases));
  }
  if (cases > 1 && cases * mean_weight > limits::values_in_all_cases) {
    throw Mistake(origin_of(draft.sweep.back()), "sweep",
                  fmt::format("{} cases of {:.0f} values each exceed the limit of {} in all. Keep "
                              "a large graph or matrix in a file of its own, named by graph.path, "
                              "or split the experiment.",
                              cases, mean_weight, limits::values_in_all_cases));
  }
  return static_cast<std::size_t>(cases);
}

Value sweep_as_value(const std::vector<Axis>& sweep) {
  if (sweep.empty()) return {};
  Value::Members members;
  for (const Axis& axis : sweep) {
    Value::Items rows;
    for (const Value::Items& row : axis.rows) {
      rows.push_back(row.size() == 1 ? row.front() : Value::list(row));
    }
    members.emplace_back(joined(axis.keys, ','), Value::list(std::move(rows)));
  }
  return Value::object(std::move(members));
}

Words swept_keys(const std::vector<Axis>& sweep) {
  Words keys;
  for (const Axis& axis : sweep) keys.insert(keys.end(), axis.keys.begin(), axis.keys.end());
  return keys;
}

Value::Items swept_values(const std::vector<Axis>& sweep, std::size_t case_index) {
  Value::Items values;
  for (auto axis = sweep.rbegin(); axis != sweep.rend(); ++axis) {
    const Value::Items& row = axis->rows[case_index % axis->rows.size()];
    values.insert(values.begin(), row.begin(), row.end());
    case_index /= axis->rows.size();
  }
  return values;
}

Value case_of(const Draft& draft, const Rule& root, std::size_t case_index) {
  const Words keys = swept_keys(draft.sweep);
  const Value::Items values = swept_values(draft.sweep, case_index);

  // Whole objects go first and then types, so that no swept value overwrites another.
  std::vector<std::size_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    return 2 * std::ranges::count(keys[i], '.') - (keys[i].ends_with(".type") ? 1 : 0);
  });

  Value experiment = draft.base;
  for (const std::size_t i : order) {
    const std::string& key = keys[i];
    const std::size_t dot = key.rfind('.');
    if (values[i].is_null() && as_index(key.substr(dot + 1)) &&
        value_at(experiment, key.substr(0, dot)).is_list()) {
      throw Mistake(values[i].origin(), key,
                    "null would renumber the entries of the list. Sweep the whole list instead.");
    }
    Words types;
    if (key.ends_with(".type")) {
      const std::string section = key.substr(0, dot);
      const Rule& owner = rule_at(root, section, no_origin);
      types = texts_of(draft.sweep, key, *owner.form_for(Value::Kind::object));
    }
    experiment = assigned(experiment, root, key, values[i], types);
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!values[i].is_null() && value_at(experiment, keys[i]).is_null()) {
      throw Mistake(values[i].origin(), keys[i], "another swept key excludes it; keep one.");
    }
  }
  return experiment;
}

Draft with_absolute_paths(Draft draft, const Rule& root, const PathBase& base) {
  draft.base = with_absolute_paths(draft.base, root, base);
  for (Axis& axis : draft.sweep) {
    for (std::size_t i = 0; i < axis.keys.size(); ++i) {
      const Rule& rule = rule_at(root, axis.keys[i], no_origin);
      for (Value::Items& row : axis.rows) row[i] = with_absolute_paths(row[i], rule, base);
    }
  }
  return draft;
}

}  // namespace edas::config
