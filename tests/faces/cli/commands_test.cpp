#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "run/driver/folder_lock.hpp"
#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;
using Json = nlohmann::json;
namespace fs = std::filesystem;

TEST_CASE_FIXTURE(Workshop, "a run writes its folder, and prints a table and nothing else") {
  const Outcome run = edas("run e.json --set 'algorithms=[\"dsgd\", \"sgd\"]' --set trials=1");
  CHECK(run.status == 0);
  CHECK(run.err == "");
  CHECK(run.out == Contains("network.policy  algorithm  final error"));
  CHECK(run.out == Contains("results/e/report.html"));
  const std::string curves = read("results/e/curves.csv");
  CHECK(curves.starts_with(
      "case,network.policy,algorithm,round,error,error_se,consensus,iterations,messages,bytes,"
      "gradients\n0,wait,dsgd,0,"));
  CHECK(curves.find(",,0,0,0,0,0\n") != std::string::npos);
  CHECK(std::ranges::count(curves, '\n') == 1 + 2 * 2 * 5);
  CHECK(has("results/e/report.html"));
  CHECK_FALSE(has("results/e/checkpoint"));
  CHECK_FALSE(has("results/e/.edas-lock"));

  const std::string last_row = curves.substr(curves.rfind("1,stale,sgd,16,"));
  CHECK(
      std::stod(last_row.substr(15)) ==
      Json::parse(read("results/e/summary.json"))["cases"][1]["algorithms"]["sgd"]["final_error"]);
}

TEST_CASE_FIXTURE(Workshop, "the quick start shows the transient times") {
  const Outcome run =
      edas(fmt::format("run '{}' -o r", source_path("configs/quick_start.json").string()));
  REQUIRE(run.status == 0);
  CHECK(run.err == "");
  const Json algorithms = Json::parse(read("r/summary.json"))["cases"][0]["algorithms"];
  CHECK(algorithms["edas"]["transient_time"].get<int>() <
        algorithms["dsgd"]["transient_time"].get<int>());
}

TEST_CASE_FIXTURE(Workshop, "check describes the experiment as a run does, and writes nothing") {
  const std::string settings = " e.json --set 'algorithms=[\"edas\"]'";
  const Outcome text = edas("check" + settings);
  CHECK(text.status == 0);
  for (const char* part : {"ring, 4 agents, 4 edges", "lambda_2 0.5", "theorem", "memory"}) {
    CHECK(text.out == Contains(part));
  }
  CHECK(text.err == Contains("edas_robust"));
  const Json checked = Json::parse(edas("check --json" + settings).out.c_str());
  CHECK_FALSE(has("results"));

  REQUIRE(edas("run" + settings).status == 0);
  const Json additions = Json::diff(checked, Json::parse(read("results/e/summary.json")));
  CHECK_FALSE(additions.empty());
  for (const Json& change : additions) CHECK(change["op"] == "add");
}

TEST_CASE_FIXTURE(Workshop, "help, version and schema go to standard output") {
  CHECK(edas("--help").out == Contains("edas run configs/quick_start.json"));
  CHECK(edas("run --help").out == Contains("--resume"));
  CHECK(edas("--version").out == Contains("edas 0."));
  CHECK(Json::parse(edas("schema").out.c_str())["properties"].contains("graph"));
  CHECK(edas("schema >/dev/full").status == 1);
}

