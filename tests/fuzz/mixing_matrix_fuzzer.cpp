#include "files/graphs/formats.hpp"
#include "fuzz/graph_checks.hpp"
#include "parts/graph/mixing_matrix.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return edas::test::fuzz_graph(data, size, [](const std::string& bytes, const auto& spec) {
    edas::Graph graph = edas::graph_of_mixing_matrix(edas::parse_matrix(bytes, spec), 0);
    for (const double weight : graph.weight) {
      if (!(weight >= 0 && weight <= 1.000001)) std::abort();
    }
    return graph;
  });
}
