// Holds what an algorithm assumes against what an experiment gives it.
#pragma once

#include <string>
#include <vector>

#include "base/model/spectrum.hpp"
#include "base/model/stepsize.hpp"
#include "edas/problem_facts.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "study/cases/damage.hpp"
#include "study/cases/survey.hpp"

namespace edas {

struct Circumstances {
  const Stepsize& stepsize;
  const ProblemFacts& problem;
  const Spectrum& spectrum;
  const FaultSurvey& faults;
  const Graph& graph;
  double iterations = 0;  ///< about as many as the run has
  bool starts_apart = false;
};

/// Those that it declares, and those that its messages imply.
std::vector<Assumption> assumptions_of(const AlgorithmInfo& info);

/// Completes "it assumes that ...".
std::string statement_of(Assumption assumption);

/// Of its assumptions, and of the bound on the stepsize that holds for every method. Each cause
/// lacks its subject, which is the algorithm.
std::vector<Obstacle> find_breaches(const AlgorithmEntry& info, const Circumstances& given);

}  // namespace edas
