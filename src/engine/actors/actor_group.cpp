#include "engine/actors/actor_group.hpp"

#include <algorithm>

namespace edas {
namespace {

bool are_all(const LaneMask* masks, std::size_t count, LaneMask wanted) {
  return std::all_of(masks, masks + count, [&](LaneMask mask) { return mask == wanted; });
}

}  // namespace

ActorGroup::ActorGroup(Stage& stage, AgentRange agents, double* x, double* state)
    : stage_(stage),
      agents_(agents),
      size_(stage.shape.numbers(agents.count)),
      own_x_(x),
      x_(x),
      state_(state) {}

void ActorGroup::start(Scratch& scratch) {
  const Shape& shape = stage_.shape;
  for (std::size_t agent = 0; agent < agents_.count; ++agent) {
    for (std::size_t j = 0; j < shape.dimension; ++j) {
      std::fill_n(x_ + agent * shape.stride + j * shape.lanes, shape.lanes,
                  stage_.scenario.initial[j]);
    }
  }
  if (!stage_.scenario.start_deviations.empty()) scatter();
  act(&Algorithm::start, Phase::start, 0, {}, nullptr, scratch);
}

/// A centralised method starts at the average of the agents' starts.
void ActorGroup::scatter() {
  const Scenario& scenario = stage_.scenario;
  const Shape& shape = stage_.shape;
  const std::size_t draws =
      scenario.starts_apart && scenario.info.centralised ? stage_.draws.agents : 1;
  const PhiloxKey key = derive_key(scenario.seed, purpose::start);
  for (std::size_t agent = 0; agent < agents_.count; ++agent) {
    for (std::uint32_t lane = 0; lane < shape.lanes; ++lane) {
      double* x = x_ + agent * shape.stride + lane;
      for (std::size_t draw = 0; draw < draws; ++draw) {
        const std::size_t owner = scenario.starts_apart ? agents_.first + agent + draw : 0;
        Random random(key, {static_cast<std::uint32_t>(owner), stage_.draws.first_trial + lane, 0});
        for (std::size_t j = 0; j < shape.dimension; ++j)
          x[j * shape.lanes] +=
              scenario.start_deviations[j] * random.normal() / static_cast<double>(draws);
      }
    }
  }
}

void ActorGroup::send(Round round, Scratch& scratch) {
  const Scratch::Frame frame(scratch);
  const Attendance who = stage_.channels->open_send(agents_, round, scratch);
  act(&Algorithm::send, Phase::send, round, who, who.acting, scratch);
  if (who.sleeping != nullptr) {
    act(&Algorithm::send_asleep, Phase::send, round, who, who.sleeping, scratch);
  }
  stage_.channels->close_send(agents_, round);
}

void ActorGroup::receive(Round round, Scratch& scratch) {
  const Scratch::Frame frame(scratch);
  const Attendance who = stage_.channels->open_receive(agents_, round, scratch);
  act(&Algorithm::receive, Phase::receive, round, who, who.acting, scratch);
  if (who.sleeping != nullptr) {
    act(&Algorithm::receive_asleep, Phase::receive, round, who, who.sleeping, scratch);
  }
  stage_.channels->close_receive(agents_, round);
}

void ActorGroup::act(Hook hook, Phase phase, Round round, const Attendance& attendance,
                     const LaneMask* lanes, Scratch& scratch) {
  const bool two_exchanges = stage_.exchanges == 2;
  const auto call = [&](int exchange, const LaneMask* acting) {
    const Round iteration = attendance.iterations == nullptr ? stage_.iteration_of(round) : 0;
    Tile tile{stage_.shape, stage_.draws,          scratch, agents_,
              iteration,    attendance.iterations, acting};
    if (!two_exchanges) tile.listed = attendance.listed;
    Turn turn{tile, phase, round, exchange, attendance.steps};
    turn_ = &turn;
    Agent agent(*this);
    (*stage_.scenario.algorithm.*hook)(agent);
    turn_ = nullptr;
  };
  const Scratch::Frame frame(scratch);
  if (lanes == nullptr) return call(two_exchanges ? round % 2 : 0, nullptr);

  // Under faults the lanes may be at different exchanges, and each exchange takes a turn.
  const std::size_t count = agents_.count;
  for (int exchange = 0; exchange < stage_.exchanges; ++exchange) {
    const LaneMask* acting = lanes;
    if (two_exchanges) {
      auto* of_exchange = scratch.take<LaneMask>(count);
      for (std::size_t a = 0; a < count; ++a)
        of_exchange[a] = lanes[a] & in_exchange(attendance.second_exchange[a], exchange);
      acting = of_exchange;
    }
    // Without a mask the algorithm's statements take their leaner loops.
    if (are_all(acting, count, stage_.shape.all_lanes())) {
      call(exchange, nullptr);
    } else if (!are_all(acting, count, 0)) {
      call(exchange, acting);
    }
  }
}

}  // namespace edas
