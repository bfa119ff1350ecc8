#include "files/graphs/formats.hpp"
#include "fuzz/graph_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return edas::test::fuzz_graph(data, size, [](const std::string& bytes, const auto& spec) {
    return edas::parse_graph("%%MatrixMarket matrix " + bytes, spec);
  });
}
