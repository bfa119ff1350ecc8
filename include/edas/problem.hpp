#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "edas/options.hpp"
#include "edas/problem_facts.hpp"
#include "edas/random.hpp"
#include "edas/vector.hpp"

namespace edas {

struct Tile;

/// A request for the stochastic gradients of several agents and trials at once. Its random numbers
/// are fixed by the trial, the agent and the iteration, so all algorithms see the same ones.
class GradientQuery {
 public:
  GradientQuery(Tile& tile, const Vector& point, const Vector& result)
      : x(point), gradient(result), tile_(tile) {}

  const Vector x;
  Vector gradient;  ///< to be assigned

  /// An independent standard normal number for each coordinate.
  Vector normal();
  /// Each agent's entry of a table that has one number per agent, or one vector per agent.
  Vector lookup(std::span<const double> table);

  /// For gradients that couple the coordinates: calls `gradient_of` for one agent and trial at a
  /// time.
  void for_each(const std::function<void(std::size_t agent, std::span<const double> x,
                                         std::span<double> gradient, Random& random)>& gradient_of);

  /// For the built-in problems; not part of the stable interface.
  Tile& tile() const { return tile_; }

 private:
  Tile& tile_;
};

/// The agents' costs f_i. One object serves all threads, so its functions change nothing.
class Problem {
 public:
  virtual ~Problem() = default;
  virtual ProblemFacts facts() const = 0;
  virtual void gradient(GradientQuery& query) const = 0;
};

struct ProblemSetting {
  Options options{};
  std::size_t agents = 1;
  /// For what is drawn once and is the same in every trial.
  Random random{1, 0};
};

struct ProblemInfo {
  std::string name{};
  std::string description{};
  std::vector<Option> options{};
};

using ProblemFactory = std::function<std::unique_ptr<Problem>(ProblemSetting&)>;

/// Makes `info.name` a value of `problem.type`, in place of any built-in problem of that name. Call
/// it before any experiment is read.
void register_problem(ProblemInfo info, ProblemFactory factory);

/// The same for a class that is constructed from a ProblemSetting.
template <class T>
void register_problem(ProblemInfo info) {
  register_problem(std::move(info),
                   [](ProblemSetting& setting) { return std::make_unique<T>(setting); });
}

}  // namespace edas
