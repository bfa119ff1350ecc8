#include "study/cases/study.hpp"
#include "study/cases/period.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "base/kernels/tile.hpp"
#include "base/support/stop_scope.hpp"
#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "engine/actors/round_loop.hpp"
#include "engine/exact/exact.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/graph/spectrum.hpp"
#include "parts/metrics/catalogue.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "study/cases/scoring.hpp"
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

SpectrumEffort spectrum_effort(const CaseSpec& spec) {
  const bool needed = std::ranges::any_of(spec.algorithms, [](const AlgorithmSpec& algorithm) {
    return algorithm.entry->needs_spectrum || needs_spectrum(algorithm.stepsize);
  });
  return needed ? SpectrumEffort::needed : SpectrumEffort::cheap;
}

void require_directed_methods(const CaseSpec& spec) {
  for (const AlgorithmSpec& algorithm : spec.algorithms) {
    const AlgorithmEntry& entry = *algorithm.entry;
    if (accepts_directed_graph(entry)) continue;
    if (entry.is_users_recurrence()) {
      const recurrence::Node* w = entry.flow->find([](const recurrence::Node& node) {
        return node.op == recurrence::Op::mix && mixes_with_w(node.mixing());
      });
      throw InputError(
          fmt::format("algorithms: \"{}\" mixes with the symmetric W, but the graph is directed. "
                      "Mix with R or C, or use an undirected graph.{}",
                      printable(algorithm.label), point_at(entry.flow->text, w->place)));
    }
    config::Words accepting;
    for (const AlgorithmEntry& listed : algorithm_catalogue()) {
      const AlgorithmEntry other = configure_algorithm(listed);
      if (other.make &&
          std::ranges::count(assumptions_of(other), Assumption::symmetric_weights) == 0)
        accepting.push_back(other.name);
    }
    throw InputError(
        fmt::format("algorithms: \"{}\" needs a symmetric W, but the graph is directed. Use an "
                    "undirected graph, or a method that accepts a directed one: {}.",
                    algorithm.type, fmt::join(accepting, ", ")));
  }
}

std::vector<double> initial_point(const CaseSpec& spec, std::size_t dimension) {
  if (spec.initial.size() == dimension) return spec.initial;
  if (spec.initial.size() != 1) {
    throw InputError(
        fmt::format("initial: has {} numbers, but the problem's dimension is {}. Give one number "
                    "for every coordinate, or a list of {}.",
                    spec.initial.size(), dimension, dimension));
  }
  std::vector<double> point(dimension, spec.initial.front());
  return point;
}

std::vector<double> start_deviations(const CaseSpec& spec, const PreparedCase& prepared) {
  if (!spec.random_start) return {};
  const std::optional<double> deviation = spec.random_start->deviation;
  return deviation ? std::vector(prepared.dimension(), *deviation)
                   : prepared.problem->start_deviations;
}

void warn_of_start(const CaseSpec& spec, PreparedCase& prepared) {
  if (prepared.problem->start_deviations.empty() || spec.random_start || spec.initial.size() > 1)
    return;
  prepared.warnings.emplace_back(
      "initial gives every weight the same value, so the hidden units stay alike and the network "
      "cannot learn. Remove the key for a random start.");
}

AlgorithmSetting setting_of(const AlgorithmSpec& algorithm, const PreparedCase& prepared) {
  const std::size_t agents = prepared.graph->agents();
  const ProblemFacts& facts = prepared.problem->facts;
  return {.options = algorithm.options,
          .agents = agents,
          .dimension = prepared.dimension(),
          .lambda_2 = agents == 1 ? 0.0 : prepared.spectrum.lambda_2,
          .lambda_n = agents == 1 ? 0.0 : prepared.spectrum.lambda_n,
          .mu = facts.mu,
          .smoothness = facts.smoothness};
}

