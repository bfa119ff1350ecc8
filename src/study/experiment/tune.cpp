#include "study/experiment/tune.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/experiment/assign.hpp"
#include "study/experiment/case_spec.hpp"

namespace edas::config {
namespace {

constexpr double most_candidates = 1000;

double count_candidates(const std::vector<Axis>& axes) {
  double count = 1;
  for (const Axis& axis : axes) count *= static_cast<double>(axis.rows.size());
  return count;
}

/// A key of `stepsize` is for every algorithm whose stepsize has it, unless `tune` names that
/// algorithm's own.
bool applies_to(const std::string& key, const std::string& entry, const Value& experiment,
                const Words& tuned, const Rule& root) {
  if (!key.starts_with("stepsize")) return is_beneath(key, entry);
  if (std::ranges::count(tuned, dotted(entry, key)) > 0) return false;
  const Value own = value_at(experiment, dotted(entry, "stepsize"));
  const Value& stepsize = own.is_null() ? experiment["stepsize"] : own;
  const Rule& rule = *root.child("stepsize")->form_for(Value::Kind::object);
  const Type* type = rule.find_type(stepsize.is_number() ? "constant" : stepsize["type"].text());
  const Words steps = split(key, '.');
  const bool type_varies =
      std::ranges::count(tuned, "stepsize.type") + std::ranges::count(tuned, "stepsize") > 0;
  return type == nullptr || type_varies || steps.size() < 2 ||
         rule.find_field(steps[1], type) != nullptr;
}

void require_distinct_keys(const Draft& draft, Origin origin) {
  const Words tuned = swept_keys(draft.tune);
  for (const std::string& key : tuned) {
    if (std::ranges::count(tuned, key) > 1)
      throw Mistake(origin, "tune", key + " is tuned twice; keep one.");
    for (const std::string& swept : swept_keys(draft.sweep)) {
      if (swept == key || is_beneath(swept, key))
        throw Mistake(origin, "tune", swept + " is both tuned and swept; keep one.");
    }
  }
}

}  // namespace

TuningPlan::TuningPlan(const Value& experiment, const Draft& draft, const Rule& root)
    : root_(root), first_(experiment) {
  const std::size_t algorithms = experiment["algorithms"].items().size();
  if (draft.tune.empty() || algorithms == 0) return;
  const Origin origin = draft.tune.front().rows.front().front().origin();
  require_distinct_keys(draft, origin);
  const Words tuned = swept_keys(draft.tune);
  Words unused = tuned;
  for (std::size_t index = 0; index < algorithms; ++index) {
    const std::string entry = fmt::format("algorithms.{}", index);
    Share& share = shares_.emplace_back(Share{draft.tune});
    for (const std::string& key : tuned) {
      if (!applies_to(key, entry, experiment, tuned, root)) stop_sweeping(share.axes, key);
    }
    if (count_candidates(share.axes) > most_candidates) {
      throw Mistake(
          origin, "tune",
          fmt::format("it gives {} {} candidates, and the limit is {}. Use shorter lists.", entry,
                      count_candidates(share.axes), most_candidates));
    }
    share.written_keys = swept_keys(share.axes);
    for (Axis& axis : share.axes) {
      for (std::string& key : axis.keys) {
        std::erase(unused, key);
        if (!is_beneath(key, entry)) key = dotted(entry, key);
      }
    }
    first_ = case_of({first_, share.axes}, root, 0);
  }
  if (!unused.empty()) {
    throw Mistake(
        origin, "tune",
        fmt::format("no algorithm has the key {}. Check its number, or the type of the stepsize.",
                    unused.front()));
  }
  const auto has_its_own = [](const Value& algorithm) { return algorithm.has("stepsize"); };
  if (std::ranges::all_of(first_["algorithms"].items(), has_its_own))
    first_ = first_.with("stepsize", {});
}

void TuningPlan::add_candidates(CaseSpec& spec) const {
  for (std::size_t index = 0; index < shares_.size(); ++index) {
    const Share& share = shares_[index];
    const auto count = static_cast<std::size_t>(count_candidates(share.axes));
    for (std::size_t number = 0; !share.axes.empty() && number < count; ++number) {
      const Value experiment = checked(case_of({first_, share.axes}, root_, number), root_);
      const auto algorithm =
          std::make_shared<AlgorithmSpec>(case_spec(experiment).algorithms[index]);
      algorithm->label = spec.algorithms[index].label;
      Candidate candidate{.algorithm = algorithm};
      for (std::size_t key = 0; const Value& value : swept_values(share.axes, number)) {
        candidate.values.push_back(
            {share.written_keys[key], as_utf8(to_json(value)), edge_of(share, key, value)});
        ++key;
      }
      spec.algorithms[index].candidates.push_back(std::move(candidate));
    }
  }
}

int TuningPlan::edge_of(const Share& share, std::size_t key, const Value& value) const {
  std::vector<double> tried;
  for (const Axis& axis : share.axes) {
    if (key < axis.keys.size()) {
      const Rule* range =
          rule_at(root_, axis.keys[key], no_origin, first_).form_for(Value::Kind::number);
      for (const Value::Items& row : axis.rows) {
        if (row[key].is_number()) tried.push_back(row[key].number());
      }
      if (range == nullptr || !value.is_number()) return 0;
      const auto [least, greatest] = std::ranges::minmax(tried);
      if (least == greatest || value.number() == range->min || value.number() == range->max)
        return 0;
      return value.number() == least ? -1 : value.number() == greatest ? 1 : 0;
    }
    key -= axis.keys.size();
  }
  return 0;
}

}  // namespace edas::config
