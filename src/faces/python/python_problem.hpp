#pragma once

#include <nanobind/nanobind.h>

#include "base/model/attachments.hpp"
#include "faces/python/host_calls.hpp"

namespace edas::python {

/// Hands numbers to Python as a NumPy array, which the user's function may keep or change.
template <class Number>
class LentArray {
 public:
  /// With 0 columns it is a vector.
  nanobind::handle with(std::span<const Number> values, std::size_t columns);

 private:
  nanobind::object array_;
  std::span<Number> values_;
};

/// An edas._evaluator.Evaluator. Only the thread that serves the calls may touch it.
class PythonProblem {
 public:
  explicit PythonProblem(nanobind::object evaluator) : evaluator_(std::move(evaluator)) {}

  /// The problem for the engine's threads. This object must live until `calls` is closed.
  AttachedProblem attach(const std::shared_ptr<HostCalls>& calls);

 private:
  void gradient(const GradientCall& call);

  nanobind::object evaluator_;
  LentArray<double> x_;
  LentArray<double> normals_;
  LentArray<std::int64_t> agents_;
  LentArray<std::uint64_t> seed_;
};

}  // namespace edas::python
