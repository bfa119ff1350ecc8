#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <sstream>

#include "base/support/checksum.hpp"
#include "edas/random.hpp"
#include "edas/run.hpp"
#include "run/checkpoint/checkpoint_file.hpp"
#include "study/cases/identity.hpp"
#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;
namespace fs = std::filesystem;

/// Half-way through a job, with some jobs finished.
constexpr std::uint64_t midway = 120;

std::string without_timing(const std::string& summary) {
  return summary.substr(0, summary.rfind("\"timing\""));
}

TEST_CASE_FIXTURE(Workshop, "a run that is killed again and again ends with the same bytes") {
  const std::string expected = expected_curves();
  Random random(1, 0);
  // No life is long enough for a whole job, so only saving inside jobs can finish the run.
  int kills = 0;
  for (; !has("r/summary.json"); ++kills) {
    REQUIRE(kills < 400);
    const Outcome life =
        interrupted(SIGKILL, 1 + random.below(24),
                    fmt::format("-o r --resume --threads {}", 1 + random.below(3)));
    REQUIRE((life.status == 128 + SIGKILL || life.status == 0));
    CHECK(life.err != Contains("damaged"));
  }
  CHECK(kills >= 20);
  CHECK(read("r/curves.csv") == expected);
  CHECK(without_timing(read("r/summary.json")) == without_timing(read("expected/summary.json")));
  CHECK(files("r").size() == files("expected").size());
}

TEST_CASE_FIXTURE(Workshop, "tuning goes on from wherever it was killed") {
  const std::string settings =
      " --set 'tune.stepsize=[0.01, 0.2, 1e9]' --set 'sweep={}' --set metrics=loss --set "
      "save=iterates";
  const std::string expected = expected_curves(settings);
  int kills = 0;
  for (; !has("r/summary.json"); ++kills) {
    REQUIRE(kills < 200);
    CHECK(interrupted(SIGKILL, 30, "-o r --resume --threads 2" + settings).err !=
          Contains("damaged"));
  }
  CHECK(kills >= 10);
  CHECK(read("r/curves.csv") == expected);
  CHECK(without_timing(read("r/summary.json")) == without_timing(read("expected/summary.json")));
  CHECK(edas("report r").status == 0);
  CHECK((files("r/iterates") == files("expected/iterates")));
  CHECK(!has("r/checkpoint"));
}

TEST_CASE_FIXTURE(Workshop, "a kill at any step of replacing results leaves whole files") {
  const std::string settings = " --set 'sweep={}' --set rounds=1 --set trials=2";
  const std::string newer = expected_curves(settings + " --set seed=2");
  const std::string older = expected_curves(settings);
  for (int step = 1;; ++step) {
    REQUIRE(shell("rm -rf r; cp -r expected r").status == 0);
    const Outcome killed =
        shell(fmt::format("EDAS_TEST_SIGNAL=9@{} \"$edas\" run e.json -o r --force --threads 1 "
                          "--set seed=2{}",
                          step, settings));
    if (killed.status == 0) break;
    REQUIRE(killed.status == 128 + SIGKILL);
    CHECK((read("r/curves.csv") == older || read("r/curves.csv") == newer));
    CHECK(read("r/summary.json") == read("expected/summary.json"));
    if (!has("r/checkpoint/experiment.ckpt")) continue;
    CHECK(edas("run e.json -o r --resume --set seed=2" + settings).status == 0);
    CHECK(read("r/curves.csv") == newer);
    CHECK(files("r").size() == files("expected").size());
  }
}

TEST_CASE_FIXTURE(Workshop, "Ctrl-C and SIGTERM save, and say how to go on") {
  const std::string expected = expected_curves();
  for (const int signal : {SIGINT, SIGTERM}) {
    const Outcome stopped = interrupted(signal, midway, "-o 'r 1' --force --threads 2");
    CHECK(stopped.status == 128 + signal);
    CHECK(stopped.err == Contains("-o 'r 1' --threads 2 --resume\n"));
    const Outcome refused = edas("run e.json -o 'r 1'");
    CHECK(refused.status == 2);
    CHECK(refused.err == Contains("--resume"));
    CHECK(edas("run e.json -o 'r 1' --resume --threads 7").status == 0);
    CHECK(read("r 1/curves.csv") == expected);
  }
}

