#pragma once

#include <functional>
#include <string>

#include "base/model/catalogue.hpp"
#include "base/schema/rule.hpp"
#include "base/schema/section.hpp"
#include "parts/problems/build.hpp"

namespace edas {

/// A value of `problem.type`.
struct ProblemEntry {
  std::string name{};
  std::string description{};
  config::OtherWords other_words{};
  config::Fields keys{};
  /// Fills in all but the facts. May throw InputError.
  std::function<BuiltProblem(const CaseSpec&, const Graph&, DataStore&)> build{};

  // The rest are optional.

  /// Takes in what ProblemSpec::options cannot hold, and enforces what ties its keys together.
  void (*read)(const config::Section&, const config::AgentCount&, ProblemSpec&) = nullptr;
  /// ProblemSpec::dimension is the true one before anything is built.
  bool states_dimension = false;
  /// Only building it shows whether x* is known, even without penalties.
  bool may_lack_optimum = false;
  /// Unless `initial` is given, it starts at a point drawn with BuiltProblem::start_deviations.
  bool starts_at_random = false;
};

/// The built-in problems, then those that the user registered.
Catalogue<ProblemEntry>& problem_catalogue();

namespace builtin {
ProblemEntry near_sharp();
ProblemEntry quadratic();
ProblemEntry logistic();
ProblemEntry least_squares();
ProblemEntry hinge();
ProblemEntry softmax();
ProblemEntry mlp();
ProblemEntry python();
}  // namespace builtin

}  // namespace edas
