#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "parts/algorithms/catalogue.hpp"
#include "results/report/figures.hpp"

namespace edas::report {
namespace {

struct Measurement {
  double agents = 0;
  double gap = 0;
  Point point{};

  double law(double exponent) const { return agents / std::pow(gap, exponent); }
};

std::vector<Measurement> measurements_of(const RunResults& results, const SizeFit& fit) {
  std::vector<Measurement> found;
  for (const std::size_t index : fit.cases) {
    const GraphSummary& graph = results.cases[index].graph;
    const Outcome* outcome = results.cases[index].find(fit.label);
    if (outcome && outcome->transient_time.value > 0 && graph.nodes > 0 && graph.spectral_gap > 0) {
      found.push_back({graph.nodes, graph.spectral_gap, point_of(0, outcome->transient_time)});
    }
  }
  return found;
}

/// Least squares on the logarithms, as for the fit itself.
double best_multiple(const std::vector<Measurement>& measurements, double exponent) {
  double sum = 0;
  for (const Measurement& one : measurements) sum += std::log(one.point.y / one.law(exponent));
  return std::exp(sum / static_cast<double>(measurements.size()));
}

Series law_series(const std::vector<Measurement>& measurements, std::string_view name,
                  double constant, double exponent, const Look& look) {
  Label multiple = format_number(constant, 3);
  if (!multiple.exponent.empty()) multiple.text = fmt::format("{:.2e}", constant);
  Series series{.label = {fmt::format("{}{} n/(1−λ₂)", name, multiple.text),
                          exponent == 1 ? "" : fmt::format("{:.3g}", exponent)},
                .look = look,
                .stroke = Stroke::guide};
  for (const Measurement& one : measurements) {
    series.points.push_back({one.point.x, constant * one.law(exponent)});
  }
  return series;
}

/// Against the number of agents, unless some cases share it.
void place_measurements(std::vector<Measurement>& measurements, Chart& chart) {
  std::set<double> sizes;
  for (const Measurement& one : measurements) sizes.insert(one.agents);
  const bool by_size = sizes.size() == measurements.size();
  chart.x_title = by_size ? "Agents, n" : "1/(1−λ₂)";
  if (by_size) chart.x_values.assign(sizes.begin(), sizes.end());
  for (Measurement& one : measurements) one.point.x = by_size ? one.agents : 1 / one.gap;
  std::stable_sort(measurements.begin(), measurements.end(),
                   [](const auto& a, const auto& b) { return a.point.x < b.point.x; });
}

Figure draw_scaling(const RunResults& results, const Looks& looks, std::size_t index) {
  const SizeFit& fit = results.fits[index];
  std::vector<Measurement> measurements = measurements_of(results, fit);
  Chart chart{.y_title = fmt::format("Transient time ({})", results.unit())};
  place_measurements(measurements, chart);

  const Look& look = looks[fit.label];
  Series measured{.label = {fit.label}, .look = look, .stroke = Stroke::dots};
  for (const Measurement& one : measurements) measured.points.push_back(one.point);
  chart.series.push_back(std::move(measured));
  if (fit.constant.value > 0 && known(fit.exponent.value)) {
    chart.series.push_back(law_series(measurements, "fit: ", fit.constant.value, fit.exponent.value,
                                      {.colour = look.colour, .width = 1.3}));
  }
  std::string caption = "Measured transient times with the fitted law";
  if (known(fit.theory_exponent)) {
    const auto add_law = [&](std::string_view name, double exponent, std::size_t style) {
      chart.series.push_back(law_series(measurements, name, best_multiple(measurements, exponent),
                                        exponent, guide_look(style)));
    };
    add_law("theory: ", fit.theory_exponent, 0);
    caption += ", and the best multiple of the theory’s";
    const Outcome* outcome = results.cases[fit.cases.front()].find(fit.label);
    const AlgorithmEntry* entry = outcome ? algorithm_catalogue().find(outcome->type) : nullptr;
    if (entry != nullptr && entry->traits.observed_exponent) {
      add_law("", *entry->traits.observed_exponent, 1);
      caption += " and of the form that its authors observed";
    }
  }
  if (!fit.parameters.empty()) caption += ", with " + describe(fit.parameters);
  return draw_chart(chart, fmt::format("scaling-{}", index), "Scaling of " + shorten(fit.label, 80),
                    caption + ".");
}

}  // namespace

std::vector<PlannedFigure> plan_scaling_figures(const RunResults& results, const Looks& looks) {
  std::vector<PlannedFigure> plans;
  for (std::size_t index = 0; index < results.fits.size(); ++index) {
    if (measurements_of(results, results.fits[index]).size() < 2) continue;
    plans.emplace_back([&results, &looks, index] { return draw_scaling(results, looks, index); });
  }
  return plans;
}

}  // namespace edas::report