TEST_CASE_FIXTURE(Workshop, "a signal saves a long job that was not due to be saved") {
  const std::string line =
      "EDAS_TEST_SIGNAL=15@2 \"$edas\" run e.json -o r --threads 1 --set rounds=2e9 "
      "--set 'record={\"per_decade\": 1}'";
  CHECK(shell(line).status == 128 + SIGTERM);
  CHECK(has("r/checkpoint/job-0-0-16-0.ckpt"));
  // Exact curves cannot be stopped, so the process must end without them.
  CHECK(shell(line + " --force --set method=exact --set 'network={}' --set 'sweep={}' "
                     "--set 'algorithms=[\"edas\"]' --set graph.nodes=200")
            .status == 128 + SIGTERM);
}

TEST_CASE_FIXTURE(Workshop, "resuming refuses a changed experiment or file, and names the change") {
  write("g.txt", "0 1\n1 2\n2 3\n3 0\n");
  const std::string graph = R"( --set 'graph={"type": "file", "path": "g.txt"}')";
  REQUIRE(interrupted(SIGTERM, midway, "-o r" + graph).status == 128 + SIGTERM);
  const std::string resume = "run e.json -o r --resume" + graph;
  for (const bool finished : {false, true}) {
    const auto before = files("r");
    const Outcome changed = edas(resume + " --set trials=21 --set network.loss=0.3");
    CHECK(changed.status == 2);
    CHECK(changed.err == Contains("trials was 20 and is now 21"));
    CHECK(changed.err == Contains("network.loss was 0.2 and is now 0.3"));

    write("g.txt", "0 1\n1 2\n2 3\n3 1\n");
    const Outcome edited = edas(resume);
    CHECK(edited.status == 2);
    CHECK(edited.err == Contains("g.txt (graph.path) has changed"));
    CHECK(files("r") == before);

    write("g.txt", "0 1\n1 2\n2 3\n3 0\n");
    write("moved.txt", read("g.txt"));
    const Outcome moved = edas(resume + " --set graph.path=moved.txt");
    CHECK(moved.status == 0);
    CHECK((moved.out == Contains("already finished")) == finished);
  }
}

TEST_CASE_FIXTURE(Workshop, "a graph from a pipe is known by its bytes, and serves every case") {
  const std::string settings = R"( --set 'graph={"type": "file", "path": "/dev/stdin"}')";
  const auto piped = [&](const std::string& last_edge, const std::string& command) {
    return shell(fmt::format(R"(printf '0 1\n1 2\n{}\n' | {} run e.json -o r {})", last_edge,
                             command, settings + " --resume --checkpoint-seconds 0"));
  };
  CHECK(piped("2 3", R"(EDAS_TEST_SIGNAL=15@60 "$edas")").err ==
        Contains("same input in the pipe"));
  CHECK(piped("1 3", R"("$edas")").err == Contains("the content of /dev/stdin"));
  REQUIRE(piped("2 3", R"("$edas")").status == 0);
  write("g", "0 1\n1 2\n2 3\n");
  CHECK(read("r/curves.csv") == expected_curves(settings + " --set graph.path=g"));
  CHECK(piped("1 3", R"("$edas")").status == 2);
}

TEST_CASE_FIXTURE(Workshop, "the files of a swept graph.path may move") {
  const auto settings = [](const char* folder) {
    return fmt::format(
        R"( --set 'graph={{"type": "file"}}' --set 'sweep={{"graph.path": ["{0}/g", "{0}/h"]}}')",
        folder);
  };
  write("a/g", "0 1\n1 2\n2 3\n");
  write("a/h", "0 1\n1 2\n1 3\n");
  REQUIRE(interrupted(SIGTERM, midway, "-o r" + settings("a")).status == 128 + SIGTERM);
  fs::rename(path() / "a", path() / "b");
  REQUIRE(edas("run e.json -o r --resume" + settings("b")).status == 0);
  CHECK(read("r/curves.csv") == expected_curves(settings("b")));
}

TEST_CASE_FIXTURE(Workshop,
                  "the command that an interrupted --force recommends works at any step") {
  const std::string changed = "--set seed=2 --set 'sweep={}'";
  const std::string expected = expected_curves(changed);
  for (std::uint64_t step = 1; step <= 6; ++step) {
    REQUIRE(edas("run e.json -o r --force").status == 0);
    const std::string farewell = interrupted(SIGTERM, step, "-o r --force " + changed).err.c_str();
    CAPTURE(farewell);
    REQUIRE(farewell.find("To go on:\n") != farewell.npos);
    CHECK(shell(farewell.substr(farewell.rfind(":\n") + 2)).status == 0);
    CHECK(read("r/curves.csv") == expected);
  }
}

