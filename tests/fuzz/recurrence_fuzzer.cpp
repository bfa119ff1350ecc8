// Each line is a statement, and a line "-" moves on from start to local, and then to step.
// The first statement's right side is also the formula of the parameter f.
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "engine/actors/round_loop.hpp"
#include "engine/exact/stability.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/language/written.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace edas;
  Recurrence text{.parameters = {{"beta", 0.5}}, .local_steps = 1 + static_cast<int>(size % 3)};
  std::istringstream lines(std::string(bytes, bytes + size));
  Recurrence::Statements* block = &text.start;
  for (std::string line; std::getline(lines, line);) {
    if (line == "-") {
      block = block == &text.start ? &text.local : &text.step;
    } else {
      block->push_back(line);
    }
  }
  if (text.step.empty()) return 0;
  const std::string& first = (text.start.empty() ? text.step : text.start).front();
  text.parameters.emplace_back("f", first.substr(first.find('=') + 1));

  static const test::Rig rig(
      {"rounds=3", "problem.dimension=2", R"(network={"loss": 0.3, "policy": "wait"})"});
  Scenario scenario = rig.scenario;
  try {
    scenario.info = configure_algorithm(algorithm_catalogue()["recurrence"], test::keys_of(text));
    scenario.algorithm = scenario.info.make(scenario.setting);
  } catch (const recurrence::Fault&) {
    return 0;
  }
  RoundLoop(scenario, {0, 3, wide_lanes}).advance(never, false);
  if (size % 16 == 0 && scenario.info.state_vectors < 8) find_stability(scenario, 1, {0.5});
  return 0;
}
