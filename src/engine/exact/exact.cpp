// The expected error is the sum of mean(x)^2 + variance(x) over the eigenvectors of W, with x taken
// from x*. The recurrence is the same in every coordinate, so one copy, driven by the norm of their
// centres and their summed noise, serves all.
#include "engine/exact/exact.hpp"

#include <fmt/format.h>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "base/kernels/symmetric_eigen.hpp"
#include "base/model/curve.hpp"
#include "base/support/stop_scope.hpp"
#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "engine/actors/round_loop.hpp"
#include "engine/exact/moments.hpp"

namespace edas {
namespace {

/// The agents' average starts away from x*, and a method need not leave x* alone. So in each
/// coordinate it is a sum of three responses.
enum AverageMode : std::size_t { of_initial_error, of_optimum, of_constant_terms, average_modes };

double gradients_in(const recurrence::Flow& flow, const std::vector<recurrence::Id>& block,
                    int most_mixings) {
  return static_cast<double>(std::ranges::count_if(block, [&](recurrence::Id id) {
    return flow[id].op == recurrence::Op::gradient && flow[id].mixings <= most_mixings;
  }));
}

/// I - W, with the constant vector's eigenvalue moved from 0 to 3. That puts it last, and far from
/// the others (at most 2), so that it cannot blur with a very slow mode.
std::vector<double> shifted_laplacian(const Graph& graph) {
  const std::size_t n = graph.agents();
  std::vector<double> laplacian(n * n, 3 / static_cast<double>(n));
  for (std::size_t i = 0; i < n; ++i) {
    for (auto link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
      laplacian[graph.sender[link] * n + i] -= graph.weight[link];
      laplacian[i * n + i] += graph.weight[link];
    }
  }
  return laplacian;
}

[[noreturn]] void refuse(const std::string& reason, std::string_view cure,
                         std::string_view pointer = "") {
  throw InputError(fmt::format(R"(method: "exact" {}. {}, or set method to "monte_carlo".{})",
                               reason, cure, pointer));
}

}  // namespace

void require_exact_method(const CaseSpec& spec, const Graph& graph, const QuadraticModel* quadratic,
                          bool ideal_network) {
  if (spec.problem.has_penalties())
    refuse("needs a quadratic cost, but this one has another term",
           "Remove problem.l1 and problem.nonconvex");
  if (spec.random_start)
    refuse("needs a fixed start, but this one is random", "Give initial as numbers");
  if (spec.saves_iterates)
    refuse("runs no trial whose iterates it could save", "Remove the key save");
  if (quadratic == nullptr) {
    refuse(fmt::format(R"(needs a quadratic problem, but problem.type is "{}")", spec.problem.type),
           R"(Use "near_sharp" or "quadratic")");
  }
  const auto [least, most] = std::ranges::minmax(quadratic->curvature);
  if (least != most) {
    refuse(fmt::format("needs equal curvatures, but problem.curvature runs from {} to {}", least,
                       most),
           "Give one number for all agents");
  }
  if (spec.clock) refuse("counts rounds, but the experiment has a clock", "Remove the clock");
  if (graph.changes()) refuse("needs one W, but the graph changes", "Use a fixed graph");
  if (!ideal_network) {
    refuse("needs an ideal network, but this one has delays, losses or sleeping agents",
           "Remove the network section");
  }
  if (graph.directed) {
    refuse("needs a symmetric W, but the graph is directed", "Use an undirected graph");
  }
  if (graph.agents() > max_exact_agents) {
    refuse(fmt::format("takes at most {} agents, because finding every eigenvector of W takes time "
                       "in the cube of their number, but the graph has {}",
                       max_exact_agents, graph.agents()),
           "Use a smaller graph");
  }
}

void require_linear(const Scenario& scenario, const std::string& label) {
  if (!scenario.info.flow) {
    refuse(
        fmt::format(R"(follows a recurrence, but "{}" is written in C++ alone)", printable(label)),
        "Write it as a recurrence");
  }
  const LinearFlow linear(scenario);
  if (linear.obstacle().empty()) return;
  refuse(
      fmt::format(R"(needs a linear recurrence, but "{}" {})", printable(label), linear.obstacle()),
      "Remove it", linear.pointer());
}

ExactCurves::ExactCurves(const Graph& graph, const QuadraticModel& quadratic,
                         const std::vector<double>& initial)
    : agents_(static_cast<double>(graph.agents())),
      links_(static_cast<double>(graph.links())),
      noise_(quadratic.noise * std::sqrt(static_cast<double>(quadratic.dimension) / agents_)),
      curvature_(quadratic.curvature.front()) {
  const auto n = static_cast<Eigen::Index>(graph.agents());
  const auto p = static_cast<Eigen::Index>(quadratic.dimension);
  Eigen::MatrixXd centers = Eigen::MatrixXd::Map(quadratic.centers.data(), p, n);
  const Eigen::VectorXd optimum = centers.rowwise().mean();
  centers.colwise() -= optimum;

  for (Eigen::Index j = 0; j < p; ++j) {
    optimum_.push_back(optimum[j]);
    initial_error_.push_back(initial[initial.size() == 1 ? 0 : j] - optimum[j]);
  }

  const SymmetricEigen modes(shifted_laplacian(graph), graph.agents(),
                             SymmetricEigen::Wanted::vectors_too);
  for (Eigen::Index mode = 0; mode + 1 < n; ++mode) {
    gap_.push_back(modes.values[mode]);
    const Eigen::VectorXd along_mode = centers * Eigen::VectorXd::Map(&modes.vectors[mode * n], n);
    center_distance_.push_back(along_mode.norm() / std::sqrt(agents_));
  }
}

double ExactCurves::bytes(double agents, double dimension) {
  constexpr double square_matrices = 2;
  // More agents are refused with their own reason.
  const double n = std::min<double>(agents, max_exact_agents);
  return sizeof(double) * n * (square_matrices * n + dimension);
}

BatchRecord ExactCurves::record(const Scenario& scenario) const {
  const AlgorithmEntry& algorithm = scenario.info;
  std::vector<Mode> modes{{.x = 1, .noise = noise_}, {.x = 1, .center = 1}, {.one = 1}};
  for (std::size_t mode = 0; mode < gap_.size() && !algorithm.centralised; ++mode) {
    modes.push_back({.gap = gap_[mode], .center = center_distance_[mode], .noise = noise_});
  }
  const LinearFlow linear(scenario);
  Moments moments(linear, curvature_, modes, scenario.stepsize.at(0));

  const recurrence::Flow& flow = *algorithm.flow;
  const int exchanges = exchanges_of(algorithm.message);
  const std::array<double, 2> bytes = message_bytes(scenario);
  const double links = algorithm.centralised ? 0 : links_;
  const auto no_average = [&](std::size_t) { return std::vector(optimum_.size(), std::nan("")); };
  BatchRecord record;
  Round k = 0;
  for (const Round round : *scenario.recorded_rounds) {
    const Round iterations = round / exchanges;
    const Round begun = round % exchanges;
    for (; k < iterations + (algorithm.traits.moves_in_first_exchange ? begun : 0); ++k) {
      stop_point();
      moments.iterate(scenario.stepsize.at(k), k);
    }

    double consensus = 0;
    for (std::size_t mode = average_modes; mode < modes.size(); ++mode) {
      consensus += std::pow(moments.mean_of_x(mode), 2) + moments.variance_of_x(mode);
    }
    double error = consensus + moments.variance_of_x(of_initial_error);
    for (std::size_t j = 0; j < optimum_.size(); ++j) {
      error += std::pow(moments.mean_of_x(of_initial_error) * initial_error_[j] +
                            (moments.mean_of_x(of_optimum) - 1) * optimum_[j] +
                            moments.mean_of_x(of_constant_terms),
                        2);
    }
    if (!(error <= divergence_threshold)) break;

    // A quadratic's metrics are linear in the squared distance from x*, so their expectations are
    // their values at any point that lies as far as the average is expected to.
    std::vector<double> as_far = optimum_;
    as_far[0] += std::sqrt(std::max(error - consensus, 0.0));
    const Scores scores = scenario.metrics.empty()
                              ? Scores()
                              : scenario.objective->score(as_far, needs_of(scenario.metrics));

    const Round second_exchanges = exchanges == 2 ? iterations : 0;
    record.add_row(
        {.error = {&error, 1},
         .consensus = {&consensus, 1},
         .iterations = static_cast<double>(iterations),
         .messages = links * round,
         .bytes = links * ((round - second_exchanges) * bytes[0] + second_exchanges * bytes[1]),
         .gradients = gradients_in(flow, flow.start, 0) +
                      iterations * gradients_in(flow, flow.iteration, exchanges) +
                      begun * gradients_in(flow, flow.iteration, 0),
         .average = no_average,
         .requested = scenario.metrics,
         .scores = {&scores, 1}});
  }
  return record;
}

}  // namespace edas
