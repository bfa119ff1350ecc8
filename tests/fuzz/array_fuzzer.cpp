// IDX, NumPy's and MATLAB's files, as samples and as a graph.
#include <cstdint>
#include <string>

#include "edas/error.hpp"
#include "files/graphs/formats.hpp"
#include "fuzz/dataset_checks.hpp"
#include "fuzz/graph_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  edas::test::fuzz_graph(bytes, size, edas::parse_graph);
  // A label file follows the last "||".
  const std::string input(bytes, bytes + size);
  const std::size_t bars = input.rfind("||");
  edas::ProblemSpec problem = edas::test::fuzzed_problem(size % 8);
  if (bars != input.npos) problem.data.labels = "labels";
  try {
    const std::string labels = bars == input.npos ? "" : input.substr(bars + 2);
    edas::test::check_dataset(edas::parse_dataset(input.substr(0, bars), labels, problem.data),
                              problem);
  } catch (const edas::InputError&) {
    return 0;
  }
  return 0;
}
