#include "support/rig.hpp"

#include <algorithm>
#include <cmath>

#include "base/kernels/draws.hpp"
#include "base/kernels/simd.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/graph/spectrum.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "study/experiment/experiment.hpp"

namespace edas::test {

Rig::Rig(const std::vector<std::string>& settings) {
  constexpr std::string_view base = R"({
    "rounds": 60, "record": {"every": 1}, "algorithms": ["edas"],
    "graph": {"type": "ring", "nodes": 5},
    "problem": {"type": "quadratic", "noise": 0.1},
    "stepsize": {"type": "diminishing", "scale": 2, "offset": 40}})";
  spec = parse_experiment(base, "rig", ".", settings).cases.at(0).spec;
  scenario.graph = std::make_shared<const Graph>(build_graph(spec.graph));
  scenario.network = std::make_shared<const NetworkModel>(spec.network, graph());
  DataStore data;
  problem = build_problem(spec, graph(), data);
  scenario.problem = problem.problem;
  scenario.optimum = problem.facts.optimum;
  scenario.initial = spec.initial;
  scenario.initial.resize(scenario.optimum.size(), spec.initial[0]);
  scenario.seed = spec.seed;
  scenario.recorded_rounds =
      std::make_shared<const std::vector<Round>>(recorded_rounds(spec.record, spec.rounds));

  const AlgorithmSpec& algorithm = spec.algorithms.at(0);
  const AlgorithmEntry& entry = *algorithm.entry;
  const bool with_spectrum = entry.needs_spectrum || needs_spectrum(algorithm.stepsize);
  const Spectrum spectrum =
      with_spectrum ? find_spectrum(spec.graph, graph(), SpectrumEffort::needed) : Spectrum{};
  setting = {algorithm.options,
             agents(),
             scenario.optimum.size(),
             spectrum.lambda_2,
             scenario.network->staleness(graph()),
             spectrum.lambda_n,
             problem.facts.mu,
             problem.facts.smoothness};
  scenario.setting = setting;
  scenario.info = entry;
  scenario.algorithm = entry.make(setting);
  scenario.stepsize = make_stepsize(algorithm.stepsize, problem.facts, spectrum, agents());
}

BatchRecord Rig::run(Batch batch) const {
  RoundLoop loop(scenario, batch);
  loop.advance(never, false);
  return loop.take_record();
}

double Rig::gradient(std::size_t trial, std::size_t agent, std::size_t coordinate, Round iteration,
                     double x) const {
  const QuadraticModel& model = *problem.quadratic;
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const Shape shape(model.dimension, 1);
  const DrawSource draws(spec.seed, agents(), static_cast<std::uint32_t>(trial));
  const double noise = draw_normals({shape, draws, scratch, {agent, 1}, iteration})[coordinate];
  const double curvature = model.curvature[model.curvature.size() == 1 ? 0 : agent];
  return curvature * (x - model.centers[agent * model.dimension + coordinate]) +
         model.noise * noise;
}

std::vector<AlgorithmEntry> algorithms_with_recurrences() {
  std::vector<AlgorithmEntry> entries;
  for (const AlgorithmEntry& entry : algorithm_catalogue()) {
    if (!entry.traits.recurrence.step.empty()) entries.push_back(configure_algorithm(entry));
  }
  return entries;
}

std::vector<double> iterates(const RoundLoop& loop, std::size_t agents, std::size_t lane) {
  std::vector<double> all;
  for (std::size_t agent = 0; agent < agents; ++agent) {
    for (const double value : loop.iterate(agent, lane)) all.push_back(value);
  }
  return all;
}

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size() || a.empty()) return INFINITY;
  double largest = 0;
  double scale = 1;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i] - b[i])) return INFINITY;
    largest = std::max(largest, std::abs(a[i] - b[i]));
    scale = std::max(scale, std::abs(b[i]));
  }
  return largest / scale;
}

void for_each_simd(const std::function<void()>& test) {
  struct Restore {
    Simd before = detail::active_simd;
    ~Restore() { detail::active_simd = before; }
  } const restore;
  for (const Simd simd : {Simd::portable, Simd::avx2, Simd::avx512}) {
    if (simd > widest_simd()) break;
    detail::active_simd = simd;
    test();
  }
}

std::vector<std::string> uneven_setting(std::size_t dimension, bool directed) {
  return {directed
              ? R"(graph={"type": "edges", "directed": true,
                              "edges": [[0,1],[1,2],[2,3],[3,4],[4,5],[5,0],[0,3],[0,4],[2,0]]})"
              : R"(graph={"type": "edges", "edges": [[0,1],[0,2],[0,3],[1,2],[3,4],[4,5],[0,5]]})",
          "problem.curvature=[1, 2.5, 0.5, 1.5, 3, 0.8]", "initial=0.3",
          "problem.dimension=" + std::to_string(dimension)};
}

std::vector<std::string> operator+(std::vector<std::string> a, const std::vector<std::string>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

}  // namespace edas::test
