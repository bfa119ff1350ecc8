// Groups a sweep's cases that differ only in size, and fits their transient times.
#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "results/analysis/findings.hpp"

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

std::vector<std::size_t> fixed_keys(const Experiment& experiment,
                                    const std::vector<std::size_t>& cases) {
  std::vector<std::size_t> keys;
  for (std::size_t key = 0; key < experiment.swept_keys.size(); ++key) {
    const auto differs = [&](std::size_t index) {
      return experiment.cases[index].parameters[key] != experiment.cases[cases[0]].parameters[key];
    };
    if (std::ranges::none_of(cases, differs)) keys.push_back(key);
  }
  return keys;
}

struct Group {
  SizeFit fit{};
  std::vector<SizedTransient> points{};
};

}  // namespace

std::vector<SizeFit> fit_sizes(const Study& study, const std::vector<CaseFindings>& cases) {
  const std::vector<bool> follows = keys_that_follow_size(study.experiment);
  std::vector<Group> groups;
  std::map<std::vector<std::string>, std::size_t> group_of;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    const std::optional<double> gap = study.cases[index].spectrum.spectral_gap;
    for (std::size_t algorithm = 0; algorithm < cases[index].algorithms.size(); ++algorithm) {
      const AlgorithmFindings& found = cases[index].algorithms[algorithm];
      const std::optional<Round> time = found.transient.round;
      // The first round that the definition allows is only an upper bound, and would flatten the
      // fit.
      if (!gap || !time || found.transient.immediate || found.transient_may_not_last) continue;
      const AlgorithmSpec& spec = study.spec(index).algorithms[algorithm];
      std::vector<std::string> family = family_of(study.experiment.cases[index], follows);
      family.insert(family.end(), {spec.label, spec.type});
      const auto [place, added] = group_of.emplace(std::move(family), groups.size());
      if (added)
        groups.push_back(
            {.fit = {.label = spec.label, .theory_exponent = spec.entry->traits.theory_exponent}});
      Group& group = groups[place->second];
      group.fit.cases.push_back(index);
      group.points.push_back({static_cast<double>(study.cases[index].graph->agents()), *gap,
                              study.spec(index).time.shown_after(*time)});
    }
  }
  std::vector<SizeFit> fits;
  for (Group& group : groups) {
    const std::optional<ScalingFit> fit = fit_scaling(group.points);
    const auto other_size = [&](const SizedTransient& point) {
      return point.agents != group.points.front().agents;
    };
    if (!fit || std::ranges::none_of(group.points, other_size)) continue;
    group.fit.fit = *fit;
    group.fit.fixed_keys = fixed_keys(study.experiment, group.fit.cases);
    fits.push_back(std::move(group.fit));
  }
  return fits;
}

}  // namespace edas
