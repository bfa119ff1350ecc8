#include "study/cases/stable_stepsizes.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/exact/stability.hpp"
#include "parts/graph/spectrum.hpp"

namespace edas {
namespace {

/// 1 - lambda in increasing order: for all eigenvalues but 1 on a small graph, and otherwise for
/// evenly spaced values from lambda_2 to lambda_n.
std::optional<std::vector<double>> gaps_to_test(const CaseSpec& spec, const PreparedCase& item) {
  constexpr std::size_t most_gaps = 33;
  std::vector<double> gaps;
  if (item.graph->agents() == 1) return gaps;
  if (item.graph->agents() <= most_gaps) {
    const std::vector<double> eigenvalues = all_eigenvalues(spec.graph, *item.graph);
    for (auto value = eigenvalues.rbegin() + 1; value != eigenvalues.rend(); ++value)
      gaps.push_back(1 - *value);
    return gaps;
  }
  const Spectrum& spectrum = item.spectrum;
  if (!spectrum.spectral_gap || !spectrum.lambda_n) return std::nullopt;
  for (std::size_t index = 0; index < most_gaps; ++index) {
    gaps.push_back(std::lerp(*spectrum.spectral_gap, 1 - *spectrum.lambda_n,
                             static_cast<double>(index) / (most_gaps - 1)));
  }
  return gaps;
}

}  // namespace

std::vector<std::string> describe_stability(const CaseSpec& spec, const PreparedCase& item) {
  std::vector<std::string> sentences(item.algorithms.size());
  const QuadraticModel* quadratic = item.problem->quadratic.get();
  if (quadratic == nullptr || quadratic->curvature.size() > 1 || item.graph->directed ||
      item.graph->changes())
    return sentences;
  const NetworkModel& network = *item.network;
  // Under the wait policy the iterates are those of an ideal network.
  if (!network.ideal() && network.policy() != NetworkSpec::Policy::wait) return sentences;
  const std::optional<std::vector<double>> gaps = gaps_to_test(spec, item);
  for (std::size_t index = 0; gaps && index < sentences.size(); ++index) {
    if (!item.algorithms[index].scenario.info.reads_stepsize()) continue;
    const std::optional<Stability> found =
        find_stability(item.algorithms[index].scenario, quadratic->curvature.front(), *gaps);
    if (!found) continue;
    sentences[index] =
        found->largest == 0
            ? "no constant stepsize is stable"
            : fmt::format("the largest stable constant stepsize is {:.4g}{}", found->largest,
                          found->small_ones_too ? "" : ", but small ones are unstable");
  }
  return sentences;
}

}  // namespace edas
