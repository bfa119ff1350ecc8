// Runs the engine on its own, from an experiment's JSON text.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/actors/round_loop.hpp"
#include "parts/problems/build.hpp"

namespace edas::test {

/// The first algorithm of the first case, ready to run.
struct Rig {
  /// `settings` are applied, as by --set, to a small quadratic experiment on a 5-ring.
  explicit Rig(const std::vector<std::string>& settings);

  const Graph& graph() const { return *scenario.graph; }
  std::size_t agents() const { return graph().agents(); }

  BatchRecord run(Batch batch) const;

  /// The stochastic gradient of a quadratic problem in one coordinate.
  double gradient(std::size_t trial, std::size_t agent, std::size_t coordinate, Round iteration,
                  double x) const;

  CaseSpec spec;
  BuiltProblem problem;
  AlgorithmSetting setting;
  Scenario scenario;
};

/// The built-in algorithms, with their options at the defaults.
std::vector<AlgorithmEntry> algorithms_with_recurrences();

/// Every agent's iterate, one after another.
std::vector<double> iterates(const RoundLoop& loop, std::size_t agents, std::size_t lane);

/// What a loop or a record saves.
std::string bytes_of(auto&& saved) {
  std::string bytes;
  BinaryWriter out([&](std::string_view more) { bytes += more; });
  saved.save(out);
  return bytes;
}

/// The largest |a - b|, relative to the largest |b| where that exceeds 1. A NaN gives infinity.
double distance(const std::vector<double>& a, const std::vector<double>& b);

/// Calls `test` once with each instruction set that this CPU runs, the portable one first.
void for_each_simd(const std::function<void()>& test);

constexpr int uneven_agents = 6;
/// Settings for a graph with unequal degrees and, in `dimension` coordinates, unequal curvatures.
std::vector<std::string> uneven_setting(std::size_t dimension, bool directed = false);

std::vector<std::string> operator+(std::vector<std::string> a, const std::vector<std::string>& b);

}  // namespace edas::test
