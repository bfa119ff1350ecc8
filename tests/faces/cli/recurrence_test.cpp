#include <nlohmann/json.hpp>

#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

TEST_CASE_FIXTURE(Workshop, "parameters are swept, and the report shows each form as text") {
  write(
      "e.json",
      R"json({"rounds": 50, "graph": {"type": "ring", "nodes": 4}, "problem": {"type": "quadratic"},
    "stepsize": 0.1, "sweep": {"algorithms.0.parameters.beta": [0, 1]},
    "algorithms": [{"type": "recurrence", "start": ["psi = x # <b>"], "parameters": {"beta": 1},
                    "step": ["next = x - alpha*grad(x)", "x = W(next + beta*(x - psi))", "psi = next"]},
                   "dsgd", "edas"]})json");
  REQUIRE(edas("run e.json -o r").status == 0);
  const auto cases = nlohmann::json::parse(read("r/summary.json"))["cases"];
  const auto error = [&](int index, const char* label) {
    return cases[index]["algorithms"][label]["final_error"].get<double>();
  };
  CHECK(error(0, "recurrence") == doctest::Approx(error(0, "dsgd")).epsilon(1e-10).scale(0));
  CHECK(error(1, "recurrence") == doctest::Approx(error(1, "edas")).epsilon(1e-10).scale(0));
  const doctest::String report = read("r/report.html").c_str();
  CHECK(report == Contains("recurrence, as in case 1"));
  CHECK(report == Contains("psi = x # &lt;b&gt;"));
  CHECK(has("r/figures/case-0-gradients.svg"));
  CHECK(edas("check e.json").out == Contains("the largest stable constant stepsize is 2\n"));
}

}  // namespace
}  // namespace edas::test
