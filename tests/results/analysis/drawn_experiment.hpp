// Experiments such as users write, mistakes included, at a size that runs in a moment.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <random>

#include "support/files.hpp"
#include "support/verdict.hpp"

namespace edas::test {

class DrawnExperiment {
 public:
  explicit DrawnExperiment(unsigned seed) : random_(seed) {
    add("seed={}", seed);
    add("trials={}", one_of({1, 4, 16, 16, 16, 32}));
    add("initial={}", one_of({0, 0, 3, 20}));
    const bool is_fixed = draw_graph();
    const double mu = draw_problem();
    const int iterations = one_of({80, 300, 1000, 1000, 3000, 3000});
    draw_stepsize(mu, iterations);
    draw_time(iterations);
    draw_algorithm();
    may_be_exact &= is_fixed;
    if (may_be_exact && one_in(3)) ask_for_a_transient_time();
  }

  Settings settings;
  bool may_be_exact = true;  ///< but for its algorithm, which `exact` may yet refuse
  bool has_clock = false;

 private:
  // The standard distributions differ between libraries.
  template <class T>
  T one_of(std::initializer_list<T> values) {
    return values.begin()[random_() % values.size()];
  }
  bool one_in(unsigned count) { return random_() % count == 0; }

  template <class... Values>
  void add(fmt::format_string<Values...> setting, Values&&... values) {
    settings.push_back(fmt::format(setting, std::forward<Values>(values)...));
  }

  bool draw_graph() {
    nodes_ = one_of({4, 6, 9, 12});
    if (one_in(8)) {
      settings.emplace_back(
          one_of({R"(graph={"type": "one_peer", "nodes": 8})",
                  R"(graph={"type": "ring", "nodes": 8, "sample": "matching"})",
                  R"(graph={"type": "sequence", "graphs": [{"type": "path", "nodes": 8},
                                        {"type": "ring", "nodes": 8}, {"type": "star", "nodes": 8}]})"}));
      nodes_ = 8;
      return false;
    }
    const char* type = one_of({"ring", "ring", "path", "star", "exponential", "binary_tree"});
    add(R"(graph={{"type": "{}", "nodes": {}, "weights": "{}"}})", type, nodes_,
        one_in(6) ? "metropolis" : "lazy_metropolis");
    return true;
  }

