// The algorithm's view of an actor's turn.
#include <functional>
#include <stdexcept>

#include "base/kernels/lane_values.hpp"
#include "engine/actors/actor_group.hpp"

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

template <class ValueOf>
Vector by_agent(const Tile& tile, ValueOf value_of) {
  const Vector result = tile.temporary();
  for (std::size_t agent = 0; agent < tile.agents.count; ++agent) {
    std::fill_n(result.target().data + agent * tile.shape.stride, tile.shape.stride,
                value_of(tile.agents.first + agent));
  }
  return result;
}

/// `value_of` a cell's number, in all the coordinates of each acting lane.
template <class Number, class ValueOf = std::identity>
Vector by_cell(const Tile& tile, const Number* numbers, ValueOf value_of = {}) {
  const Vector result = tile.temporary();
  double* out = result.target().data;
  const std::size_t lanes = tile.shape.lanes;
  const std::size_t stride = tile.shape.stride;
  if (stride == lanes) {
    tile.for_each_acting_cell([&](std::size_t cell) { out[cell] = value_of(numbers[cell]); });
    return result;
  }
  tile.for_each_acting([&](std::size_t agent, std::size_t lane) {
    const double value = value_of(numbers[agent * lanes + lane]);
    for (std::size_t i = lane; i < stride; i += lanes) out[agent * stride + i] = value;
  });
  return result;
}

/// The same, but one long vector needs only one number.
template <class Number, class ValueOf = std::identity>
detail::Repeating repeating_by_cell(const Tile& tile, const Number* numbers,
                                    ValueOf value_of = {}) {
  if (tile.agents.count * tile.shape.lanes > 1)
    return {by_cell(tile, numbers, value_of).target().data, ~std::size_t{0}};
  auto* copies = tile.scratch.take<double>(pack_size);
  std::fill_n(copies, pack_size, value_of(*numbers));
  return {copies, 0};
}

/// Lanes that act together are at a few steps between them, so a formula is seldom worked out
/// twice.
class RecentStepsizes {
 public:
  explicit RecentStepsizes(const Stepsize& stepsize) : stepsize_(stepsize) { steps_.fill(-1); }

  double operator()(Round step) {
    const std::size_t place = static_cast<std::uint32_t>(step) % kept;
    if (steps_[place] != step) values_[place] = stepsize_.at(steps_[place] = step);
    return values_[place];
  }

 private:
  static constexpr std::size_t kept = 16;
  const Stepsize& stepsize_;
  std::array<Round, kept> steps_;
  std::array<double, kept> values_{};
};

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
  const Stepsize& stepsize = stage.scenario.stepsize;
  if (turn.tile.lane_iterations == nullptr || stepsize.constant) {
    return {stage.stepsizes[turn.round & 1].data(), 0};
  }
  if (turn.stepsizes.data != nullptr) return turn.stepsizes;
  if (turn.steps != nullptr && turn.tile.agents.count * turn.tile.shape.lanes == 1)
    return turn.stepsizes = repeating_by_cell(turn.tile, turn.steps, std::cref(stepsize.at));
  if (turn.steps != nullptr)
    return turn.stepsizes = repeating_by_cell(turn.tile, turn.steps, RecentStepsizes(stepsize));
  return turn.stepsizes = {
             by_iteration(turn.tile, stage.window.values(), stage.window.first_iteration()),
             ~std::size_t{0}};
}

detail::Repeating Agent::elapsed() const {
  static constexpr std::array<double, pack_size> ones{1, 1, 1, 1, 1, 1, 1, 1};
  const double* elapsed = group_.standing(Standing::elapsed);
  if (elapsed == nullptr) return {ones.data(), 0};
  return repeating_by_cell(group_.turn_->tile, elapsed);
}

detail::Repeating Agent::iteration() const {
  const Tile& tile = group_.turn_->tile;
  if (const Round* steps = group_.turn_->steps) return repeating_by_cell(tile, steps);
  double* numbers = temporary().target().data;
  if (tile.lane_iterations == nullptr) {
    std::fill_n(numbers, pack_size, tile.iteration);
    return {numbers, 0};
  }
  const Shape& shape = tile.shape;
  for (std::size_t agent = 0; agent < tile.agents.count; ++agent) {
    for (std::size_t row = 0; row < shape.stride; row += shape.lanes) {
      std::copy_n(tile.lane_iterations + agent * shape.lanes, shape.lanes,
                  numbers + agent * shape.stride + row);
    }
  }
  return {numbers, ~std::size_t{0}};
}