TEST_CASE_FIXTURE(Workshop, "bad usage and bad input get status 2, one message and no folder") {
  const std::map<std::string, const char*> mistakes{
      {"", "a command is needed"},
      {"e.json", "\"e.json\" is not a command"},
      {"run", "FILE"},
      {"run absent.json", "absent.json"},
      {"run e.json --thread 2", "--thread"},
      {"run e.json --threads 0", "from 1 to"},
      {"run e.json --threads -1", "--threads"},
      {"run e.json --threads 2.5", "whole number"},
      {"run e.json --checkpoint-seconds nan", "seconds"},
      {"run e.json --force --resume", "only one"},
      {"run e.json -o ''", "empty"},
      {"run e.json -o e.json/r", "not a folder"},
      {"run e.json --set graph.node=3", "nodes"},
      {"run e.json --set graph.type=directed_ring", "e.json: case 0 (network.policy=\"wait\")"},
      {"report results", "summary.json"}};
  for (const auto& mistake : mistakes) {
    CAPTURE(mistake.first);
    const Outcome outcome = edas(mistake.first);
    CHECK(outcome.status == 2);
    CHECK(outcome.out == "");
    CHECK(outcome.err == Contains(mistake.second));
    CHECK(outcome.errors_reported() == 1);
  }
  CHECK_FALSE(has("results"));
}

TEST_CASE_FIXTURE(Workshop, "results are untouched without --force, which spares users' files") {
  REQUIRE(edas("run e.json -o r").status == 0);
  write("r/notes.txt", "mine");
  write("r/figures/mine.svg", "mine");
  const auto before = files("r");
  const Outcome refused = edas("run e.json -o r");
  CHECK(refused.status == 2);
  CHECK(refused.err == Contains("--force"));
  CHECK(edas("run e.json -o r --force --set trials=0").status == 2);
  CHECK(files("r") == before);

  const std::string smaller = " --set 'sweep={}'";
  REQUIRE(edas("run e.json -o r --force" + smaller).status == 0);
  REQUIRE(edas("run e.json -o fresh" + smaller).status == 0);
  auto after = files("r");
  CHECK(after.size() < before.size());
  CHECK(after.erase("notes.txt") + after.erase("figures/mine.svg") == 2);
  CHECK(after.size() == files("fresh").size());
  CHECK(after["curves.csv"] == read("fresh/curves.csv"));
}

TEST_CASE_FIXTURE(Workshop, "a user's file under a result's name is never replaced") {
  for (const std::string name : {"curves.csv", "summary.json", "report.html"}) {
    const fs::path file = write(fmt::format("{0}.d/{0}", name), "mine");
    const Outcome outcome = edas("run e.json --force -o " + name + ".d");
    CHECK(outcome.status == 2);
    CHECK(outcome.err == Contains("only files that it wrote"));
    CHECK(read_bytes(file) == "mine");
  }
}

TEST_CASE_FIXTURE(Workshop, "the list of edas's files reaches nothing else, and may be lost") {
  REQUIRE(edas("run e.json -o r").status == 0);
  write("outside.svg", "mine");
  write("r/.edas-files", read("r/.edas-files") + "../outside.svg\nfigures/../../outside.svg\n");
  CHECK(edas("run e.json -o r --force").status == 0);
  CHECK(has("outside.svg"));
  fs::remove(path() / "r/.edas-files");
  CHECK(edas("report r").status == 0);
  CHECK(edas("run e.json -o r --force").status == 0);
}

TEST_CASE_FIXTURE(Workshop, "report draws the same files again") {
  REQUIRE(edas("run e.json -o r").status == 0);
  const auto before = files("r");
  fs::remove_all(path() / "r/figures");
  write("r/report.html", "torn");
  CHECK(edas("report r").status == 0);
  CHECK(files("r") == before);
}

TEST_CASE_FIXTURE(Workshop, "two runs cannot write one folder, but a dead run's lock is ignored") {
  {
    const FolderLock lock(path() / "r");
    for (const char* line : {"run e.json -o r", "run e.json -o r --force", "report r"}) {
      const Outcome outcome = edas(line);
      CHECK(outcome.status == 2);
      CHECK(outcome.err == Contains("another run"));
    }
  }
  write("r/.edas-lock", "");
  CHECK(edas("run e.json -o r").status == 0);
}

