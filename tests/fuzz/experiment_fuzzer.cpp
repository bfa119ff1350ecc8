// The input is an experiment file, followed by settings that each start with "\n--set ". It must be
// refused with an InputError, or else give a filled experiment that loads to the same cases.
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "edas/error.hpp"
#include "study/experiment/fingerprint.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::string_view marker = "\n--set ";
  std::string_view text(reinterpret_cast<const char*>(data), size);
  std::vector<std::string> settings;
  for (auto at = text.rfind(marker); at != text.npos; at = text.rfind(marker)) {
    settings.emplace(settings.begin(), text.substr(at + marker.size()));
    text = text.substr(0, at);
  }

  edas::Experiment first;
  try {
    first = edas::parse_experiment(text, "input", "/folder", settings);
  } catch (const edas::InputError&) {
    return 0;
  }
  const edas::Experiment again = edas::parse_experiment(first.filled_json, "filled", "/elsewhere");
  if (edas::test::Fingerprint::of(first) != edas::test::Fingerprint::of(again)) std::abort();
  return 0;
}
