#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "run/cluster/mpi_session.hpp"
#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

#if defined(EDAS_MPIEXEC)
constexpr std::string_view launcher = EDAS_MPIEXEC;
#else
constexpr std::string_view launcher;
#endif

/// A launch on this machine alone, through shared memory. Open MPI keeps some memory until exit,
/// and by default waits a second before each signal to the processes of a failed job.
std::string mpirun(const std::string& processes) {
  return fmt::format(
      "ASAN_OPTIONS=detect_leaks=0 '{}' {} --oversubscribe --mca pml ob1 --mca btl self,vader "
      "--mca odls_base_sigkill_timeout 0 {}",
      launcher, geteuid() == 0 ? "--allow-run-as-root" : "", processes);
}

/// Rank 0 as usual, and a rank 1 that runs a shell command first. Open MPI 5.0.7 crashes on its own
/// way to start different programs.
std::string pair(const std::string& arguments, const std::string& before_second) {
  return mpirun(
      fmt::format(R"(-n 2 sh -c '[ "$OMPI_COMM_WORLD_RANK" = 1 ] && {}; exec "$@"' sh "$edas" {})",
                  before_second, arguments));
}

/// Too long for rank 0 to finish alone.
constexpr const char* endless =
    "run e.json -o r --threads 1 --set rounds=2e9 --set 'record={\"per_decade\": 1}'";

TEST_CASE_FIXTURE(Workshop, "a build without MPI says so under a launcher" *
                                doctest::skip(MpiSession::available())) {
  const Outcome outcome =
      shell("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2 \"$edas\" run e.json");
  CHECK(outcome.status == 2);
  CHECK(outcome.err == Contains("built without MPI"));
}

TEST_SUITE("mpirun" * doctest::skip(launcher.empty())) {
  TEST_CASE_FIXTURE(Workshop, "processes write the bytes of one, even with more than jobs") {
    // The first has records of over a megabyte, which travel in pieces.
    for (
        const std::string settings :
        {"--set rounds=2500 --set record.every=1",
         "--set 'tune.stepsize=[0.01, 0.1, 0.5, 1e9]' --set metrics=loss --set save=iterates",
         R"(--set seconds=2 --set clock.compute.mean=0.02 --set graph.sample=matching --set 'network={"loss": 0.1}')",
         R"(--set trials=1 --set 'sweep={}' --set 'algorithms=["sgd", "dsgd"]')"}) {
      const Outcome run = shell(mpirun("-n 4 \"$edas\" run e.json -o r --force " + settings));
      CHECK(run.status == 0);
      CHECK(read("r/curves.csv") == expected_curves(settings));
      CHECK(read("r/summary.json").find("\"processes\": 4") != std::string::npos);
      const std::string out = run.out.c_str();
      CHECK(out.find("Done in") == out.rfind("Done in"));
    }
  }

  TEST_CASE_FIXTURE(Workshop, "bad input and bad usage are reported once") {
    for (const std::string mistake : {"--set graph.node=3", "--thread 2"}) {
      const Outcome outcome = shell(mpirun("-n 3 \"$edas\" run e.json " + mistake));
      CHECK(outcome.status == 2);
      CHECK(outcome.errors_reported() == 1);
    }
  }

  TEST_CASE_FIXTURE(Workshop, "a launched script may run edas twice with --no-mpi") {
    write("twice", R"([ "$OMPI_COMM_WORLD_RANK" = 1 ] && exit
                      "$1" run e.json -o a --no-mpi && "$1" run e.json -o b --no-mpi)");
    CHECK(shell(mpirun("-n 2 sh twice \"$edas\"")).status == 0);
    CHECK(read("b/curves.csv") == expected_curves());
  }

  TEST_CASE_FIXTURE(Workshop, "a process says so when it waits for the others") {
    // Rank 1 comes only once it has read what rank 0 says.
    write("late", R"(if [ "$OMPI_COMM_WORLD_RANK" = 0 ]; then exec "$1" run e.json -o r 2>said; fi
                     grep -q "waiting for the others.*--no-mpi" said && exec "$1" run e.json -o r)");
    CHECK(shell("mkfifo said; " + mpirun("-n 2 sh late \"$edas\"")).status == 0);
    CHECK(read("r/curves.csv") == expected_curves());
  }

  TEST_CASE_FIXTURE(Workshop, "a process that reads another experiment, or none, ends them all") {
    write("other/note.txt", "");
    const std::string line = pair(endless, "cd other");
    const Outcome absent = shell(line);
    CHECK(absent.status == 2);
    CHECK(absent.err == Contains("error: process 1: "));
    write("other/e.json", "{\"seed\": 2," + read("e.json").substr(1));
    CHECK(shell(line).err == Contains("seed was 1 and is now 2"));
    CHECK_FALSE(has("r"));
  }

  TEST_CASE_FIXTURE(Workshop, "a signal to any process makes them all save") {
    const Outcome stopped = shell(pair(endless, "export EDAS_TEST_SIGNAL=15@2"));
    CHECK(stopped.status == 128 + SIGTERM);
    CHECK(stopped.err == Contains("--resume"));
    CHECK(has("r/checkpoint/job-0-0-16-0.ckpt"));
    CHECK(has("r/checkpoint/job-0-0-16-1.ckpt"));
  }

  TEST_CASE_FIXTURE(Workshop, "an error in the middle of the run ends every process") {
    // Rank 1 sees a copy of the checkpoint, in which its snapshots have folders in their way.
    write("other/e.json", read("e.json"));
    REQUIRE(shell(fmt::format("EDAS_TEST_SIGNAL=9@2 \"$edas\" {}; cp -r r other/ && cd other/r/"
                              "checkpoint && mkdir job-0-0-16-0.ckpt job-0-0-16-1.ckpt",
                              endless))
                .status == 0);
    const Outcome failed =
        shell(pair(std::string(endless) + " --checkpoint-seconds 0", "cd other"));
    CHECK(failed.status == 1);
    CHECK(failed.err == Contains("error: process 1: cannot write"));
    CHECK(failed.errors_reported() == 1);
  }

  TEST_CASE_FIXTURE(Workshop, "a killed job resumes with another number of processes") {
    const std::string resume =
        "\"$edas\" run e.json -o r --resume --threads 1 --checkpoint-seconds 0";
    for (const int processes : {2, 3}) {
      CHECK(shell(mpirun(fmt::format("-n {} env EDAS_TEST_SIGNAL=9@25 {}", processes, resume)))
                .status != 0);
    }
    REQUIRE_FALSE(has("r/summary.json"));
    const Outcome resumed = shell(mpirun("-n 4 " + resume));
    CHECK(resumed.status == 0);
    CHECK(resumed.err != Contains("damaged"));
    CHECK(read("r/curves.csv") == expected_curves());
  }
}

}  // namespace
}  // namespace edas::test