TEST_CASE_FIXTURE(Workshop, "a full disk leaves earlier results whole, and loses no work") {
  REQUIRE(edas("run e.json -o r").status == 0);
  const auto before = files("r");
  // In blocks of 512 bytes: room for the checkpoint, but not for the report.
  const Outcome full = shell("ulimit -f 20; \"$edas\" run e.json -o r --force --set seed=2");
  CHECK(full.status == 1);
  CHECK(full.err == Contains("Make room"));
  auto after = files("r");
  CHECK(after.erase("checkpoint/statistics.ckpt") + after.erase("checkpoint/experiment.ckpt") == 2);
  CHECK(after == before);
  CHECK(edas("run e.json -o r --resume --set seed=2").status == 0);
  CHECK(read("r/curves.csv") == expected_curves("--set seed=2"));
}

TEST_CASE_FIXTURE(Workshop, "a folder that cannot be written is found before simulating") {
  // The pipe carries the message out, past the limit of no bytes.
  const std::string long_run =
      "run e.json -o r --set rounds=2e9 --set 'record={\"per_decade\": 1}'";
  CHECK(shell("(ulimit -f 0; exec \"$edas\" " + long_run + ") 2>&1 | cat").out ==
        Contains("has room for 0 B"));
  fs::permissions(path() / "r", fs::perms::owner_read | fs::perms::owner_exec);
  const Outcome denied = unprivileged(long_run);
  fs::permissions(path() / "r", fs::perms::owner_all);
  CHECK(denied.status == 1);
  CHECK(denied.err == Contains("Permission denied"));
}

TEST_CASE_FIXTURE(Workshop, "a file that cannot be read is named, with the reason") {
  const std::string with_graph = R"(check e.json --set 'graph={"type": "file", "path": "g.txt"}')";
  write("g.txt", "0 1\n1 2\n");
  REQUIRE(unprivileged(with_graph).status == 0);
  for (const char* name : {"g.txt", "e.json"}) {
    fs::permissions(path() / name, fs::perms::none);
    const Outcome denied = unprivileged(with_graph);
    CHECK(denied.status == 2);
    CHECK(denied.err == Contains(name));
    CHECK(denied.err == Contains("Permission denied"));
  }
}

TEST_CASE_FIXTURE(Workshop, "users' names stay text") {
  write("g.txt", "=a b\nb c\nc =a\n");
  write("n.json", R"({"rounds": 3, "graph": {"type": "file", "path": "g.txt"},
      "problem": {"type": "quadratic"}, "stepsize": {"type": "constant", "value": 0.1},
      "algorithms": [{"type": "edas", "label": "=1+1,\"x\"\u001b"}],
      "sweep": {"initial": [-1]}})");
  const Outcome run = edas("run n.json -o r");
  REQUIRE(run.status == 0);
  CHECK(run.out != Contains("\x1b"));
  CHECK(read("r/curves.csv").find("\n0,-1,\"'=1+1,\"\"x\"\"\x1b\",0,") != std::string::npos);
  CHECK(read("r/nodes.csv") == "case,agent,name\n0,0,'=a\n0,1,b\n0,2,c\n");
  CHECK(edas("report r").status == 0);
  CHECK(edas("run \"$(printf 'a\\033b')\"").err == Contains("a\\x1bb"));
}

TEST_CASE_FIXTURE(Workshop, "[data] the MNIST config runs" * doctest::skip(!has_test_data())) {
  write("configs/mnist.json", read_bytes(source_path("configs/mnist.json")));
  CHECK(edas("run configs/mnist.json").err == Contains("edas fetch"));
  fs::create_directory_symlink(data_path(""), path() / "data");
  REQUIRE(edas("run configs/mnist.json --set trials=2 --set rounds=200").status == 0);
  const Json problem = Json::parse(read("results/mnist/summary.json"))["cases"][0]["problem"];
  CHECK(problem["dimension"] == 785);
  CHECK(problem["samples"] == 2000);
}

}  // namespace
}  // namespace edas::test
