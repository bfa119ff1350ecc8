#include <doctest/doctest.h>

#include "support/files.hpp"
#include "support/sample_results.hpp"

namespace edas::test {
namespace {

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  REQUIRE(contains(text, old));
  for (std::size_t at = text.find(old); at != std::string::npos;
       at = text.find(old, at + with.size())) {
    text.replace(at, old.size(), with);
  }
  return text;
}

void check_refusal(const std::string& summary, const std::string& curves,
                   const std::string& words) {
  const std::string message = input_error_of([&] { report_of(summary, curves); });
  CAPTURE(message);
  CAPTURE(words);
  CHECK(contains(message, words));
}

TEST_CASE("columns are found by name, with any line ending and a byte-order mark") {
  const std::string summary = SampleResults{.experiment = R"("rounds": 2)"}.summary();
  const std::string plain =
      "case,algorithm,round,error,error_se,consensus,bytes\n0,edas,1,4,1,3,8\n0,edas,2,2,,1,16\n";
  const ReportFiles expected = report_of(summary, plain);
  CHECK(report_of(summary, "\xEF\xBB\xBF" + replaced(plain, "\n", "\r\n\r\n")) == expected);
  CHECK(report_of(summary, replaced(plain, "\n", "\r")) == expected);
  CHECK(report_of(summary,
                  "bytes,graph,\"round\",consensus,error_se,error,algorithm,case\n"
                  "8,\"{\"\"a\"\": 1,\n}\",1,3,1,4e0,\"edas\",0\n16,,2,1,,2.0,edas,0") == expected);
  CHECK(report_of(summary, replaced(plain, ",4,", ",5,")) != expected);
}

TEST_CASE("exactly one guarding apostrophe is taken off a label") {
  const SampleResults results{
      .cases = {{.curves = {{.label = "=1+1", .cell = "'=1+1"},
                            {.label = "'=1+1", .cell = "''=1+1"},
                            {.label = R"(-\"a\",\nb)", .cell = "\"'-\"\"a\"\",\nb\""}}}}};
  const std::string svg = report_of(results).at("figures/error.svg");
  CHECK(contains(svg, ">=1+1<"));
  CHECK(contains(svg, ">&#39;=1+1<"));
  CHECK(contains(svg, ">-&quot;a&quot;,\nb<"));
}

TEST_CASE("every optional value may be null") {
  const std::string summary = R"({"format": 1, "version": null, "name": null, "description": null,
    "warnings": null, "experiment": null, "fits": [{"algorithm": null, "cases": null}],
    "cases": [{"parameters": null, "warnings": null, "notes": null, "problem": null,
      "graph": {"nodes": null, "edge_list": null, "positions": null, "node_names": null},
      "algorithms": {"edas": {"type": null, "status": null, "final_error": null, "stall": null,
        "transient_time": null, "transient_time_interval": [null, null], "asymptote": null}}}]})";
  const ReportFiles files = report_of(summary, SampleResults().curves());
  CHECK(files.size() == 6);
  CHECK_FALSE(contains(files.at("report.html"), "nan"));
}

TEST_CASE("a newer or damaged summary is refused with its place") {
  const std::string good = SampleResults().summary();
  const std::string curves = SampleResults().curves();
  check_refusal(replaced(good, R"("format": 1)", R"("format": 2)"), curves,
                "results/summary.json: its format is 2");
  check_refusal(replaced(good, R"("format": 1,)", ""), curves,
                "format should be 1, but is missing");
  check_refusal(good.substr(0, 60), curves, "summary.json: it is not JSON (parse error at line 1");
  check_refusal("", curves, "not JSON");
  check_refusal("[1]", curves, "should be an object");
  check_refusal(std::string(1'000'000, '['), curves, "nested more than 256 deep");
  check_refusal(R"({"format": 1, "cases": []})", curves, "cases should be a list of at least one");
  check_refusal(replaced(good, "0.001", R"("low")"), curves,
                R"(cases[0].algorithms.edas.final_error should be a number, but is "low")");
  check_refusal(replaced(good, "[1, 2]", "[1, 3]"), curves, "pairs of agent numbers below 3");
  check_refusal(replaced(good, R"("nodes": 3)", R"("nodes": 3, "positions": [[0, 0]])"), curves,
                "positions should be 3 pairs");
  check_refusal(SampleResults{.extra = R"("fits": [{"cases": [1]}],)"}.summary(), curves,
                "fits[0].cases[0] should be a whole number below 1");
  check_refusal(SampleResults{.cases = {{R"("a": 1)"}, {}}}.summary(), curves,
                "cases[1].parameters should be values for the same keys");
}

TEST_CASE("damaged curves are refused with their line") {
  const std::string summary = SampleResults().summary();
  const std::string good = SampleResults().curves();
  const auto with_third_round = [&](const std::string& start) {
    return replaced(good, "\n0,edas,2,0.5,", "\n" + start);
  };
  check_refusal(summary, "", "results/curves.csv: it is empty");
  check_refusal(summary, replaced(good, ",", ";"), R"(has no column "case")");
  check_refusal(summary, with_third_round("0,edas,2,0.5x,"),
                R"(curves.csv, line 4: error should be a number of 0 or more, but is "0.5x")");
  check_refusal(summary, with_third_round("0,edas,2,-1,"), "line 4: error should be");
  check_refusal(summary, with_third_round("0,edas,2,0,5,"), "line 4: it has 10 cells");
  check_refusal(summary, with_third_round("0,edas,1,0.5,"), "line 4: round should be later");
  check_refusal(summary, with_third_round("1,edas,2,0.5,"), "line 4: case should be one of");
  check_refusal(summary, with_third_round("0,dsgd,2,0.5,"), "line 4: algorithm should be one of");
  check_refusal(summary, with_third_round("0,\"edas,2,0.5,"),
                "line 4: the quote that opens column 2 is never closed");
  check_refusal(summary, with_third_round("0,\"ed\"as,2,0.5,"), "line 4: text follows the closing");
  check_refusal(summary, good.substr(0, good.find("0,edas,900,")), "stop before the last round");
  check_refusal(summary, good.substr(0, good.find("0,edas,0,")), "in case 0 are missing");
}

}  // namespace
}  // namespace edas::test
