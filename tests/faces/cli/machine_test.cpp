// Odd folders, closed pipes and the limits of the machine.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

/// Sanitizers reserve terabytes of address space.
#if defined(EDAS_SANITIZED)
constexpr bool sanitized = true;
#else
constexpr bool sanitized = false;
#endif

TEST_CASE_FIXTURE(Workshop, "names that are not UTF-8 stop neither a run nor its resumption") {
  const std::string folder = "caf\xe9";
  for (const std::string& name : {folder + "/g", std::string("g")}) write(name, "0 1\n1 2\n2 3\n");
  write(folder + "/\xe9.json", read("e.json"));
  const std::string run = fmt::format(
      "cd {} && \"$edas\" run \xe9.json --set 'graph={{\"type\": \"file\", \"path\": \"g\"}}' -o "
      "\xff",
      folder);
  CHECK(shell(run).status == 0);
  CHECK(nlohmann::json::accept(read(folder + "/\xff/summary.json")));
  CHECK(read(folder + "/\xff/curves.csv") ==
        expected_curves(R"(--set 'graph={"type": "file", "path": "g"}')"));
  CHECK(shell(run + " --resume").out == Contains("already finished"));
  CHECK(edas("report " + folder + "/\xff").status == 0);
}

TEST_CASE_FIXTURE(Workshop, "a run finishes though nothing reads its messages") {
  // The pipe's only reader closes before edas starts, which then warns of the stepsize.
  const std::string settings = "--set stepsize=9";
  const Outcome run = shell("mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; \"$edas\" run e.json -o r " +
                            settings + " >&4 2>&4");
  CHECK(run.status == 0);
  CHECK(read("r/curves.csv") == expected_curves(settings));
}

TEST_CASE_FIXTURE(Workshop, "a user's file among the figures costs no result") {
  write("a/figures", "mine");
  const Outcome blocked = edas("run e.json -o a --set rounds=2e9 --set record.every=1e9");
  CHECK(blocked.status == 2);
  CHECK(blocked.err == Contains("a/figures is in the way"));

  write("b/figures/error.svg", "mine");
  const Outcome spared = edas("run e.json -o b --set 'sweep={}'");
  CHECK(spared.status == 0);
  CHECK(spared.err == Contains("figures/error.svg is not edas's file"));
  CHECK(read("b/figures/error.svg") == "mine");
  CHECK(has("b/report.html"));
}

TEST_CASE_FIXTURE(Workshop,
                  "long messages that are long under way need no more memory than check says" *
                      doctest::skip(sanitized)) {
  write("e.json", R"({"seconds": 1, "graph": {"type": "ring", "nodes": 16}, "stepsize": 0.01,
    "problem": {"type": "quadratic", "dimension": 100000}, "algorithms": ["dsgd"], "network": {"policy": "stale"},
    "clock": {"compute": 0.01, "latency": {"type": "lognormal", "median": 0.02, "sigma": 1}}})");
  const std::string said = edas("check e.json").out.c_str();
  const double megabytes = std::stod(said.substr(said.find("about ", said.find("\nmemory")) + 6));
  REQUIRE(shell(R"(/usr/bin/time -f %M -o kilobytes "$edas" run e.json -o r --threads 1)").status ==
          0);
  const double peak = std::stod(read("kilobytes")) * 1.024e-3;
  CHECK(peak < megabytes);
  CHECK(peak > megabytes / 2);
}

TEST_CASE_FIXTURE(Workshop,
                  "long swept values are written in little memory, at the size that check gives" *
                      doctest::skip(sanitized)) {
  const auto ring = [](int nodes) {
    nlohmann::json edges;
    for (int node = 0; node < nodes; ++node) edges.push_back({node, (node + 1) % nodes});
    return edges;
  };
  nlohmann::json experiment = nlohmann::json::parse(R"({"rounds": 8000, "record": {"every": 1},
    "graph": {"type": "edges"}, "problem": {"type": "quadratic"}, "stepsize": 0.1, "algorithms": ["dsgd"]})");
  experiment["sweep"]["graph.edges"] = {ring(300), ring(301)};
  write("e.json", experiment.dump());
  CHECK(edas("check e.json").out == Contains("about 46."));
  REQUIRE(shell(R"(/usr/bin/time -f %M -o kilobytes "$edas" run e.json -o r --threads 1)").status ==
          0);
  CHECK(std::stod(read("kilobytes")) < 40e3);
  CHECK(static_cast<double>(std::filesystem::file_size(path() / "r/curves.csv")) ==
        doctest::Approx(46e6).epsilon(0.03));
  const auto written = files("r");
  CHECK(edas("report r").status == 0);
  CHECK((files("r") == written));
  CHECK(shell(R"(ulimit -f 2000; "$edas" run e.json -o small)").err ==
        Contains("curves.csv will take about"));
}

TEST_CASE_FIXTURE(Workshop, "threads that the address space cannot hold are not started" *
                                doctest::skip(sanitized)) {
  const std::string settings = "--set trials=9000";
  const Outcome run =
      shell("ulimit -v 2000000; \"$edas\" run e.json -o r --threads 256 " + settings);
  CHECK(run.status == 0);
  CHECK(run.err == Contains("of the 256 threads"));
  CHECK(read("r/curves.csv") == expected_curves(settings));
}

TEST_CASE_FIXTURE(Workshop, "a launcher's variables matter only to a run without --no-mpi") {
  const std::string inherited = "PMI_RANK=1 PMI_SIZE=2 \"$edas\" ";
  CHECK(shell(inherited + "check missing.json").status == 2);
  CHECK(shell(inherited + "check e.json").out == edas("check e.json").out);
  CHECK(shell(inherited + "check --nonsense").errors_reported() == 1);
  CHECK(shell(inherited + "run e.json --no-mpi --nonsense").errors_reported() == 1);
  REQUIRE(shell(inherited + "run e.json -o r --no-mpi").status == 0);
  CHECK(read("r/curves.csv") == expected_curves());
}

TEST_CASE_FIXTURE(Workshop, "the threads keep to SLURM_CPUS_PER_TASK") {
  CHECK(shell(R"(SLURM_CPUS_PER_TASK=1 "$edas" check e.json)").out == Contains("on 1 thread,"));
  REQUIRE(shell(R"(SLURM_CPUS_PER_TASK=1 "$edas" run e.json -o out)").status == 0);
  CHECK(doctest::String(read("out/summary.json").c_str()) == Contains(R"("threads": 1)"));
}

TEST_CASE_FIXTURE(Workshop, "--force removes a folder that it has emptied, and no other") {
  for (const bool has_users_file : {false, true}) {
    REQUIRE(edas("run e.json -o out --force --set save=iterates").status == 0);
    REQUIRE(has("out/iterates/0-0.npy"));
    if (has_users_file) write("out/iterates/mine.txt", "mine");
    REQUIRE(edas("run e.json -o out --force").status == 0);
    CHECK(has("out/iterates") == has_users_file);
  }
}

}  // namespace
}  // namespace edas::test
