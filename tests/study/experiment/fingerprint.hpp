// Every field of every case as text, to compare experiments by.
#pragma once

#include <sstream>
#include <string>

#include "study/experiment/experiment.hpp"

namespace edas::test {

class Fingerprint {
 public:
  static std::string of(const Experiment& experiment) {
    Fingerprint print;
    print.out_ << std::hexfloat;
    print.all(experiment.name, experiment.description, experiment.swept_keys, experiment.cases);
    return print.out_.str();
  }

 private:
  template <class... T>
  void all(const T&... values) {
    (add(values), ...);
  }

  template <class T>
  void add(const T& value) {
    if constexpr (std::is_enum_v<T>) {
      add(static_cast<int>(value));
    } else if constexpr (std::is_floating_point_v<T>) {
      out_ << value + 0.0 << ' ';  // -0 counts as 0
    } else if constexpr (requires { out_ << value; }) {
      out_ << value << ' ';
    } else if constexpr (requires { value.has_value(); }) {
      value ? add(*value) : add("none");
    } else if constexpr (requires { value.index(); }) {
      std::visit([this](const auto& held) { this->add(held); }, value);
    } else if constexpr (requires { value.first; }) {
      all(value.first, value.second);
    } else {
      for (const auto& item : value) add(item);
      add(";");
    }
  }

  void add(const TextSpec& s) { all(s.encoding, s.separator, s.decimal, s.header); }
  void add(const GraphSpec& s) {
    all(s.type, s.nodes, s.rows, s.cols, s.weights, s.laziness, s.directed, s.largest_component,
        s.options.values, s.seed, s.edges, s.values, s.path, s.text);
  }
  void add(const DataSpec& s) {
    all(s.path, s.labels, s.label_column, s.ignore_columns, s.classes, s.bias, s.standardize,
        s.drop_missing, s.pixel_scale, s.text);
  }
  void add(const ProblemSpec& s) {
    all(s.type, s.noise, s.dimension, s.curvature, s.centers, s.centers_std, s.data, s.regression,
        s.partition, s.concentration, s.samples_per_agent, s.batch, s.regularization,
        s.options.values);
  }
  void add(const StepsizeSpec& s) { all(s.type, s.options.values); }
  void add(const AlgorithmSpec& s) { all(s.type, s.label, s.stepsize, s.options.values); }
  void add(const DelaySpec& s) { all(s.type, s.min, s.max, s.mean, s.median, s.sigma); }
  void add(const LossSpec& s) { all(s.rate, s.burst_length); }
  void add(const LinkSpec& s) { all(s.link, s.one_way, s.delay, s.loss); }
  void add(const OutageSpec& s) { all(s.agent, s.link, s.one_way, s.from, s.until); }
  void add(const PerAgentSpec& s) { all(s.all, s.each, s.some); }
  void add(const NetworkSpec& s) {
    all(s.policy, s.delay, s.loss, s.activity, s.period, s.links, s.outages, s.timeout, s.expiry);
  }
  void add(const ExperimentCase& one) {
    const CaseSpec& s = one.spec;
    all(s.seed, s.trials, s.rounds, s.exact, s.initial, s.record.every, s.record.per_decade,
        s.graph, s.problem, s.algorithms, s.network, "\n");
  }

  std::ostringstream out_;
};

}  // namespace edas::test
