#include "engine/actors/round_loop.hpp"

#include <algorithm>
#include <cmath>

#include "base/kernels/barrier.hpp"
#include "base/model/curve.hpp"
#include "base/support/stop_scope.hpp"
#include "engine/mixing/mixing_rule.hpp"
#include "parts/language/flow.hpp"

namespace edas {
namespace {

const std::shared_ptr<const Graph>& lone_agent() {
  static const auto graph = std::make_shared<const Graph>(Graph{{.first_link = {0, 0}}});
  return graph;
}

/// A centralised method's one actor has no neighbours, and no network to trouble it.
const Graph& actor_graph(const Scenario& scenario) {
  return scenario.info.centralised ? *lone_agent() : *scenario.graph;
}

std::vector<double> push_shares(const Scenario& scenario) {
  const bool pushes = std::ranges::any_of(scenario.info.message, [](const MessagePart& part) {
    return part.mixing == Mixing::push || part.mixing == Mixing::total;
  });
  if (!pushes) return {};
  const MixingRule rule(*scenario.graph, Mixing::push);
  std::vector<double> shares(scenario.graph->agents());
  for (std::size_t agent = 0; agent < shares.size(); ++agent) shares[agent] = rule.own(agent);
  return shares;
}

DrawSource draw_source(const Scenario& scenario, Batch batch) {
  DrawSource draws(scenario.seed, scenario.graph->agents(), batch.first_trial);
  draws.trials = batch.trials;
  draws.regroups_samples = !scenario.network->ideal() && !scenario.info.centralised &&
                           scenario.info.flow && scenario.info.flow->uses_a_sample_across_mixing();
  return draws;
}

/// With a clock or a graph that changes, the lanes still keep step on an ideal network and in
/// lockstep.
bool needs_timetable(const Scenario& scenario, const Shape& shape) {
  const ChannelSetup setup = channel_setup(scenario);
  if (scenario.info.centralised || (setup.network.clock() == nullptr && !setup.graph.changes()))
    return false;
  // A generator from Python serves all the lanes that act in a round, so it matters which those
  // are.
  if (scenario.has_costly_calls || setup.parts.empty()) return true;
  if (setup.network.ideal()) return setup.keeps_absent_links;
  const auto rows = static_cast<double>(scenario.recorded_rounds->size());
  return !Lockstep::suits(setup) || OpenRows::bytes(rows, shape) > OpenRows::most_bytes;
}

}  // namespace

std::array<double, 2> message_bytes(const Scenario& scenario) {
  if (const auto compressed = scenario.algorithm->message_bytes())
    return {*compressed, *compressed};
  std::array<double, 2> bytes{};
  for (int index = 0; const MessagePart& part : scenario.info.message) {
    const auto whole =
        static_cast<double>(sizeof(double) * (part.scalar ? 1 : scenario.optimum.size()));
    bytes[part.exchange] += scenario.algorithm->part_bytes(index++).value_or(whole);
  }
  return bytes;
}

Workload measure_workload(Scenario scenario) {
  scenario.graph = lone_agent();
  scenario.network = std::make_shared<const NetworkModel>(NetworkSpec(), *scenario.graph);
  scenario.initial = scenario.optimum;  // from where it cannot have diverged
  scenario.start_deviations.clear();
  scenario.metrics.clear();
  scenario.recorded_rounds = std::make_shared<const std::vector<Round>>(std::vector{0, never});
  Workload work{.exchanges = exchanges_of(scenario.info.message)};
  RoundLoop loop(scenario, {});
  // The first iteration may be special. After it, what is evaluated between two sendings belongs to
  // the later one.
  loop.advance(work.exchanges - 1, false);
  for (int exchange = 0; exchange < work.exchanges; ++exchange) {
    const std::uint64_t before = loop.gradients();
    loop.advance(1, false);
    work.gradients[exchange] = static_cast<double>(loop.gradients() - before);
    work.bytes[exchange] = message_bytes(scenario)[exchange];
  }
  return work;
}

ChannelSetup channel_setup(const Scenario& scenario) {
  return {.graph = actor_graph(scenario),
          .network = *scenario.network,
          .parts = scenario.info.message,
          .shape = {scenario.optimum.size(), 1},
          .seed = scenario.seed,
          .rounds = scenario.recorded_rounds->back(),
          .workload = scenario.workload,
          .keeps_absent_links = scenario.info.traits.sends_running_sums};
}

RoundLoop::RoundLoop(const Scenario& scenario, Batch batch, bool insists_on_timetable)
    : stage_{.scenario = scenario,
             .shape = {scenario.optimum.size(), batch.lanes},
             .draws = draw_source(scenario, batch),
             .exchanges = exchanges_of(scenario.info.message),
             .samples = scenario.algorithm->samples_per_iteration(),
             .push_shares = push_shares(scenario),
             .out_degrees = scenario.graph->directed ? out_degrees(*scenario.graph)
                                                     : std::vector<std::uint32_t>()},
      message_bytes_(message_bytes(scenario)),
      record_(batch.trials) {
  stage_.draws.non_finite = &non_finite_;
  build(insists_on_timetable || needs_timetable(scenario, stage_.shape));
}

void RoundLoop::build(bool on_timetable) {
  const Scenario& scenario = stage_.scenario;
  const Shape& shape = stage_.shape;
  on_timetable_ = on_timetable;
  const bool centralised = scenario.info.centralised;
  const bool in_lockstep = !on_timetable && !centralised && scenario.network->clock() != nullptr;
  const Grain grain(actor_graph(scenario).agents(), shape, scenario,
                    in_lockstep || scenario.network->lets_all_act() ? Grain::Acting::all
                    : on_timetable                                  ? Grain::Acting::timetabled
                                                                    : Grain::Acting::some);
  ChannelSetup setup = channel_setup(scenario);
  setup.shape = shape;
  setup.first_trial = stage_.draws.first_trial;
  setup.trials = record_.trials();
  setup.group_size = grain.group_size();
  stage_.channels = on_timetable                 ? make_timetabled_channels(setup)
                    : centralised || in_lockstep ? make_ideal_channels(setup)
                                                 : make_round_channels(setup);
  if (centralised) stage_.central_oracle = std::make_unique<CentralOracle>(scenario, shape);
  lockstep_.reset();
  open_rows_.reset();
  if (in_lockstep) {
    lockstep_.emplace(setup);
    open_rows_.emplace(setup, *scenario.recorded_rounds);
  }

  blocks_.clear();
  const auto vectors = static_cast<std::size_t>(scenario.info.state_vectors);
  x_.resize(shape.numbers(setup.graph.agents()));
  state_.resize(vectors * x_.size());
  for (std::size_t block = 0; block < grain.blocks(); ++block) {
    std::vector<ActorGroup> groups;
    for (std::size_t g = grain.first_group(block); g < grain.first_group(block + 1); ++g) {
      const AgentRange agents = grain.group(g);
      const std::size_t first = agents.first * shape.stride;
      groups.emplace_back(stage_, agents, &x_[first], state_.data() + vectors * first);
    }
    blocks_.emplace_back(std::move(groups), grain.first_group(block), shape);
  }
}

double RoundLoop::bytes(const BatchSize& size, const AlgorithmInfo& info,
                        const NetworkSpec& network) {
  const double actors = info.centralised ? 1 : size.agents;
  const double most_blocks = std::ceil(size.agents / Grain::fewest_block_agents);
  const double vectors = actors * (1.0 + info.state_vectors) + most_blocks * Spread::vectors;
  const double channels =
      info.centralised ? 0 : channel_bytes(size, static_cast<double>(info.message.size()), network);
  return vectors * size.vector_bytes() + channels;
}

Round RoundLoop::completed_rounds() const {
  const Round round = lockstep_ ? lockstep_->first_unfinished_round() : round_;
  return std::clamp(round, 0, stage_.scenario.recorded_rounds->back());
}

void RoundLoop::advance(Round rounds, bool share_actors) {
  stage_.share_actors = share_actors;
  const Round latest = completed_rounds() + std::min(rounds, never - completed_rounds());
  const auto goes_on = [&](Round completed) {
    return !finished_ && (round_ < 0 || (completed < latest && !StopScope::stop_requested()));
  };
  while (lockstep_ && goes_on(completed_rounds())) take_exchange();
  while (!lockstep_ && goes_on(round_)) cross_boundary(latest);
  if (!record_.non_finite) record_.non_finite = non_finite_.get();
}

void RoundLoop::cross_boundary(Round latest) {
  const std::vector<Round>& recorded = *stage_.scenario.recorded_rounds;
  ++round_;
  const bool measure = round_ == next_measured_;
  const bool last = round_ == recorded.back();
  const bool one_barrier = stage_.channels->overlaps_rounds();
  const bool send = one_barrier && !last;

  set_stepsize(round_);
  if (round_ > 0 && one_barrier) stage_.channels->relay(round_ - 1, stage_.share_actors);
  run_pass({.round = round_,
            .finish_last = true,
            .measure = measure,
            .send = send,
            .fleeting_x = send && stage_.scenario.info.receive_sets_x &&
                          !stage_.scenario.network->has_sleep()});
  if (measure) {
    const Spread& spread = merge_spreads();
    for (const std::size_t row : rows_whose_period_has(round_))
      record_.add_to_period(row, errors_of(spread));
    std::uint64_t gradients = restored_gradients_.value_or(0);
    for (const ActorBlock& block : blocks_) gradients += block.gradients_when_measured();
    if (round_ == recorded[record_.rows()])
      record_row(spread, stage_.channels->traffic(round_), gradients);
    if (!finished_) next_measured_ = next_measured_round();
  }
  if (last) finish();
  if (one_barrier || finished_) return;
  const Round busy = stage_.channels->open_round(round_, std::min(latest, next_measured_ - 1));
  if (std::exchange(round_, busy) != busy) set_stepsize(round_);
  run_pass({.round = round_, .send = true});
  stage_.channels->relay(round_, stage_.share_actors);
}

/// The times come first, and say which cells are to be measured before they send or combine.
void RoundLoop::take_exchange() {
  ++round_;
  lockstep_->plan(round_, stage_.share_actors);
  lockstep_->for_each_resend(
      [&](Round round) { open_rows_->add_resend(round, round_ % stage_.exchanges); });
  const std::size_t agents = stage_.scenario.graph->agents();
  const auto measure_before = [&](std::span<const Round> rounds, Round sent) {
    const std::uint64_t each =
        (restored_gradients_.value_or(0) + gradients()) / (agents * record_.trials());
    open_rows_->measure(rounds, x_.data(), {sent, round_, each});
  };
  // No cell combines before it sends.
  const bool measures = open_rows_->are_due(lockstep_->combine_rounds());
  const bool one_pass = !measures || !open_rows_->are_due(lockstep_->send_rounds());
  set_stepsize(round_);
  if (round_ > 0) stage_.channels->relay(round_ - 1, stage_.share_actors);
  run_pass({.round = round_,
            .finish_last = true,
            .send = one_pass,
            .fleeting_x = !measures && stage_.scenario.info.receive_sets_x});
  if (!measures) return;
  if (!one_pass) {
    measure_before(lockstep_->send_rounds(), round_);
    run_pass({.round = round_, .send = true});
  }
  measure_before(lockstep_->combine_rounds(), round_ + 1);
  for (std::optional<OpenRows::Row> row; !finished_ && (row = open_rows_->take());) {
    record_row(row->spread,
               {static_cast<double>(row->iterations) / static_cast<double>(agents),
                {static_cast<double>(row->messages[0]), static_cast<double>(row->messages[1])}},
               row->gradients);
  }
  if (record_.rows() < stage_.scenario.recorded_rounds->size()) return;
  std::ranges::copy(open_rows_->last_x(), x_.begin());
  finish();
}

void RoundLoop::finish() {
  record_.stall = stage_.channels->stall(stage_.scenario.recorded_rounds->back());
  if (!finished_ && stage_.scenario.saves_iterates && stage_.draws.first_trial == 0) {
    for (std::size_t agent = 0; agent < actor_graph(stage_.scenario).agents(); ++agent)
      std::ranges::copy(iterate(agent, 0), std::back_inserter(record_.iterates));
  }
  finished_ = true;
}

void RoundLoop::set_stepsize(Round round) {
  const Stepsize& stepsize = stage_.scenario.stepsize;
  stage_.stepsizes[round & 1].fill(stepsize.at(stage_.iteration_of(round)));
  const std::span<const Round> iterations = stage_.channels->lane_iterations();
  if (!iterations.empty() && !stepsize.constant) stage_.window.follow(stepsize, round, iterations);
}

void RoundLoop::run_pass(const Pass& pass) {
  run_to_barrier(
      blocks_.size(), stage_.share_actors,
      [&](std::size_t i) { blocks_[i].run(pass, *stage_.channels); },
      on_timetable_ ? Sharing::evenly : Sharing::by_need);
}

std::vector<std::size_t> RoundLoop::rows_whose_period_has(Round round) const {
  const std::vector<Round>& recorded = *stage_.scenario.recorded_rounds;
  const Period& period = stage_.scenario.period;
  std::vector<std::size_t> rows;
  for (std::size_t row = record_.rows();
       row < recorded.size() && recorded[row] - round <= period.reach(); ++row) {
    if (recorded[row] > round && period.has(round, recorded[row])) rows.push_back(row);
  }
  return rows;
}

Round RoundLoop::next_measured_round() const {
  const std::vector<Round>& recorded = *stage_.scenario.recorded_rounds;
  const Period& period = stage_.scenario.period;
  Round next = never;
  for (std::size_t row = record_.rows();
       row < recorded.size() && recorded[row] - period.reach() < next; ++row)
    next = std::min(next, period.next_after(round_, recorded[row]));
  return next;
}

const Spread& RoundLoop::merge_spreads() {
  Spread& spread = blocks_[0].spread();
  for (std::size_t block = 1; block < blocks_.size(); ++block)
    spread.merge(blocks_[block].spread());
  return spread;
}

RoundLoop::Errors RoundLoop::errors_of(const Spread& spread) const {
  Errors errors{};
  for (std::size_t lane = 0; lane < record_.trials(); ++lane)
    errors[lane] = spread.error(lane, stage_.scenario.optimum);
  return errors;
}

void RoundLoop::record_row(const Spread& spread, const Traffic& traffic, std::uint64_t gradients) {
  const std::vector<Round>& recorded = *stage_.scenario.recorded_rounds;
  const Round round = recorded[record_.rows()];
  Errors errors = errors_of(spread);
  std::array<double, wide_lanes> consensus{};
  for (std::size_t lane = 0; lane < record_.trials(); ++lane) {
    consensus[lane] = spread.consensus(lane);
    finished_ |= !(errors[lane] <= divergence_threshold);
  }
  if (finished_) return;
  const Scenario& scenario = stage_.scenario;
  if (!scenario.knows_optimum) errors.fill(NAN);
  const bool is_scored = !scenario.scores_only_the_end || round == recorded.back();
  const Means needs = is_scored ? needs_of(scenario.metrics) : 0;
  std::array<Scores, wide_lanes> scores{};
  for (std::size_t lane = 0; needs != 0 && lane < record_.trials(); ++lane) {
    const std::vector<double> average = spread.average(lane);
    scores[lane] = scenario.objective->score(average, needs);
    const double loss = (needs & means::loss) != 0 ? scores[lane].loss : 0;
    finished_ |= !(std::abs(loss) <= divergence_threshold);
    if (scenario.has_costly_calls && !std::isfinite(loss))
      non_finite_.note({.sample = HUGE_VAL, .length = length_of(average), .value = loss});
  }
  if (finished_) return;
  const auto [iterations, messages] = traffic;
  const auto actors = static_cast<double>(actor_graph(stage_.scenario).agents());
  const Reading reading{
      .error = errors,
      .consensus = consensus,
      .iterations = iterations,
      .messages = messages[0] + messages[1],
      .bytes = messages[0] * message_bytes_[0] + messages[1] * message_bytes_[1],
      .gradients = restored_gradients_ ? static_cast<double>(gradients) / actors : NAN,
      .average = [&](std::size_t lane) { return spread.average(lane); },
      .problem = scenario.problem.get(),
      .requested = scenario.metrics,
      .scores = scores};
  while (record_.rows() < recorded.size() && recorded[record_.rows()] == round)
    record_.add_row(reading);
}

std::uint64_t RoundLoop::gradients() const {
  std::uint64_t count = 0;
  for (const ActorBlock& block : blocks_) {
    for (const ActorGroup& group : block.groups()) count += group.gradients();
  }
  return count;
}

std::vector<double> RoundLoop::iterate(std::size_t agent, std::size_t lane) const {
  const Shape& shape = stage_.shape;
  const double* first = &x_[agent * shape.stride + lane];
  std::vector<double> x(shape.dimension);
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = first[j * shape.lanes];
  return x;
}

Snapshot::Layout RoundLoop::layout() const {
  return {record_.trials(), stage_.shape.lanes, stage_.shape.dimension, stage_.shape.stride};
}

void RoundLoop::transfer(Snapshot snapshot) {
  snapshot.vectors("x", x_.data(), actor_graph(stage_.scenario).agents());
  for (int index = 0; index < stage_.scenario.info.state_vectors; ++index) {
    std::vector<Snapshot::Run> runs;
    for (const ActorBlock& block : blocks_) {
      for (const ActorGroup& group : block.groups()) {
        runs.push_back({group.state(index), group.agents().count});
      }
    }
    snapshot.vectors("state", runs);
  }
  stage_.channels->transfer(snapshot, std::max(round_, 0));
  if (!lockstep_) return;
  lockstep_->transfer(snapshot);
  open_rows_->transfer(snapshot);
}

void RoundLoop::save(BinaryWriter& out) {
  out.value<std::uint8_t>(on_timetable_ ? 1 : 0);
  out.value(round_);
  out.value<std::uint8_t>(finished_ ? 1 : 0);
  record_.save(out);
  transfer({out, layout()});
  if (restored_gradients_) out.value(*restored_gradients_ + gradients());
}

void RoundLoop::load(BinaryReader& in) {
  const std::uint32_t trials = record_.trials();
  if (in.value<std::uint8_t>() != 0 && !on_timetable_) build(true);
  round_ = in.value<Round>();
  finished_ = in.value<std::uint8_t>() != 0;
  record_.load(in);
  if (round_ < -1 || record_.trials() != trials) throw DamagedData("it is of another batch");
  transfer({in, layout()});
  const std::vector<Round>& recorded = *stage_.scenario.recorded_rounds;
  const auto rows = static_cast<std::size_t>(
      std::ranges::upper_bound(recorded, round_ < 0 ? -1 : completed_rounds()) - recorded.begin());
  if (finished_ ? record_.rows() > rows : record_.rows() != rows || rows == recorded.size())
    throw DamagedData("it is of another batch");
  restored_gradients_ = in.at_end() ? std::nullopt : std::optional(in.value<std::uint64_t>());
  // Channels take a snapshot for one that follows a sending, and before the start there is none.
  if (round_ < 0) build(on_timetable_);
  next_measured_ = next_measured_round();
  stage_.window = {};
  set_stepsize(std::max(round_, 0));
}

}  // namespace edas
