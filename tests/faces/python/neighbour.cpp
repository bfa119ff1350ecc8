// Another nanobind extension, as a user may have beside edas.
#include <nanobind/nanobind.h>

#include <stdexcept>

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro declares it
NB_MODULE(neighbour, module) {
  module.def("overflow", [] { throw std::overflow_error("try --force"); });
}
