// Groups a sweep's cases that differ only in size, and fits their transient times.
#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "results/analysis/analysis.hpp"
#include "results/analysis/scaling_fit.hpp"

namespace edas {
namespace {

constexpr std::array<std::string_view, 5> size_keys{"graph.nodes", "graph.rows", "graph.cols",
                                                    "graph.path", "graph"};

std::size_t distinct_pairs(const Experiment& experiment, std::size_t first, std::size_t second) {
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (const ExperimentCase& item : experiment.cases) {
    pairs.emplace(item.parameters[first], item.parameters[second]);
  }
  return pairs.size();
}

/// The size keys, and those joined with one: some pairs of their values never occur.
std::vector<bool> keys_that_follow_size(const Experiment& experiment) {
  const std::size_t keys = experiment.swept_keys.size();
  std::vector<bool> follows(keys);
  for (std::size_t size = 0; size < keys; ++size) {
    if (std::ranges::count(size_keys, experiment.swept_keys[size]) == 0) continue;
    follows[size] = true;
    const std::size_t sizes = distinct_pairs(experiment, size, size);
    for (std::size_t key = 0; key < keys; ++key) {
      if (distinct_pairs(experiment, size, key) < sizes * distinct_pairs(experiment, key, key)) {
        follows[key] = true;
      }
    }
  }
  return follows;
}

/// Equal for cases that belong in one fit. Rings and grids never do, even when swept with the size.
std::vector<std::string> family_of(const ExperimentCase& item, const std::vector<bool>& follows) {
  const CaseSpec& spec = item.spec;
  std::vector<std::string> family{spec.graph.type, spec.graph.weights, spec.problem.type};
  for (std::size_t key = 0; key < follows.size(); ++key) {
    if (!follows[key]) family.push_back(item.parameters[key]);
  }
  return family;
}

std::vector<Parameter> shared_parameters(const std::vector<Case>& cases,
                                         const std::vector<std::size_t>& members) {
  std::vector<Parameter> shared;
  for (std::size_t key = 0; const Parameter& parameter : cases[members[0]].parameters) {
    const auto agrees = [&](std::size_t index) {
      return cases[index].parameters[key].json == parameter.json;
    };
    if (std::ranges::all_of(members, agrees)) shared.push_back(parameter);
    ++key;
  }
  return shared;
}

struct Group {
  SizeFit fit{};
  std::vector<SizedTransient> points{};
};

}  // namespace

std::vector<SizeFit> fit_sizes(const Study& study, const std::vector<Case>& cases) {
  const std::vector<bool> follows = keys_that_follow_size(study.experiment);
  std::vector<Group> groups;
  std::map<std::vector<std::string>, std::size_t> group_of;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    const GraphSummary& graph = cases[index].graph;
    for (const Outcome& outcome : cases[index].outcomes) {
      const TransientTime& transient = outcome.transient;
      // The first round that the definition allows is only an upper bound, and would flatten the
      // fit.
      if (!known(graph.spectral_gap) || !transient.round || transient.immediate ||
          transient.may_not_last)
        continue;
      std::vector<std::string> family = family_of(study.experiment.cases[index], follows);
      family.insert(family.end(), {outcome.label, outcome.type});
      const auto [place, added] = group_of.emplace(std::move(family), groups.size());
      if (added)
        groups.push_back(
            {.fit = {.label = outcome.label, .theory_exponent = outcome.theory_exponent}});
      Group& group = groups[place->second];
      group.fit.cases.push_back(index);
      group.points.push_back({graph.nodes, graph.spectral_gap, outcome.transient_time.value});
    }
  }
  std::vector<SizeFit> fits;
  for (Group& group : groups) {
    const std::optional<ScalingFit> fit = fit_scaling(group.points);
    const auto other_size = [&](const SizedTransient& point) {
      return point.agents != group.points.front().agents;
    };
    if (!fit || std::ranges::none_of(group.points, other_size)) continue;
    group.fit.constant = fit->constant;
    group.fit.exponent = fit->exponent;
    group.fit.parameters = shared_parameters(cases, group.fit.cases);
    fits.push_back(std::move(group.fit));
  }
  return fits;
}

}  // namespace edas