std::unique_ptr<Algorithm> make_algorithm(const AlgorithmSpec& algorithm,
                                          const AlgorithmSetting& setting) {
  const AlgorithmEntry& entry = *algorithm.entry;
  const std::string label = printable(algorithm.label);
  if (entry.needs_spectrum && !setting.lambda_2) {
    throw InputError(fmt::format(
        "algorithms: \"{}\" needs the second eigenvalue of W, which could not be found for this "
        "graph. Use a smaller, undirected graph, or another algorithm.",
        label));
  }
  try {
    return entry.make(setting);
  } catch (const recurrence::Fault& fault) {
    throw InputError(fmt::format("algorithms: \"{}\", {}: {}", label, fault.key, fault.what()));
  }
}

void require_enough_samples(const AlgorithmSpec& algorithm, const Algorithm& made, Round rounds) {
  if (const int samples = made.samples_per_iteration();
      samples > 1 && (rounds + 2.0) * samples > never) {
    throw InputError(
        fmt::format("rounds: \"{}\" takes {} samples an iteration, but an agent can take only {} "
                    "in a run. Use fewer rounds or local_steps.",
                    printable(algorithm.label), samples, never));
  }
}

void set_error_scales(const Scenario& scenario, PreparedCase& prepared) {
  const auto squared = [](const std::vector<double>& x) {
    return std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
  };
  // Rounding near x* adds up over a whole run, while that of the start is soon left behind.
  constexpr double share_of_optimum = 1e-22;
  constexpr double share_of_start = 1e-28;
  const double optimum = squared(prepared.problem->facts.optimum);
  const double start = squared(scenario.initial) + squared(scenario.start_deviations);
  prepared.large_error = std::max(1.0, optimum + start);
  prepared.rounding_error = share_of_optimum * optimum + share_of_start * start;
}

/// A centralised recurrence under the baseline's name, as `edas show` prints it, stands in for it.
bool is_baseline(const AlgorithmSpec& algorithm) {
  const AlgorithmEntry& entry = *algorithm.entry;
  const AlgorithmEntry* namesake = algorithm_catalogue().find(algorithm.label);
  return entry.traits.baseline ||
         (entry.flow && entry.centralised && namesake != nullptr && namesake->traits.baseline);
}

/// All but its network, and the algorithm as it is when no message is stale.
Scenario scenario_of(const AlgorithmSpec& algorithm, const CaseSpec& spec,
                     const PreparedCase& prepared) {
  const ProblemFacts& facts = prepared.problem->facts;
  const AlgorithmSetting setting = setting_of(algorithm, prepared);
  const bool knows_optimum = prepared.problem->knows_optimum();
  return {.graph = prepared.graph,
          .problem = prepared.problem->problem,
          .optimum = knows_optimum ? facts.optimum : std::vector<double>(facts.dimension),
          .knows_optimum = knows_optimum,
          .info = *algorithm.entry,
          .setting = setting,
          .algorithm = make_algorithm(algorithm, setting),
          .stepsize = make_stepsize(algorithm.stepsize, facts, prepared.spectrum, setting.agents),
          .initial = initial_point(spec, prepared.dimension()),
          .start_deviations = start_deviations(spec, prepared),
          .starts_apart = spec.random_start && spec.random_start->per_agent,
          .seed = spec.seed,
          .metrics = prepared.metrics,
          .objective = {prepared.problem, &prepared.problem->objective},
          .saves_iterates = spec.saves_iterates,
          .has_costly_calls = spec.problem.attached != nullptr};
}

/// The tick must suit every algorithm's workload, so the algorithms come before the rounds.
Timekeeping keep_time(CaseSpec& spec, PreparedCase& prepared) {
  if (!spec.clock) return {};
  if (std::string warning = warn_of_rounds(spec); !warning.empty())
    prepared.warnings.push_back(std::move(warning));
  auto clock = std::make_shared<const Clock>(*spec.clock, spec.network, *prepared.graph);
  std::vector<Workload> workloads;
  for (PreparedAlgorithm& algorithm : prepared.algorithms) {
    Workload& work = algorithm.scenario.workload = measure_workload(algorithm.scenario);
    // Algorithms then share a timing more often.
    if (!clock->limits_bandwidth()) work.bytes = {};
    workloads.push_back(work);
  }
  return count_in_ticks(spec, std::move(clock), workloads);
}

