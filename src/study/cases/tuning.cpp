#include "study/cases/tuning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/terminal.hpp"
#include "parts/metrics/catalogue.hpp"
#include "study/cases/scoring.hpp"

namespace edas {
namespace {

std::uint64_t tuning_seed(std::uint64_t seed) {
  const PhiloxKey words = derive_key(seed, purpose::tuning);
  return std::uint64_t{words[0]} << 32 | words[1];
}

/// The error at which the metric is lost in rounding.
double rounding_level(const Metric& metric, const PreparedCase& item, const Curve& curve) {
  // A loss has the rounding of f* itself, while the error has that of x* squared.
  constexpr double of_loss = 1e8;
  // When x* and the start are both 0, the agents' own costs set the scale.
  constexpr double share_of_peak = 1e-24;
  const double peak = std::min(std::ranges::max(curve["error"]), item.large_error);
  return std::max(item.rounding_error, share_of_peak * peak) *
         (metric.name.starts_with("loss") ? of_loss : 1);
}

/// What holds of only some candidates is said once one of them has won.
void keep_common_warnings(std::span<const PreparedAlgorithm> candidates,
                          PreparedAlgorithm& algorithm) {
  for (const PreparedAlgorithm& candidate : candidates) {
    std::erase_if(algorithm.warnings, [&](const std::string& warning) {
      return std::ranges::count(candidate.warnings, warning) == 0;
    });
  }
}

}  // namespace

void list_candidates(CaseSpec& spec) {
  for (const AlgorithmSpec& algorithm : std::vector(spec.algorithms)) {
    for (const Candidate& candidate : algorithm.candidates)
      spec.algorithms.push_back(*candidate.algorithm);
  }
}

void set_candidates_apart(std::size_t algorithms, ExperimentCase& item, PreparedCase& prepared,
                          Study& tuning) {
  const auto split_at = static_cast<std::ptrdiff_t>(algorithms);
  if (item.spec.tune_by.empty())
    item.spec.tune_by = prepared.problem->knows_optimum() ? "error" : "loss";
  require_metric("tune_by", item.spec.tune_by, item.spec, *prepared.problem);

  // They are taken out first, since copies of their vectors could double the memory.
  const auto take_candidates = [&](auto& list) {
    std::decay_t<decltype(list)> taken(std::make_move_iterator(list.begin() + split_at),
                                       std::make_move_iterator(list.end()));
    list.resize(algorithms);
    list.shrink_to_fit();
    return taken;
  };
  std::vector<AlgorithmSpec> candidate_specs = take_candidates(item.spec.algorithms);
  std::vector<PreparedAlgorithm> candidates = take_candidates(prepared.algorithms);
  CaseSpec& spec = tuning.experiment.cases.emplace_back(item).spec;
  PreparedCase& trial = tuning.cases.emplace_back(prepared);
  spec.algorithms = std::move(candidate_specs);
  trial.algorithms = std::move(candidates);

  spec.trials = std::min(spec.trials, most_tuning_trials);
  if (!spec.exact)
    trial.batches =
        BatchPlan(spec.trials, trial.graph->agents(), trial.dimension(), lanes_may_part(spec));
  trial.recorded_rounds =
      std::make_shared<const std::vector<Round>>(recorded_rounds(tuning_record, spec.rounds));
  for (PreparedAlgorithm& candidate : trial.algorithms) {
    Scenario& scenario = candidate.scenario;
    scenario.seed = tuning_seed(spec.seed);
    scenario.recorded_rounds = rounds_to_record(scenario, trial.recorded_rounds, trial.time);
    scenario.metrics = {spec.tune_by};
    scenario.scores_only_the_end = true;
    scenario.saves_iterates = false;
  }

  std::span<const PreparedAlgorithm> rest = trial.algorithms;
  for (std::size_t index = 0; index < algorithms; ++index) {
    const AlgorithmSpec& algorithm = item.spec.algorithms[index];
    keep_common_warnings(rest.first(algorithm.candidates.size()), prepared.algorithms[index]);
    rest = rest.subspan(algorithm.candidates.size());
  }
}

std::vector<Tuned> pick_winners(const Study& study, std::size_t case_index,
                                const std::vector<Curve>& curves, bool arrival_decides) {
  const Metric& metric = metric_catalogue()[study.spec(case_index).tune_by];
  // Of those that diverge, the one that lasts longest is the least bad.
  const auto badness = [&](const CandidateScore& score) {
    const double value = metric.higher_is_better ? -score.value : score.value;
    return std::tuple(-score.diverged_round.value_or(never), score.arrival.value_or(HUGE_VAL),
                      score.diverged_round ? 0 : value);
  };
  const PreparedCase& item = study.cases[case_index];
  const bool may_arrive =
      arrival_decides && item.problem->knows_optimum() && !metric.higher_is_better;
  std::vector<Tuned> all;
  auto curve = curves.begin();
  for (const AlgorithmSpec& algorithm : study.spec(case_index).algorithms) {
    Tuned& tuned = all.emplace_back();
    for (; tuned.scores.size() < algorithm.candidates.size(); ++curve) {
      tuned.scores.push_back(curve->diverged_round
                                 ? CandidateScore{.diverged_round = curve->diverged_round}
                                 : CandidateScore{(*curve)[metric.name].back(),
                                                  (*curve)[metric.error_column()].back()});
      if (may_arrive && !curve->diverged_round)
        tuned.scores.back().arrival =
            curve->round_to_stay_below(rounding_level(metric, item, *curve));
    }
    tuned.winner = static_cast<std::uint32_t>(std::ranges::min_element(tuned.scores, {}, badness) -
                                              tuned.scores.begin());
  }
  return all;
}

void adopt_winners(Study& study, const std::vector<std::uint32_t>& winners) {
  auto winner = winners.begin();
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    PreparedCase& item = study.cases[index];
    std::span<const PreparedAlgorithm> rest = study.tuning->cases[index].algorithms;
    auto place = item.algorithms.begin();
    for (AlgorithmSpec& algorithm : study.experiment.cases[index].spec.algorithms) {
      PreparedAlgorithm& prepared = *place++;
      const std::uint32_t number = *winner++;
      if (algorithm.candidates.empty()) continue;
      const Scenario first = std::exchange(prepared, rest[number]).scenario;
      rest = rest.subspan(algorithm.candidates.size());
      Scenario& scenario = prepared.scenario;
      scenario.seed = first.seed;
      scenario.recorded_rounds = rounds_to_record(scenario, item.recorded_rounds, item.time);
      scenario.metrics = first.metrics;
      scenario.scores_only_the_end = false;
      scenario.saves_iterates = first.saves_iterates;
      std::erase_if(prepared.warnings, [&](const std::string& warning) {
        return std::ranges::count(item.warnings, warning) > 0;
      });
      std::vector<Candidate> candidates = std::move(algorithm.candidates);
      algorithm = *candidates[number].algorithm;
      algorithm.candidates = std::move(candidates);
    }
  }
}

std::vector<std::string> warn_of_tuning(const AlgorithmSpec& algorithm, const Tuned& tuned) {
  const std::string label = printable(algorithm.label);
  if (tuned.scores.empty())
    return {label + " has none of the keys in tune, so it is compared untuned."};
  if (tuned.scores[tuned.winner].diverged_round)
    return {label + " diverged with every candidate in tune. Add smaller stepsizes."};
  std::vector<std::string> warnings;
  for (const TunedValue& value : algorithm.candidates[tuned.winner].values) {
    if (value.edge == 0) continue;
    warnings.push_back(
        fmt::format("{} did best with {} = {}, the {} in its list. Add {} ones to tune, since it "
                    "may do better still.",
                    label, value.key, value.json, value.edge < 0 ? "smallest" : "largest",
                    value.edge < 0 ? "smaller" : "larger"));
  }
  return warnings;
}

}  // namespace edas
