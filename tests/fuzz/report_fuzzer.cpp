#include <cstdint>
#include <cstdlib>
#include <pugixml.hpp>
#include <string_view>

#include "edas/error.hpp"
#include "results/report/report.hpp"
#include "results/stored/curves.hpp"

// The input is summary.json, a zero byte, then curves.csv.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::string_view summary = input.substr(0, input.find('\0'));
  const std::string_view curves = input.substr(std::min(summary.size() + 1, size));
  try {
    for (const edas::ReportFile& file :
         edas::draw_report(edas::read_results(summary, curves, "results"))) {
      if (file.path.extension() != ".svg") continue;
      if (!pugi::xml_document().load_buffer(file.content.data(), file.content.size())) std::abort();
    }
  } catch (const edas::InputError&) {
    // Refusing is the right answer to most inputs.
  }
  return 0;
}