/// On the mean link, under the algorithm that sends most often.
double messages_under_way(const CaseSpec& spec, const PreparedCase& prepared) {
  const Graph& graph = *prepared.graph;
  const Clock& clock = *prepared.network->clock();
  double most = 0;
  for (const PreparedAlgorithm& algorithm : prepared.algorithms) {
    const Workload& work = algorithm.scenario.workload;
    double sum = 0;
    for (std::size_t link = 0; link < graph.links(); ++link) {
      sum += std::min(clock.latency(link).mean(), spec.time.shown_after(spec.rounds)) *
             work.exchanges / clock.mean_iteration(graph.sender[link], work);
    }
    most = std::max(most, sum / static_cast<double>(std::max<std::size_t>(graph.links(), 1)));
  }
  return most;
}

/// On an ideal network, or at the mean agent's pace.
double most_iterations(const CaseSpec& spec, const Scenario& scenario) {
  const Clock* clock = scenario.network->clock();
  if (clock == nullptr)
    return static_cast<double>(spec.rounds) / exchanges_of(scenario.info.message);
  return spec.time.shown_after(spec.rounds) / clock->mean_iteration(scenario.workload);
}

void connect_algorithm(std::size_t index, const CaseSpec& spec, PreparedCase& prepared) {
  const AlgorithmSpec& algorithm = spec.algorithms[index];
  const AlgorithmEntry& entry = *algorithm.entry;
  const Graph& graph = *prepared.graph;
  const ProblemFacts& facts = prepared.problem->facts;
  PreparedAlgorithm& added = prepared.algorithms[index];
  Scenario& scenario = added.scenario;
  if (is_baseline(algorithm) && !prepared.baseline) prepared.baseline = index;
  scenario.network = prepared.network;
  scenario.recorded_rounds = rounds_to_record(scenario, prepared.recorded_rounds, prepared.time);
  scenario.period = period_of(spec, scenario);
  scenario.setting.staleness = prepared.network->staleness(graph, scenario.workload);
  if (scenario.setting.staleness > 0)
    scenario.algorithm = make_algorithm(algorithm, scenario.setting);
  require_enough_samples(algorithm, *scenario.algorithm, spec.rounds);
  if (entry.traits.has_edas_theorem && !graph.changes() && scenario.knows_optimum) {
    added.theorem = theorem_conditions(scenario.stepsize, facts, prepared.spectrum, graph.agents());
  }
  const FaultSurvey faults =
      survey_faults(graph, *prepared.network, spec.rounds, scenario.workload);
  added.breaches = find_breaches(entry, {scenario.stepsize, facts, prepared.spectrum, faults, graph,
                                         most_iterations(spec, scenario), scenario.starts_apart});
  for (const Obstacle& breach : added.breaches) {
    added.warnings.push_back(printable(algorithm.label) + " " + breach.text());
  }
  if (!entry.flow) return;
  for (const std::string& warning : entry.flow->warnings) {
    added.warnings.push_back(printable(algorithm.label) + " " + warning);
  }
}

/// Builds each distinct graph, spectrum and problem once, checking the memory as sizes come to
/// light.
class CaseBuilder {
 public:
  explicit CaseBuilder(std::size_t processes) : footprint_(processes) {}

