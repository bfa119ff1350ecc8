#include "study/cases/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/kernels/tile.hpp"
#include "base/support/stop_scope.hpp"
#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "parts/metrics/catalogue.hpp"
#include "study/cases/case_builder.hpp"
#include "study/cases/tuning.hpp"

namespace edas {
namespace {

/// Puts the file and the case before the message of any InputError.
template <class Action>
void in_case(const Experiment& experiment, std::size_t case_index, const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    const std::string place =
        experiment.swept_keys.empty() ? "" : case_name(experiment, case_index) + ": ";
    throw InputError(fmt::format("{}: {}{}", experiment.source, place, error.what()));
  }
}

}  // namespace

Study prepare_study(Experiment experiment, std::size_t processes) {
  Study study{.experiment = std::move(experiment)};
  std::vector<ExperimentCase>& cases = study.experiment.cases;
  MemoryForecast forecast(processes);
  for (std::size_t index = 0; index < cases.size(); ++index) {
    in_case(study.experiment, index, [&] { forecast.add(cases[index]); });
  }
  const Attachments* attachments = study.experiment.attachments.get();
  const InputLog log(attachments != nullptr ? &attachments->files : nullptr);
  CaseBuilder builder(processes);
  Study tuning{.is_tuning = true};
  for (std::size_t index = 0; index < cases.size(); ++index) {
    stop_point();
    in_case(study.experiment, index, [&] {
      CaseSpec& spec = cases[index].spec;
      const std::size_t algorithms = spec.algorithms.size();
      list_candidates(spec);
      PreparedCase& prepared = study.cases.emplace_back(builder.build(cases[index], algorithms));
      if (spec.algorithms.size() > algorithms)
        set_candidates_apart(algorithms, cases[index], prepared, tuning);
      for (PreparedAlgorithm& algorithm : prepared.algorithms)
        std::ranges::copy(std::exchange(algorithm.warnings, {}),
                          std::back_inserter(prepared.warnings));
    });
    study.has_clock |= cases[index].spec.clock.has_value();
  }
  study.footprint = tuning.footprint = builder.footprint();
  if (!tuning.cases.empty()) study.tuning = std::make_shared<const Study>(std::move(tuning));
  study.inputs = log.fingerprints();
  return study;
}

double Study::updates() const {
  double total = 0;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    if (spec(index).exact) continue;
    total += static_cast<double>(cases[index].graph->agents() * cases[index].algorithms.size()) *
             static_cast<double>(spec(index).trials) * spec(index).rounds /
             spec(index).time.rounds_per_gradient;
  }
  return total;
}

std::vector<std::string> Study::metrics() const {
  std::vector<std::string> names;
  for (const Metric& metric : metric_catalogue()) {
    const auto has_it = [&](const PreparedCase& item) {
      return std::ranges::count(item.metrics, metric.name) > 0;
    };
    if (std::ranges::any_of(cases, has_it)) names.push_back(metric.name);
  }
  return names;
}

bool Study::has(const Job& job) const {
  if (job.case_index >= cases.size()) return false;
  const PreparedCase& item = cases[job.case_index];
  const std::size_t widest = item.dimension() < wide_dimension ? wide_lanes : 1;
  return job.algorithm < item.algorithms.size() && job.trials > 0 && job.trials <= widest &&
         std::size_t{job.first_trial} + job.trials <= item.batches.trials();
}

std::string case_name(const Experiment& experiment, std::size_t case_index) {
  std::string values;
  for (std::size_t key = 0; key < experiment.swept_keys.size(); ++key) {
    values += fmt::format("{}{}={}", key == 0 ? "" : ", ", experiment.swept_keys[key],
                          abridged(experiment.cases[case_index].parameters[key]));
  }
  return fmt::format("case {} ({})", case_index, values);
}

}  // namespace edas