  /// Returns about its mu.
  double draw_problem() {
    const double noise = one_of({0.0, 0.1, 0.1, 1.0, 1.0});
    if (one_in(6)) {
      may_be_exact = false;
      const char* type = one_of({"logistic", "least_squares"});
      const double regularization = one_of({0.1, 1.0});
      add(R"(problem={{"type": "{}", "regularization": {}, "partition": "by_label",
                      "data": {{"path": "{}", "label_column": "{}", "ignore_columns": ["{}"]}}}})",
          type, regularization, source_path("tests/release/0.5.0/table.csv").string(),
          type[1] == 'o' ? "class" : "a", type[1] == 'o' ? "a" : "class");
      return regularization;
    }
    if (one_in(4)) {
      add(R"(problem={{"type": "near_sharp", "noise": {}}})", noise);
      return std::sqrt(nodes_);
    }
    add(R"(problem={{"type": "quadratic", "noise": {}, "dimension": {}}})", noise, one_of({1, 3}));
    return 1;
  }

  void draw_stepsize(double mu, int iterations) {
    const double first = one_of({0.002, 0.01, 0.03, 0.03, 0.1, 0.1, 0.3, 1.2, 2.5}) / mu;
    const double scale = one_of({0.2, 1.0, 2.0, 2.0, 4.0, 10.0}) / mu;
    switch (random_() % 9) {
      case 0:
        return add(R"(stepsize={{"type": "cosine", "value": {}, "iterations": {}}})", first,
                   iterations / one_of({1, 1, 2}));
      case 1:
        return add(R"(stepsize={{"type": "steps", "value": {}, "factor": 0.1, "at": [{}]}})", first,
                   iterations / 2);
      case 2:
      case 3:
      case 4:
        return add("stepsize={}", first);
      default:
        return add(R"(stepsize={{"type": "diminishing", "scale": {}, "offset": {}}})", scale,
                   scale / first);
    }
  }

  void draw_time(int iterations) {
    const auto kind = random_() % 10;
    has_clock = kind == 0;
    if (has_clock) {
      add("seconds={}", 0.02 * std::min(iterations, 1000));
      add(R"(clock={{"compute": {{"type": "lognormal", "median": 0.02, "sigma": 0.3}},
                    "latency": {}, "speed": {{"0": 0.5}}}})",
          one_of({0.0, 0.01}));
    } else {
      add("rounds={}", iterations);
      if (one_in(8)) add("record.every={}", iterations / one_of({4, 20}));
    }
    if (kind >= 5) return;
    may_be_exact = false;
    add("network.policy={}", one_of({"wait", "stale", "stale"}));
    if (one_in(2))
      add("network.loss={}",
          one_of({"0.05", "0.2", R"({"type": "burst", "rate": 0.2, "length": 6})"}));
    if (has_clock) return;
    if (one_in(2)) add("network.delay={}", one_of({"1", R"({"type": "uniform", "max": 3})"}));
    if (one_in(3)) add("network.activity={}", one_of({"0.7", R"({"0": 0.3})"}));
    if (one_in(6))
      add(R"(network.outages=[{{"link": [0, 1], "from": 20{}}}])",
          one_of({R"(, "until": 100)", R"(, "until": 1e6)", ""}));
    if (one_in(12)) add("network.expiry=2");
  }

  void draw_algorithm() {
    const char* built_in = one_of({"edas",
                                   "edas",
                                   "dsgd",
                                   "dsgd",
                                   "dsgt",
                                   "dsgt",
                                   "edas_robust",
                                   "edas_robust",
                                   "gradient_push",
                                   "dgd",
                                   "extra",
                                   "diging",
                                   "exact_diffusion",
                                   "nids",
                                   "led",
                                   "local_dsgd",
                                   "k_gt",
                                   "qg_momentum",
                                   "dsgd_momentum",
                                   "sgp",
                                   "push_pull",
                                   "push_diging",
                                   "asy_sonata",
                                   "choco",
                                   "cedas",
                                   "dsmt",
                                   "dlm"});
    const char* own =
        one_of({R"j("g = grad(x)", "x = W(x - alpha*g/max(1, 2*norm(g)))")j",
                R"j("x = W(x) - 0.05*grad(x)")j", R"j("x = W(x) - 3*grad(x)")j",
                R"j("x = W(x - alpha*sign(grad(x)))")j", R"j("x = R(x - alpha*grad(x))")j",
                R"j("x = 1.02*W(x) - alpha*grad(x)")j"});
    if (!may_be_exact && one_in(8)) built_in = "gradient_push";
    if (one_in(6)) return add(R"(algorithms=[{{"type": "recurrence", "step": [{}]}}, "sgd"])", own);
    add(R"(algorithms=["{}", "sgd"])", built_in);
  }

  /// The usual question of the papers, in a run that is often too short for it.
  void ask_for_a_transient_time() {
    add(R"(graph={{"type": "ring", "nodes": {}}})", one_of({8, 12, 16, 20}));
    add(R"(problem={{"type": "quadratic", "noise": {}}})", one_of({0.3, 1.0, 3.0}));
    const int scale = one_of({2, 4, 8});
    add(R"(stepsize={{"type": "diminishing", "scale": {}, "offset": {}}})", scale,
        one_of({20, 50, 200}));
    add(R"(algorithms=["{}", "sgd"])", one_of({"edas", "dsgt", "dsgd"}));
  }

  std::mt19937 random_;
  int nodes_ = 0;
};

}  // namespace edas::test
