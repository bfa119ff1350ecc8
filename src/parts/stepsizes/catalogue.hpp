#pragma once

#include <string>

#include "base/model/catalogue.hpp"
#include "base/model/spectrum.hpp"
#include "base/model/stepsize.hpp"
#include "base/schema/rule.hpp"
#include "base/schema/section.hpp"
#include "edas/problem_facts.hpp"

namespace edas {

struct StepsizeContext {
  const Options& options;
  const std::vector<double>& iterations;
  const ProblemFacts& problem;
  const Spectrum& spectrum;
  std::size_t agents;
};

/// A value of `stepsize.type`.
struct StepsizeEntry {
  std::string name{};
  std::string description{};
  config::OtherWords other_words{};
  config::Fields keys{};
  /// May throw InputError for options that do not suit the setting.
  std::function<Stepsize(const StepsizeContext&)> make{};

  // The rest are optional.

  /// Enforces what ties its keys together, while the line can still be named.
  void (*check)(const config::Section&) = nullptr;
  bool (*needs_spectrum)(const Options&) = nullptr;
};

Catalogue<StepsizeEntry>& stepsize_catalogue();

bool needs_spectrum(const StepsizeSpec& spec);
/// Throws InputError.
Stepsize make_stepsize(const StepsizeSpec& spec, const ProblemFacts& problem,
                       const Spectrum& spectrum, std::size_t agents);

/// The section that a bare number stands for.
config::Value constant_stepsize_keys(const config::Value& number);

Stepsize constant_stepsize(double value);
Stepsize harmonic_stepsize(double scale, double offset);

}  // namespace edas
