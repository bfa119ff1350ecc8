#pragma once

#include <map>

#include "parts/graph/spectrum.hpp"
#include "study/cases/study.hpp"

namespace edas {

/// Builds each distinct graph, spectrum and problem once, checking the memory as sizes come to
/// light.
class CaseBuilder {
 public:
  explicit CaseBuilder(std::size_t processes) : footprint_(processes) {}

  /// Its first `algorithms` are reported, and any others are their candidates.
  PreparedCase build(ExperimentCase& item, std::size_t algorithms);

  const Footprint& footprint() const { return footprint_; }

 private:
  std::shared_ptr<const Graph> graph_of(const ExperimentCase& item);
  std::shared_ptr<const BuiltProblem> problem_of(const ExperimentCase& item, const Graph& graph);
  Spectrum spectrum_of(const ExperimentCase& item, const Graph& graph);

  DataStore data_;
  Footprint footprint_;
  std::map<std::string_view, std::shared_ptr<const Graph>> graphs_;
  std::map<std::string_view, std::shared_ptr<const BuiltProblem>> problems_;
  std::map<std::pair<const Graph*, SpectrumEffort>, std::optional<Spectrum>> spectra_;
};

}  // namespace edas