Vector Agent::gradient(const Vector& point) const {
  // Once an iteration has mixed, x is the next iterate, and has that one's noise.
  const ActorGroup::Turn& turn = *group_.turn_;
  const bool ahead = turn.phase == ActorGroup::Phase::receive || turn.exchange == 1;
  return gradient(point, ahead ? group_.stage_.samples : 0);
}

Vector Agent::gradient(const Vector& point, int sample) const {
  const Vector result = temporary();
  take_gradient(point, sample, result);
  return result;
}

void Agent::take_gradient(const Vector& point, int sample, const Vector& target) const {
  Stage& stage = group_.stage_;
  if (sample < 0 || sample > stage.samples)
    misuse(stage, "takes more samples than samples_per_iteration declares");
  // The problem addresses its draws by the tile's iteration, so it gets one that counts samples.
  Tile tile = group_.turn_->tile;
  const Scratch::Frame frame(tile.scratch);
  tile.iteration = tile.iteration * stage.samples + sample;
  if (tile.lane_iterations != nullptr && stage.samples != 1) {
    const std::size_t count = tile.agents.count * tile.shape.lanes;
    auto* taken = reinterpret_cast<Round*>(tile.scratch.take<std::uint32_t>(count));
    for (std::size_t i = 0; i < count; ++i) taken[i] = tile.lane_iterations[i] * stage.samples;
    tile.lane_iterations = taken;
  }

  const bool direct =
      target.target().mask == nullptr && target.target().data != point.target().data;
  const Vector whole = direct ? target : temporary();
  if (stage.central_oracle) {
    stage.central_oracle->gradient(tile, point, whole, stage.share_actors);
  } else {
    GradientQuery query(tile, point, whole);
    stage.scenario.problem->gradient(query);
  }
  if (!direct) Vector{target} = whole;
  group_.gradients_ += count_acting(tile);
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
  // Channels that list the acting cells write to no other.
  const bool masked = target.target().mask != nullptr && turn.tile.listed == nullptr;
  const Scratch::Frame frame(turn.tile.scratch);
  const Vector whole = masked ? temporary() : target;
  group_.stage_.channels->mix(part, group_.agents_, turn.round, whole.target().data);
  if (masked) Vector{target} = whole;
}

Vector Agent::push_share() const {
  const std::vector<double>& shares = group_.stage_.push_shares;
  if (shares.empty()) misuse(group_.stage_, "has no part that is pushed or totalled");
  if (const double* degrees = group_.standing(Standing::out_degree))
    return by_cell(group_.turn_->tile, degrees, [](double degree) { return 1 / (degree + 1); });
  return own_entry(shares);
}

Vector Agent::own_entry(std::span<const double> numbers) const {
  if (numbers.size() != group_.stage_.scenario.graph->agents())
    misuse(group_.stage_, "gives own_entry a list that has not one number for each agent");
  return by_agent(group_.turn_->tile, [&](std::size_t agent) { return numbers[agent]; });
}

Vector Agent::degree() const {
  if (const double* degrees = group_.standing(Standing::degree))
    return by_cell(group_.turn_->tile, degrees);
  const Graph& graph = *group_.stage_.scenario.graph;
  return by_agent(group_.turn_->tile,
                  [&](std::size_t i) { return graph.first_link[i + 1] - graph.first_link[i]; });
}

Vector Agent::out_degree() const {
  if (const double* degrees = group_.standing(Standing::out_degree))
    return by_cell(group_.turn_->tile, degrees);
  const std::vector<std::uint32_t>& degrees = group_.stage_.out_degrees;
  if (degrees.empty()) return degree();
  return by_agent(group_.turn_->tile, [&](std::size_t agent) { return degrees[agent]; });
}

void Agent::add_up(const Vector& vector, const Vector& target) const {
  const Tile& tile = group_.turn_->tile;
  const Shape& shape = tile.shape;
  const Scratch::Frame frame(tile.scratch);
  const Vector sums = temporary();
  for (std::size_t agent = 0; agent < tile.agents.count; ++agent) {
    const double* from = vector.target().data + agent * shape.stride;
    double* to = sums.target().data + agent * shape.stride;
    for (std::size_t lane = 0; lane < shape.lanes; ++lane) {
      double sum = 0;
      for (std::size_t j = 0; j < shape.dimension; ++j) sum += from[j * shape.lanes + lane];
      for (std::size_t i = lane; i < shape.stride; i += shape.lanes) to[i] = sum;
    }
  }
  Vector{target} = sums;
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