  /// Its first `algorithms` are reported, and any others are their candidates.
  PreparedCase build(ExperimentCase& item, std::size_t algorithms) {
    CaseSpec& spec = item.spec;
    PreparedCase prepared;
    prepared.graph = graph_of(item);
    const Graph& graph = *prepared.graph;
    if (!graph.has_w()) require_directed_methods(spec);
    CaseSize size{.agents = static_cast<double>(graph.agents()),
                  .links = static_cast<double>(graph.links()),
                  .dimension = static_cast<double>(spec.problem.dimension),
                  .algorithms = algorithms};
    Footprint(footprint_).add_case(spec, size);
    // Without a clock the network needs no data, so a mistake in it is told before they are read.
    if (!spec.clock) prepared.network = std::make_shared<const NetworkModel>(spec.network, graph);

    prepared.problem = problem_of(item, graph);
    size.dimension = static_cast<double>(prepared.dimension());
    Footprint(footprint_).add_case(spec, size);
    if (spec.exact) {
      require_exact_method(spec, graph, prepared.problem->quadratic.get(),
                           spec.clock || prepared.network->ideal());
    } else {
      prepared.batches =
          BatchPlan(spec.trials, graph.agents(), prepared.dimension(), has_mailboxes(spec));
    }

    prepared.spectrum = spectrum_of(item, graph);
    prepared.warnings = graph.notes;
    prepared.warnings.insert(prepared.warnings.end(), prepared.problem->warnings.begin(),
                             prepared.problem->warnings.end());
    warn_of_start(spec, prepared);
    prepared.metrics = choose_metrics(spec, *prepared.problem);
    for (const AlgorithmSpec& algorithm : spec.algorithms) {
      prepared.algorithms.push_back({scenario_of(algorithm, spec, prepared)});
    }
    set_error_scales(prepared.algorithms.front().scenario, prepared);
    prepared.time = keep_time(spec, prepared);
    if (spec.clock) {
      prepared.network = std::make_shared<const NetworkModel>(spec.network, graph, prepared.time);
      size.messages_under_way = messages_under_way(spec, prepared);
    }
    prepared.metrics_share = plan_recording(spec, prepared);
    footprint_.add_case(spec, size);
    prepared.recorded_rounds =
        std::make_shared<const std::vector<Round>>(recorded_rounds(spec.record, spec.rounds));

    const auto centralised = [](const AlgorithmSpec& one) { return one.entry->centralised; };
    if (!std::ranges::all_of(spec.algorithms, centralised)) {
      prepared.damage = assess_damage(graph, *prepared.network, spec.rounds);
    }
    for (const Obstacle& obstacle : prepared.damage) prepared.warnings.push_back(obstacle.text());
    for (std::size_t index = 0; index < spec.algorithms.size(); ++index) {
      connect_algorithm(index, spec, prepared);
      if (spec.exact)
        require_linear(prepared.algorithms[index].scenario, spec.algorithms[index].label);
    }
    return prepared;
  }

  const Footprint& footprint() const { return footprint_; }

 private:
  std::shared_ptr<const Graph> graph_of(const ExperimentCase& item) {
    auto& graph = graphs_[item.graph_key];
    if (!graph) {
      graph = std::make_shared<const Graph>(build_graph(item.spec.graph));
      footprint_.add_graph(static_cast<double>(graph->agents()),
                           static_cast<double>(graph->links()));
    }
    return graph;
  }

  std::shared_ptr<const BuiltProblem> problem_of(const ExperimentCase& item, const Graph& graph) {
    auto& problem = problems_[item.problem_key];
    if (!problem) {
      problem = std::make_shared<const BuiltProblem>(build_problem(item.spec, graph, data_));
      footprint_.add_problem(problem->bytes);
    }
    return problem;
  }

  /// The effort is part of the key, so that a case never depends on the others in its sweep.
  Spectrum spectrum_of(const ExperimentCase& item, const Graph& graph) {
    const SpectrumEffort effort = spectrum_effort(item.spec);
    auto& spectrum = spectra_[{&graph, effort}];
    if (!spectrum) spectrum = find_spectrum(item.spec.graph, graph, effort);
    return *spectrum;
  }

  DataStore data_;
  Footprint footprint_;
  std::map<std::string_view, std::shared_ptr<const Graph>> graphs_;
  std::map<std::string_view, std::shared_ptr<const BuiltProblem>> problems_;
  std::map<std::pair<const Graph*, SpectrumEffort>, std::optional<Spectrum>> spectra_;
};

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
