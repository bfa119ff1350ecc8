// The algorithm's view of an actor's turn.
#include <stdexcept>

#include "engine/actor_group.hpp"
#include "kernels/lane_values.hpp"

namespace edas {
namespace {

[[noreturn]] void misuse(const Stage& stage, const char* mistake) {
  throw std::logic_error("the algorithm \"" + stage.scenario.info.name + "\" " + mistake);
}

void require_part(const Stage& stage, int part, int exchange) {
  const std::vector<MessagePart>& parts = stage.scenario.info.message;
  if (static_cast<std::size_t>(part) >= parts.size() || parts[part].exchange != exchange) {
    misuse(stage, "uses a part that AlgorithmInfo::message does not declare for this exchange");
  }
}

}  // namespace

Vector Agent::x() const { return group_.view(group_.x_); }

Vector Agent::state(int index) const {
  if (index < 0 || index >= group_.stage_.scenario.info.state_vectors) {
    misuse(group_.stage_, "uses more state than AlgorithmInfo::state_vectors declares");
  }
  return group_.view(group_.state(index));
}

Vector Agent::temporary() const { return group_.turn_->tile.temporary(); }

int Agent::exchange() const { return group_.turn_->exchange; }

detail::Repeating Agent::alpha() const {
  ActorGroup::Turn& turn = *group_.turn_;
  const Stage& stage = group_.stage_;
  if (turn.tile.lane_iterations == nullptr || stage.scenario.stepsize.constant) {
    return {stage.stepsizes[turn.round & 1].data(), 0};
  }
  if (turn.stepsizes == nullptr) {
    turn.stepsizes = by_iteration(turn.tile, stage.window.values(), stage.window.first_iteration());
  }
  return {turn.stepsizes, ~std::size_t{0}};
}

Vector Agent::gradient(const Vector& point) const {
  ActorGroup::Turn& turn = *group_.turn_;
  Stage& stage = group_.stage_;
  Tile& tile = turn.tile;
  const Vector result = tile.temporary();
  const Scratch::Frame frame(tile.scratch);
  // Once an iteration has mixed, x is the next iterate, and has that one's noise.
  const Round ahead = turn.phase == ActorGroup::Phase::receive || turn.exchange == 1 ? 1 : 0;
  tile.iteration += ahead;
  if (stage.central_oracle) {
    stage.central_oracle->gradient(tile, point, result, stage.share_actors);
  } else {
    GradientQuery query(tile, point, result);
    stage.scenario.problem->gradient(query);
  }
  tile.iteration -= ahead;
  return result;
}

Vector Agent::message(int part) const {
  const ActorGroup::Turn& turn = *group_.turn_;
  require_part(group_.stage_, part, turn.exchange);
  return group_.view(group_.stage_.channels->outbox(part, group_.agents_, turn.round));
}

Vector Agent::mixed(int part) const {
  const Vector result = temporary();
  mix(part, result);
  return result;
}

void Agent::mix(int part, const Vector& target) const {
  const ActorGroup::Turn& turn = *group_.turn_;
  require_part(group_.stage_, part, turn.exchange);
  if (turn.phase != ActorGroup::Phase::receive) misuse(group_.stage_, "mixes outside receive");
  const bool masked = target.target().mask != nullptr;
  const Vector whole = masked ? temporary() : target;
  group_.stage_.channels->mix(part, group_.agents_, turn.round, whole.target().data);
  if (masked) Vector{target} = whole;
}

Vector Agent::push_share() const {
  const Vector result = temporary();
  const std::vector<double>& shares = group_.stage_.push_shares;
  if (shares.empty()) misuse(group_.stage_, "has no part that is pushed or totalled");
  return GradientQuery(group_.turn_->tile, result, result).lookup(shares);
}

void Agent::for_each(const Vector& vector,
                     const std::function<void(std::span<double>, Random&)>& change) const {
  const Tile& tile = group_.turn_->tile;
  auto* values = tile.scratch.take<double>(tile.shape.dimension);
  // Each call in an iteration has a stream of its own. Its number holds the phase in two bits, the
  // exchange in one and the count of calls above them, and stands above the byte of the purpose.
  const ActorGroup::Turn& turn = *group_.turn_;
  const auto call =
      static_cast<std::uint32_t>(turn.phase) + 4 * turn.exchange + 8 * group_.turn_->streams_used++;
  const PhiloxKey key = derive_key(tile.draws.seed, purpose::algorithm_stream | call << 8);
  tile.for_each_acting([&](std::size_t agent, std::size_t lane) {
    tile.read_lane(vector, agent, lane, values);
    Random random = tile.random(key, agent, lane);
    change({values, tile.shape.dimension}, random);
    tile.write_lane(values, agent, lane, vector);
  });
}

}  // namespace edas
