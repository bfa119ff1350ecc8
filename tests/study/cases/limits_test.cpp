// The limits of the machine, and what is counted against them.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "base/support/control_groups.hpp"
#include "base/support/memory.hpp"
#include "study/cases/study.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

TEST_CASE("a Slurm job's limits are found under control groups of version 1") {
  const TempFolder root;
  root.write("proc/self/mountinfo",
             "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
             "31 25 0:27 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n"
             "32 25 0:28 / /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n");
  root.write("proc/self/cgroup", "5:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/other\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  root.write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "4000000\n");
  root.write("sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes", "5000000\n");
  root.write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/other/cpu.cfs_quota_us", "-1\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/other/cpu.cfs_period_us", "100000\n");
  CHECK(read_group_limits(root.path()).bytes == 4e6);
  CHECK(std::isinf(read_group_limits(root.path()).cores));
  root.write("sys/fs/cgroup/cpu,cpuacct/other/cpu.cfs_quota_us", "250000\n");
  CHECK(read_group_limits(root.path()).cores == 2.5);
}

TEST_CASE("a container's limits are found under version 2, below its own top group") {
  const TempFolder root;
  CHECK(std::isinf(read_group_limits(root.path()).bytes));
  root.write("proc/self/mountinfo", "31 25 0:27 /box /sys/fs/cgroup ro - cgroup2 cgroup2 rw\n");
  root.write("proc/self/cgroup", "0::/box/a:b\n");
  root.write("sys/fs/cgroup/cpu.max", "150000 100000\n");
  root.write("sys/fs/cgroup/memory.max", "max\n");
  root.write("sys/fs/cgroup/a:b/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/a:b/memory.max", "7000\n");
  CHECK(read_group_limits(root.path()).cores == 1.5);
  CHECK(read_group_limits(root.path()).bytes == 7000);
}

Experiment ring_with(const std::string& keys) {
  return parse_experiment(R"({"rounds": 1, "graph": {"type": "ring", "nodes": 100}, "stepsize": 0.1,
    "problem": {"type": "quadratic"}, "algorithms": ["dsgd"], )" +
                              keys + "}",
                          "e.json", {});
}

TEST_CASE("every process on the machine counts, with a job only while there are jobs") {
  Footprint four(4);
  const auto add_share = [&](double share) {
    return input_error_of([&] { four.add_problem(share * memory_limit()); });
  };
  CHECK(add_share(0.2).empty());
  CHECK(add_share(0.1) == Mentions("the 4 processes on this machine need"));

  // One vector for each agent takes a twentieth of the memory.
  const CaseSize size{.agents = machine_memory() / 8e6 / 20, .dimension = 1e6};
  const auto error = [&](const char* trials) {
    return input_error_of([&] { Footprint(64).add_case(ring_with(trials).cases[0].spec, size); });
  };
  CHECK(error(R"("trials": 1)").empty());
  CHECK(error(R"("trials": 64)") == Mentions("64 processes"));
}

TEST_CASE("the estimate names the key that costs most") {
  const auto costliest = [](const std::string& keys) {
    return prepare_study(ring_with(keys)).footprint.peak(1).describe_largest();
  };
  CHECK(costliest(R"("sweep": {"graph.nodes": [100000]})") == Mentions("key graph"));
  CHECK(costliest(R"("sweep": {"problem.dimension": [10000]})") == Mentions("as long as x"));
  CHECK(costliest(R"("record": {"every": 1}, "sweep": {"rounds": [100000]})") ==
        Mentions("key record"));
  CHECK(costliest(R"("network": {"policy": "stale", "delay": 5000})") ==
        Mentions("key network.delay"));
  std::string values = "0.5";
  for (int value = 1; value < 100; ++value) values += fmt::format(", {}", value);
  CHECK(costliest(R"("tune": {"stepsize.value": [)" + values + "]}") == Mentions("key tune"));
}

TEST_CASE("links share a table of delays where they can, and each table is counted") {
  const auto study_with = [](int different) {
    std::string links;
    for (int link = 0; link < 50; ++link) {
      links += fmt::format(
          R"({}{{"link": [{}, {}], "delay": {{"type": "uniform", "min": 0, "max": {}}}}})",
          link == 0 ? "" : ",", link, link + 1, 10'000 + link % different);
    }
    return prepare_study(ring_with(R"("network": {"policy": "wait", "links": [)" + links + "]}"));
  };
  const Study same = study_with(1);
  const NetworkModel& network = *same.cases[0].algorithms[0].scenario.network;
  CHECK(network.link(2).fates->thresholds().size() == 10'001);
  CHECK(network.link(2).fates == network.link(40).fates);
  CHECK(study_with(50).footprint.bytes(1) - same.footprint.bytes(1) ==
        doctest::Approx(49 * (40e3 + 65e3)).epsilon(0.05));
}

}  // namespace
}  // namespace edas::test
