#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "edas/options.hpp"
#include "edas/random.hpp"
#include "edas/vector.hpp"

namespace edas {

/// What Agent::mixed makes of one part v of the messages. The choice also says what a late or lost
/// message means under the stale policy, so that an algorithm need not know of the network.
enum class Mixing {
  /// W v, from each neighbour's newest value (the agent's own until one arrives).
  average,
  /// R v, likewise. R is row-stochastic and accepts a directed graph.
  pull,
  /// C v, from shares that count once if they arrive. C is column-stochastic and accepts a directed
  /// graph.
  push,
  /// W v, from increments that count once if they arrive.
  increments,
  /// The sum of the neighbours' newest values (0 until one arrives). It accepts a directed graph.
  total,
  /// (W - I) v, with each neighbour's newest value set against the agent's own of the same round.
  flow,
};

struct MessagePart {
  Mixing mixing = Mixing::average;
  /// All coordinates hold the same number, so it counts as one in the bytes sent.
  bool scalar = false;
  /// An iteration that mixes twice in a row takes two exchanges, 0 and 1, of a round each.
  int exchange = 0;
};

class ActorGroup;

/// What an algorithm sees of an agent: its state, its gradient oracle and its messages.
class Agent {
 public:
  explicit Agent(ActorGroup& group) : group_(group) {}

  /// The iterate, whose error is measured. Change it in `receive`: an agent that waits for its
  /// neighbours is measured between the two hooks.
  Vector x() const;
  /// One of AlgorithmInfo::state_vectors more, which start at 0.
  Vector state(int index) const;
  /// A vector of undefined numbers that lasts until the hook returns.
  Vector temporary() const;

  /// The stepsize of the current iteration, to use in Vector arithmetic.
  detail::Repeating alpha() const;
  /// Its number k, from 0, likewise.
  detail::Repeating iteration() const;
  /// Under the stale policy with a clock or a graph that changes: the time since the agent last
  /// sent in this exchange, in mean iterations. Otherwise 1.
  detail::Repeating elapsed() const;
  /// The stochastic gradient at x, or at another point with the same noise or sample.
  Vector gradient() const { return gradient(x()); }
  Vector gradient(const Vector& point) const;
  /// For local steps: with this iteration's sample number `sample`, from 0. Declare how many an
  /// iteration takes in Algorithm::samples_per_iteration.
  Vector gradient(const Vector& point, int sample) const;
  /// `target = gradient(point, sample)` without a temporary, for long loops.
  void take_gradient(const Vector& point, int sample, const Vector& target) const;

  /// A part of this agent's message: assign it in `send`, and read it back in `receive`.
  Vector message(int part) const;
  /// In `receive`: that part, combined with the neighbours' as its Mixing says.
  Vector mixed(int part) const;
  /// `target = mixed(part)` without the copy.
  void mix(int part, const Vector& target) const;

  /// Which exchange of the iteration this is.
  int exchange() const;
  /// 1 / (out-degree + 1): the share that the agent keeps when it pushes.
  Vector push_share() const;
  /// How many agents it hears in this iteration, and how many hear it.
  Vector degree() const;
  Vector out_degree() const;
  /// Its own entry in a list that has a number for each agent.
  Vector own_entry(std::span<const double> numbers) const;

  /// Sets every coordinate of `target` to the sum of the agent's coordinates in `vector`.
  void add_up(const Vector& vector, const Vector& target) const;

  /// For what couples the coordinates, such as norms and compression: calls `change` on the
  /// coordinates of one agent and trial at a time.
  void for_each(const Vector& vector,
                const std::function<void(std::span<double>, Random&)>& change) const;

 private:
  ActorGroup& group_;
};

/// An update rule. In each round an agent runs `send`, and then `receive`. One object serves all
/// agents and threads, so it holds only constants.
class Algorithm {
 public:
  virtual ~Algorithm() = default;

  /// Once, with x at its initial value.
  virtual void start(Agent& /*agent*/) const {}
  virtual void send(Agent& agent) const = 0;
  virtual void receive(Agent& agent) const = 0;

  /// Bookkeeping in the rounds that an agent sleeps through under the stale policy. Nothing is
  /// sent. With a clock or a graph that changes these never run, and Agent::elapsed covers the
  /// time.
  virtual void send_asleep(Agent& /*agent*/) const {}
  virtual void receive_asleep(Agent& /*agent*/) const {}

  /// The size of a compressed message. By default every number counts 8 bytes.
  virtual std::optional<double> message_bytes() const { return std::nullopt; }
  /// The same for one part, when others are not compressed.
  virtual std::optional<double> part_bytes(int /*part*/) const { return std::nullopt; }

  /// How many new samples, or draws of noise, an iteration takes.
  virtual int samples_per_iteration() const { return 1; }
};

struct AlgorithmSetting {
  Options options{};
  std::size_t agents = 1;
  std::size_t dimension = 1;
  /// Of W. Always known when AlgorithmInfo::needs_spectrum is set, and 0 for a single agent.
  std::optional<double> lambda_2{};
  /// The mean age of the message held on the worst link, in rounds or, with a clock, in mean
  /// iterations; 0 unless the policy is stale.
  double staleness = 0;
  /// W's least eigenvalue, and the problem's constants, where they are known.
  std::optional<double> lambda_n{};
  std::optional<double> mu{};
  std::optional<double> smoothness{};
};

/// What an algorithm needs in order to reach x*. edas warns when an experiment breaks one.
enum class Assumption {
  /// W is symmetric. A part that mixes with W implies it, and a directed graph is then refused.
  symmetric_weights,
  /// Every eigenvalue of W is above -1/3.
  eigenvalues_above_minus_third,
  /// An agent always mixes its neighbours' messages of the same iteration.
  fresh_messages,
  /// Every message arrives. A part that counts once implies it.
  no_lost_messages,
  /// No link or agent is down for long.
  short_outages,
  /// All agents wake equally often.
  equal_pace,
  /// W is the same in every iteration. A part of increments implies it, as does `needs_spectrum`.
  fixed_graph,
  /// All agents start at the same point.
  common_start,
};

struct AlgorithmInfo {
  std::string name{};
  std::string description{};
  std::vector<std::string> aliases{};
  std::vector<Option> options{};
  int state_vectors = 0;
  std::vector<MessagePart> message{};
  /// `receive` always assigns x before it reads it. The engine then need not store x between
  /// rounds.
  bool receive_sets_x = false;
  bool needs_spectrum = false;
  /// One actor whose gradient is the mean of all agents' gradients. It ignores the network.
  bool centralised = false;
  std::vector<Assumption> assumes{};
};

/// May throw InputError for options that do not suit the setting.
using AlgorithmFactory = std::function<std::unique_ptr<Algorithm>(const AlgorithmSetting&)>;

/// Makes `info.name` a value of `algorithms`, in place of any built-in algorithm of that name. Call
/// it before any experiment is read.
void register_algorithm(AlgorithmInfo info, AlgorithmFactory factory);

namespace detail {
template <class T>
std::unique_ptr<Algorithm> make_algorithm([[maybe_unused]] const AlgorithmSetting& setting) {
  if constexpr (std::is_constructible_v<T, const AlgorithmSetting&>) {
    return std::make_unique<T>(setting);
  } else {
    return std::make_unique<T>();
  }
}
}  // namespace detail

/// The same for a class that is constructed from an AlgorithmSetting, or from nothing.
template <class T>
void register_algorithm(AlgorithmInfo info) {
  register_algorithm(std::move(info), detail::make_algorithm<T>);
}

}  // namespace edas
