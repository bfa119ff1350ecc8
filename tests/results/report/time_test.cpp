// The report of a real run with a clock or with faults.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "edas/run.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"
#include "support/sample_results.hpp"

namespace edas::test {
namespace {

struct TimedRun : TempFolder {
  explicit TimedRun(const std::vector<std::string>& settings) {
    write("g.csv", "source,target\n<b>Oslo,Rome\nRome,Bern\nBern,<b>Oslo\n");
    const auto file =
        write("e.json", R"({"seconds": 9, "trials": 4, "graph": {"type": "file", "path": "g.csv"},
        "problem": {"type": "quadratic"}, "initial": 5, "stepsize": 0.2, "network": {"loss": 0.2},
        "clock": {"compute": 0.02, "speed": {"1": 0.1}, "latency": 0.01},
        "algorithms": [{"type": "edas", "label": "<i>mine"}, "local_dsgd", "sgd"]})");
    run_file(file, {.settings = settings, .folder = path() / "r"});
    summary = read_bytes(path() / "r/summary.json");
    curves = read_bytes(path() / "r/curves.csv");
  }

  std::string summary, curves;
};

}  // namespace

TEST_CASE("with a clock the report is in seconds, and shows who did what") {
  const TimedRun run({});
  const ReportFiles files = report_of(run.summary, run.curves);
  const std::string& page = files.at("report.html");
  CHECK(page == read_bytes(run.path() / "r/report.html"));
  CHECK(contains(files.at("figures/error.svg"), ">Seconds<"));
  CHECK(contains(page, "Time to an error of"));
  CHECK(contains(page, "9 s in ticks of 0.01 s"));
  CHECK(contains(page, "<th>1 <small>Rome</small></th>"));
  CHECK(contains(page, "holds the others up</em>"));
  CHECK(contains(files.at("figures/graph.svg"), "An agent with a ring"));
  for (const char* key : {">Computes<", ">Waits<", ">Late message<", ">Lost message<"}) {
    CHECK(contains(files.at("figures/timeline.svg"), key));
  }
  CHECK(contains(files.at("figures/timeline-1.svg"), "Timeline of local_dsgd"));
  for (const auto& file : files)
    CHECK_FALSE((contains(file.second, "<b>Oslo") || contains(file.second, "<i>mine")));
}

TEST_CASE("a sweep may mix cases with and without a clock, and an ideal network has no timeline") {
  const TimedRun run(
      {"rounds=300",
       R"(sweep={"clock,network": [[null, {}], [null, {"activity": 0.5}], [{"compute": 1, "tick": 1}, {}]]})"});
  const ReportFiles files = report_of(run.summary, run.curves);
  CHECK_FALSE(files.contains("figures/case-0-timeline.svg"));
  CHECK(contains(files.at("figures/case-1-timeline.svg"), ">Sleeps<"));
  CHECK(contains(files.at("figures/case-1-error.svg"), ">Round<"));
  CHECK(contains(files.at("figures/case-2-error.svg"), ">Seconds<"));
  CHECK(run.curves.substr(0, run.curves.find('\n')).ends_with(",seconds"));
}

TEST_CASE("a damaged account of the agents is refused with its place") {
  const TimedRun run({});
  const auto refusal = [&](const std::string& pointer, const nlohmann::json& value) {
    auto summary = nlohmann::json::parse(run.summary);
    summary[nlohmann::json::json_pointer("/cases/0/activity/0/" + pointer)] = value;
    return input_error_of([&] { report_of(summary.dump(), run.curves); });
  };
  CHECK(refusal("timeline/spans/0/0", 3) ==
        Mentions("spans[0][0] should be a whole number below 3"));
  CHECK(refusal("timeline/messages/0/2", "eaten") == Mentions("messages[0][2] should be a word"));
  CHECK(refusal("waiting", {1}) == Mentions("waiting should be a list of 3 values"));
  CHECK(refusal("holding_up/0", 7) == Mentions("holding_up[0]"));
}

}  // namespace edas::test
