// Small pure functions: what is written for people and spreadsheets, and the choice of threads.
#include <doctest/doctest.h>

#include "base/support/terminal.hpp"
#include "faces/cli/console.hpp"
#include "results/stored/csv.hpp"
#include "run/cluster/launch.hpp"

namespace edas {
namespace {

TEST_CASE("text cells cannot become formulas, and are quoted as RFC 4180 asks") {
  CHECK(csv_text("edas") == "edas");
  CHECK(csv_text("").empty());
  CHECK(csv_text("a=b") == "a=b");
  for (const std::string text : {"=1+1", "+1", "-1", "@x", "\tx", "'x"}) {
    CHECK(csv_text(text) == "'" + text);
  }
  CHECK(csv_text("\r=1") == "\"'\r=1\"");
  CHECK(csv_text("=a,\"b\"\n") == "\"'=a,\"\"b\"\"\n\"");
}

TEST_CASE("control characters do not reach the terminal, and other text does") {
  CHECK(printable("\x1b[2J\n\x7f") == R"(\x1b[2J\x0a\x7f)");
  CHECK(printable("\xc2\x9b \x9b \xe0\x80\x9b") == R"(\xc2\x9b \x9b \xe0\x80\x9b)");
  CHECK(printable("λ₂ é 😀") == "λ₂ é 😀");
  CHECK(printable("\xe2\x82") == R"(\xe2\x82)");
  CHECK(character_count("λ₂ x") == 4);
  CHECK(abridged(std::string(39, 'a') + "λλλλ") == std::string(39, 'a') + "...");
}

TEST_CASE("durations are short and rounded") {
  CHECK(format_duration(0.126) == "0.13s");
  CHECK(format_duration(59.7) == "1m 00s");
  CHECK(format_duration(7500) == "2h 05m");
  CHECK(format_duration(3 * 86400 + 3600) == "3d 01h");
}

TEST_CASE("processes share a machine's cores, and hear when their binding starves the threads") {
  const Launch two{.launched = true, .processes = 2, .processes_on_machine = 2};
  CHECK(choose_threads({}, {8, 16}, {}).threads == 8);
  CHECK(choose_threads({}, {8, 16}, 12).warning.empty());

  const ThreadChoice unbound = choose_threads(two, {16, 16}, {});
  CHECK(unbound.threads == 8);
  CHECK(unbound.warning.empty());
  CHECK(choose_threads(two, {1, 2}, {}).warning.empty());
  CHECK(choose_threads(two, {1, 16}, 1).warning.empty());

  const ThreadChoice bound = choose_threads(two, {1, 16}, {});
  CHECK(bound.threads == 1);
  CHECK(bound.warning.find("--bind-to none") != std::string::npos);
  CHECK_FALSE(choose_threads(two, {1, 2}, 2).warning.empty());
}

TEST_CASE(
    "a task of Slurm's takes the cores that it was granted, and hears only if it lacks them") {
  const Launch srun{.launched = true, .processes_on_machine = 2, .by_srun = true};
  for (const Cores& cores : {Cores{4, 64, 4}, Cores{4, 64, {}}, Cores{4, 4, 4}}) {
    CHECK(choose_threads(srun, {cores.own, std::max<std::size_t>(cores.launcher, 8), cores.granted},
                         {})
              .threads == 4);
    CHECK(choose_threads(srun, cores, {}).warning.empty());
  }
  CHECK(choose_threads(srun, {1, 64, 4}, {}).warning.ends_with("srun --cpus-per-task=4."));
  CHECK(choose_threads(srun, {4, 64, 4}, 8).warning.ends_with("srun --cpus-per-task=8."));

  const Launch mpirun{.launched = true, .processes_on_machine = 2};
  CHECK(choose_threads(mpirun, {4, 64, 4}, {}).warning.empty());
  CHECK(choose_threads(mpirun, {1, 64, 4}, {}).warning.find("--bind-to") != std::string::npos);
}

TEST_CASE("each node finds its own entry in a list of Slurm's") {
  std::vector<std::size_t> entries;
  for (const std::size_t node : {0, 2, 3, 4, 15, 16})
    entries.push_back(entry_of_node("2(x3),1,30(x12)", node));
  CHECK(entries == std::vector<std::size_t>{2, 2, 1, 30, 30, 30});
  CHECK(entry_of_node("1,4,2", SIZE_MAX) == 4);
}

}  // namespace
}  // namespace edas