TEST_CASE_FIXTURE(Workshop, "--resume works after a --force that failed before it saved any work") {
  REQUIRE(edas("run e.json -o r").status == 0);
  // Neither the work nor the report can be saved.
  write("r/checkpoint/statistics.ckpt/obstacle", "");
  REQUIRE(shell(R"(ulimit -f 20; "$edas" run e.json -o r --force --set graph.nodes=50)").status ==
          1);
  fs::remove_all(path() / "r/checkpoint/statistics.ckpt");
  CHECK(edas("run e.json -o r --resume --set graph.nodes=50").status == 0);
  CHECK(read("r/curves.csv") == expected_curves("--set graph.nodes=50"));
}

TEST_CASE_FIXTURE(Workshop, "a torn or damaged checkpoint is reported, and its work redone") {
  const std::string expected = expected_curves();
  REQUIRE(interrupted(SIGTERM, midway, "-o saved --threads 1").status == 128 + SIGTERM);
  const auto saved = files("saved");
  REQUIRE(saved.size() == 3);
  Random random(2, 0);
  for (const auto& file : saved) {
    std::string flipped = file.second;
    flipped[random.below(flipped.size())] ^= 0x10;
    for (const std::string& damaged :
         {flipped, file.second.substr(0, random.below(file.second.size())), std::string()}) {
      REQUIRE(shell("rm -rf r; cp -r saved r").status == 0);
      write("r/" + file.first, damaged);
      const Outcome resumed = edas("run e.json -o r --resume");
      CHECK(resumed.status == 0);
      CHECK(resumed.err == Contains((file.first + " is damaged").c_str()));
      CHECK(read("r/curves.csv") == expected);
    }
  }
}

TEST_CASE_FIXTURE(Workshop, "another run's work is never trusted") {
  REQUIRE(interrupted(SIGTERM, midway, "-o r --set seed=2").status == 128 + SIGTERM);
  fs::remove(path() / "r/checkpoint/experiment.ckpt");
  CHECK(edas("run e.json -o r --resume").err == Contains("from another run"));
  CHECK(read("r/curves.csv") == expected_curves());
}

TEST_CASE_FIXTURE(Workshop, "a later format is refused, and another build is warned of") {
  REQUIRE(interrupted(SIGTERM, midway, "-o r").status == 128 + SIGTERM);
  const std::string name = "r/checkpoint/experiment.ckpt";
  const std::string original = read(name);
  std::string later = original.substr(0, original.size() - 4);
  later[8] = checkpoint_format + 1;
  const std::uint32_t sum = checksum(later);
  write(name, later.append(reinterpret_cast<const char*>(&sum), sizeof sum));
  const Outcome refused = edas("run e.json -o r --resume");
  CHECK(refused.status == 2);
  CHECK(refused.err == Contains(("format " + std::to_string(checkpoint_format + 1)).c_str()));

  write(name, original);
  read_checkpoint_file(path() / name, [&](BinaryReader& in, const Envelope& envelope) {
    RunIdentity identity = RunIdentity::load(in);
    identity.build = "an abacus";
    write_checkpoint_file(path() / name, envelope.run_id,
                          [&](BinaryWriter& out) { identity.save(out); });
  });
  CHECK(interrupted(SIGTERM, 9, "-o r --resume").err == Contains("began under an abacus"));
  // Back under the first build, the part in between still counts.
  write(name, original);
  CHECK(edas("run e.json -o r --resume").err == Contains("began under an abacus"));
  CHECK(read("r/summary.json").find("an abacus") != std::string::npos);
}

TEST_CASE_FIXTURE(Workshop, "the library resumes what the program began") {
  REQUIRE(interrupted(SIGKILL, midway, "-o r").status == 128 + SIGKILL);
  for (int time = 0; time < 2; ++time) {
    const Results results = run_file(path() / "e.json", {.folder = path() / "r", .resume = true});
    CHECK(results.summary_json == read("r/summary.json"));
    CHECK(read("r/curves.csv") == expected_curves());
  }
}

}  // namespace
}  // namespace edas::test
