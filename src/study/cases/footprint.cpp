#include "study/cases/footprint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/support/aligned.hpp"
#include "base/support/memory.hpp"
#include "base/support/threads.hpp"
#include "edas/error.hpp"
#include "engine/actors/round_loop.hpp"
#include "engine/actors/tally.hpp"
#include "engine/exact/exact.hpp"
#include "engine/network/network_model.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/graph/catalogue.hpp"
#include "study/cases/tuning.hpp"

namespace edas {
namespace {

constexpr double number_bytes = sizeof(double);
/// A line of curves.csv without its label and parameters, as a host gets it, and its point in a
/// figure.
constexpr double output_bytes_per_row = 300;
/// Its part of the summary and of the figures.
constexpr double output_bytes_per_curve = 25e3;
/// In the results, and in the summary while that is built.
constexpr double output_bytes_per_comparison = 1800;
/// Estimates are rough, and the machine has other work.
constexpr double usable_share = 0.8;

std::size_t count_of_size(double value) {
  return static_cast<std::size_t>(std::clamp<double>(value, 1, never));
}

/// What grows with both the agents and the dimension counts against the greater.
MemoryBill::Item vectors_item(const CaseSize& size) {
  return size.dimension > size.agents ? MemoryBill::dimension : MemoryBill::graphs;
}

/// Of an agent, on a timetable: its newest, those under way, and the older ones that its links
/// hold.
double messages_kept(const CaseSpec& spec, const CaseSize& size, const AlgorithmEntry& entry,
                     double under_way) {
  const bool is_stale = spec.network.policy != NetworkSpec::Policy::wait;
  const bool changes = spec.graph.sample.type != SampleSpec::Type::whole ||
                       graph_catalogue()[spec.graph.type].has_phases;
  // Links that are present at different times each hold another. Chance parts them far more slowly.
  const double degree = size.links / size.agents;
  const double held =
      changes && (is_stale || entry.traits.sends_running_sums) ? degree : std::log2(1 + degree);
  // A flow is set against two of the receiver's own messages.
  const bool has_flows =
      is_stale && std::ranges::count(entry.message, Mixing::flow, &MessagePart::mixing) > 0;
  return exchanges_of(entry.message) * (2 + held) * (has_flows ? 2 : 1) +
         under_way * (has_flows ? 2 : 1.25);
}

/// A round loop, with what its network adds to one that has no delay.
MemoryBill loop_bill(const CaseSpec& spec, const CaseSize& size, BatchSize batch,
                     const AlgorithmEntry& entry) {
  if (spec.exact) return {MemoryBill::graphs, ExactCurves::bytes(size.agents, size.dimension)};
  NetworkSpec prompt{.policy = spec.network.policy, .loss = spec.network.loss};
  if (lanes_may_part(spec)) batch.messages = messages_kept(spec, size, entry, 0);
  const double least = RoundLoop::bytes(batch, entry, prompt);
  const Round delay = spec.network.longest_delay();
  if (lanes_may_part(spec) && spec.network.policy != NetworkSpec::Policy::wait) {
    batch.letters = delay + size.messages_under_way;
    batch.messages = messages_kept(spec, size, entry, batch.letters);
  }
  const double more = RoundLoop::bytes(batch, entry, spec.network) - least;
  return MemoryBill(vectors_item(size), least) + MemoryBill(spec.clock  ? MemoryBill::latency
                                                            : delay > 0 ? MemoryBill::delays
                                                                        : vectors_item(size),
                                                            more);
}

}  // namespace

bool lanes_may_part(const CaseSpec& spec) {
  return spec.clock || spec.graph.sample.type != SampleSpec::Type::whole ||
         graph_catalogue()[spec.graph.type].has_phases;
}

void Footprint::require_room() const {
  const MemoryBill alone = inputs_ + std::max(tuning_.peak(1, 1), reported_.peak(1, 1));
  alone.require_room();
  // Only one process collects and writes, and those beyond the number of jobs stay idle.
  const auto other_jobs = [&](const Stage& stage) {
    return std::max(std::min(processes_, stage.jobs) - 1, 0.0) * (stage.job + stage.scratch);
  };
  const MemoryBill together =
      alone + (processes_ - 1) * inputs_ + std::max(other_jobs(tuning_), other_jobs(reported_));
  if (together.total() <= machine_memory()) return;
  throw InputError(fmt::format(
      "the {} processes on this machine need about {} of memory together, but only {} "
      "is available. Start one process on each machine: its threads share the graphs and the data.",
      processes_, format_bytes(together.total()), format_bytes(machine_memory())));
}

void Footprint::add_graph(double agents, double links) {
  inputs_ += {MemoryBill::graphs, Graph::bytes(agents, links)};
  require_room();
}

void Footprint::add_problem(double problem_bytes) {
  inputs_ += {MemoryBill::data, problem_bytes};
  require_room();
}

void Footprint::add_case(const CaseSpec& spec, const CaseSize& size) {
  std::vector<const AlgorithmSpec*> algorithms;
  std::vector<const AlgorithmSpec*> candidates;
  for (const AlgorithmSpec& algorithm : spec.algorithms) {
    if (algorithms.size() == size.algorithms) break;
    algorithms.push_back(&algorithm);
    inputs_ += {algorithms.size() > 1 ? MemoryBill::algorithms : vectors_item(size),
                Scenario::bytes(*algorithm.entry, size.dimension)};
    for (const Candidate& candidate : algorithm.candidates) {
      candidates.push_back(candidate.algorithm.get());
      inputs_ += {MemoryBill::tune, Scenario::bytes(*candidate.algorithm->entry, size.dimension)};
    }
  }
  inputs_ += {MemoryBill::network, NetworkModel::bytes(spec.network, size.agents, size.links)};
  reported_.add(spec, size, algorithms, false);
  if (!candidates.empty()) tuning_.add(spec, size, candidates, true);
  require_room();
}

void Footprint::Stage::add(const CaseSpec& spec, const CaseSize& size,
                           const std::vector<const AlgorithmSpec*>& entries, bool tuning) {
  const auto count = static_cast<double>(entries.size());
  const auto rows =
      static_cast<double>(recorded_rounds_bound(tuning ? tuning_record : spec.record, spec.rounds));
  const std::size_t trials = spec.exact ? 1
                             : tuning   ? std::min(spec.trials, most_tuning_trials)
                                        : spec.trials;
  const BatchPlan plan(trials, count_of_size(size.agents), count_of_size(size.dimension),
                       lanes_may_part(spec));
  const double lanes = Job{.trials = plan.trials_from(0)}.batch().lanes;
  const std::vector<std::string> requested =
      tuning ? std::vector<std::string>{"loss"} : spec.metrics.value_or(std::vector<std::string>());
  const MemoryBill::Item rows_item = tuning ? MemoryBill::tune : MemoryBill::record;
  jobs += count * static_cast<double>(plan.size());

  const MemoryBill record(rows_item,
                          BatchRecord::bytes(lanes, rows, static_cast<double>(requested.size())));
  // A curve is as large as its tally.
  const MemoryBill tallies(
      rows_item, count * rows * Tally::bytes_per_row(static_cast<double>(trials), requested));
  waiting = std::max(waiting, count * record);
  statistics += tallies;
  if (tuning) {
    output = std::max(output, tallies);
  } else {
    output += tallies + MemoryBill(rows_item, count * rows * output_bytes_per_row) +
              MemoryBill(MemoryBill::sweep, output_bytes_per_curve) +
              MemoryBill(
                  MemoryBill::algorithms,
                  (count - 1) * (output_bytes_per_curve + count / 2 * output_bytes_per_comparison));
    // The collector keeps them, and so does the curve.
    if (spec.saves_iterates)
      statistics += {MemoryBill::save, 2 * count * size.agents * size.dimension * number_bytes};
  }

  const BatchSize batch{size.agents, size.links, size.dimension, lanes};
  const double open_rows =
      OpenRows::bytes(rows, {count_of_size(size.dimension), count_of_size(lanes)});
  const bool may_open_rows = spec.clock && spec.network.policy == NetworkSpec::Policy::wait;
  const MemoryBill rows_open(rows_item,
                             may_open_rows ? std::min(open_rows, OpenRows::most_bytes) : 0);
  const bool has_costly_calls = spec.problem.attached != nullptr;
  const double group_bytes =
      aligned_bytes(number_bytes * Grain::most_group_numbers(size.agents, lanes * size.dimension,
                                                             has_costly_calls));
  most_blocks = std::max(most_blocks, size.agents / Grain::fewest_block_agents);
  for (const AlgorithmSpec* algorithm : entries) {
    const AlgorithmEntry& entry = *algorithm->entry;
    job = std::max(job, record + rows_open + loop_bill(spec, size, batch, entry));
    if (spec.exact) continue;
    scratch =
        std::max(scratch, MemoryBill(vectors_item(size), RoundLoop::scratch_vectors * group_bytes) +
                              MemoryBill(MemoryBill::algorithms, entry.temporaries * group_bytes));
  }
}

MemoryBill Footprint::Stage::peak(double jobs_at_once, double threads) const {
  const double running = std::min(jobs_at_once, jobs);
  const double busy_threads = std::min(threads, running * std::ceil(most_blocks));
  return statistics + std::max(waiting + running * job + busy_threads * scratch, output);
}

MemoryBill Footprint::peak(std::size_t threads) const {
  const auto of_stage = [&](const Stage& stage, bool tuning) {
    return stage.peak(static_cast<double>(jobs_that_fit(threads, tuning)),
                      static_cast<double>(threads));
  };
  return inputs_ + std::max(of_stage(tuning_, true), of_stage(reported_, false));
}

std::size_t Footprint::jobs_that_fit(std::size_t threads, bool tuning) const {
  const Stage& stage = tuning ? tuning_ : reported_;
  const double share = std::min(machine_memory() / processes_,
                                address_space_limit() - address_space_of_threads(threads));
  const double room = usable_share * share - (inputs_ + stage.statistics + stage.waiting).total();
  const double jobs = room / std::max((stage.job + stage.scratch).total(), 1.0);
  return static_cast<std::size_t>(std::max(1.0, std::min(jobs, static_cast<double>(threads))));
}

void MemoryForecast::add(const ExperimentCase& item) {
  const CaseSpec& spec = item.spec;
  const GraphSize graph = predict_graph_size(spec.graph).value_or(GraphSize{.nodes = 1});
  if (graphs_.insert(item.graph_key).second) {
    require_memory(
        graph.bytes,
        fmt::format("graph: building {:.0f} agents with {:.0f} links", graph.nodes, graph.links),
        "Use fewer graph.nodes or a sparser graph.");
    footprint_.add_graph(graph.nodes, graph.links);
  }
  const auto dimension = static_cast<double>(spec.problem.dimension);
  footprint_.add_case(spec, {graph.nodes, graph.links, dimension});
  if (problems_.insert(item.problem_key).second) {
    footprint_.add_problem(graph.nodes * dimension * number_bytes);
  }
}

}  // namespace edas
