#include "files/graphs/formats.hpp"
#include "fuzz/graph_checks.hpp"

// Rows of cells are tried in every format that they could be, so this covers them all.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return edas::test::fuzz_graph(data, size, edas::parse_graph);
}
