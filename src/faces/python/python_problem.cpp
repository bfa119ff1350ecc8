#include "faces/python/python_problem.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

namespace edas::python {

namespace nb = nanobind;

template <class Number>
nb::handle LentArray<Number>::with(std::span<const Number> values, std::size_t columns) {
  // Making an array takes longer than filling a small one, so the last serves unless it was kept.
  if (!array_.is_valid() || Py_REFCNT(array_.ptr()) > 1 || values_.size() != values.size()) {
    auto* numbers = new Number[values.size()];
    const nb::capsule owner(numbers,
                            [](void* data) noexcept { delete[] static_cast<Number*>(data); });
    const std::array shape{values.size() / std::max<std::size_t>(columns, 1), columns};
    array_ =
        nb::ndarray<nb::numpy, Number>(numbers, columns == 0 ? 1 : 2, shape.data(), owner).cast();
    values_ = {numbers, values.size()};
  }
  std::ranges::copy(values, values_.begin());
  return array_;
}

void PythonProblem::gradient(const GradientCall& call) {
  const std::size_t p = call.x.size() / call.agents.size();
  const nb::object result = evaluator_(x_.with(call.x, p), agents_.with(call.agents, 0),
                                       normals_.with(call.normals, p), seed_.with(call.seed, 0));
  Py_buffer buffer;
  if (PyObject_GetBuffer(result.ptr(), &buffer, PyBUF_SIMPLE) != 0) throw nb::python_error();
  std::copy_n(static_cast<const double*>(buffer.buf),
              std::min(buffer.len / sizeof(double), call.gradient.size()), call.gradient.data());
  PyBuffer_Release(&buffer);
}

AttachedProblem PythonProblem::attach(const std::shared_ptr<HostCalls>& calls) {
  AttachedProblem problem{
      .dimension = nb::cast<std::size_t>(evaluator_.attr("dimension")),
      .optimum = nb::cast<std::vector<double>>(evaluator_.attr("optimum")),
      .gradient = [this, calls](const GradientCall& call) { calls->ask([&] { gradient(call); }); }};
  if (!nb::cast<bool>(evaluator_.attr("has_loss"))) return problem;
  problem.loss = [this, calls](std::span<const double> x) {
    double loss = 0;
    calls->ask(
        [&] { loss = nb::cast<double>(evaluator_.attr("loss")(LentArray<double>().with(x, 0))); });
    return loss;
  };
  return problem;
}

}  // namespace edas::python
