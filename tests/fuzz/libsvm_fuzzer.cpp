#include <cstdint>
#include <string>

#include "edas/error.hpp"
#include "files/text/records.hpp"
#include "fuzz/dataset_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  if (size == 0) return 0;
  const edas::ProblemSpec problem = edas::test::fuzzed_problem(bytes[0]);
  const std::string input(bytes + 1, bytes + size);
  try {
    edas::RecordReader reader(input, "fuzz", ' ');
    edas::is_libsvm(reader);
    edas::test::check_dataset(edas::parse_libsvm(reader, problem.data), problem);
  } catch (const edas::InputError&) {
    return 0;
  }
  return 0;
}
