// What earlier releases stored, in tests/release and tests/run/checkpoint/format_1, against this
// build.
#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <nlohmann/json.hpp>
#include <sstream>

#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;
using Json = nlohmann::json;
namespace fs = std::filesystem;

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream in(text + separator);
  for (std::string part; std::getline(in, part, separator);) parts.push_back(part);
  return parts;
}

/// Cell by cell, leaving out the columns that were added at the end. The tolerance is for another
/// processor's or library's rounding.
void check_close(const std::string& curves, const std::string& expected, double tolerance) {
  const auto rows = split(curves, '\n');
  const auto expected_rows = split(expected, '\n');
  REQUIRE(rows.size() == expected_rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto cells = split(rows[row], ',');
    const auto stored = split(expected_rows[row], ',');
    for (std::size_t i = 0; i < stored.size(); ++i) {
      if (cells.at(i) == stored[i]) continue;
      CHECK(std::stod(cells[i]) ==
            doctest::Approx(std::stod(stored[i])).epsilon(tolerance).scale(1e-9));
    }
  }
}

struct Stored : Workshop {
  explicit Stored(const std::string& version) {
    fs::copy(source_path("tests/release/" + version), path(), fs::copy_options::recursive);
  }

  std::vector<std::string> folders_in(const std::string& folder) const {
    std::vector<std::string> names;
    for (const auto& entry : fs::directory_iterator(path() / folder))
      names.push_back(entry.path().filename());
    REQUIRE(names.size() >= 2);
    return names;
  }

  /// With the kernels that wrote the stored numbers.
  Outcome run(const std::string& experiment, const std::string& options,
              const std::string& environment = "") const {
    return shell(fmt::format("{} EDAS_SIMD=portable \"$edas\" run {}.json {}", environment,
                             experiment, options));
  }

  void check_curves(const std::string& folder, const std::string& experiment) const {
    check_close(read(folder + "/curves.csv"), read("finished/" + experiment + "/curves.csv"), 1e-9);
  }
};

/// Its test runs once for each release.
struct Release : Stored {
  Release() : Stored(version()) {}

  static std::string version() {
    std::string chosen;
    for (const char* version : {"0.1.0", "0.2.0", "0.3.0", "0.5.0"}) {
      SUBCASE(version) { chosen = version; }
    }
    return chosen;
  }
};

TEST_CASE_FIXTURE(Release, "the experiments of a release give the same curves") {
  for (const std::string& name : folders_in("finished")) {
    CAPTURE(name);
    REQUIRE(run(name, "--force -o again").status == 0);
    check_curves("again", name);
  }
}

TEST_CASE_FIXTURE(Release,
                  "the result folders of a release are drawn, and lose no key when run again") {
  for (const std::string& name : folders_in("finished")) {
    CAPTURE(name);
    CHECK(edas("report finished/" + name).status == 0);
    CHECK(read("finished/" + name + "/report.html").find("<svg") != std::string::npos);
    REQUIRE(run(name, "--force -o again").status == 0);
    for (const Json& change : Json::diff(Json::parse(read("finished/" + name + "/summary.json")),
                                         Json::parse(read("again/summary.json")))) {
      const std::string key = change["path"];
      const auto is_in = [&](const char* list) { return key.find(list) != std::string::npos; };
      CHECK_MESSAGE(
          (change["op"] != "remove" || is_in("/warnings/") || is_in("/recurrence/start/")), key);
    }
  }
}

TEST_CASE_FIXTURE(Release, "the checkpoints of a release resume whole, jobs in flight included") {
  for (const std::string& name : folders_in("unfinished")) {
    CAPTURE(name);
    const std::string experiment = name.substr(0, name.find('-'));
    const std::string folder = "unfinished/" + name;
    // The first step of a run that took up the snapshot lies beyond the snapshot's round.
    fs::remove_all(path() / "afresh");
    fs::copy(path() / folder, path() / "afresh", fs::copy_options::recursive);
    fs::remove(path() /
               fmt::format("afresh/checkpoint/job{}.ckpt", name.substr(experiment.size())));
    for (const std::string& stopped : {folder, std::string("afresh")}) {
      // The first steps save the warning about the earlier version, and a finished tuning.
      const int steps = name == "tuning-1-1-1-1" ? 3 : 2;
      const Outcome one_step =
          run(experiment, "--resume --threads 1 --checkpoint-seconds 0 -o " + stopped,
              fmt::format("EDAS_TEST_SIGNAL=15@{}", steps));
      REQUIRE(one_step.status == 128 + SIGTERM);
      CHECK(one_step.err != Contains("damaged"));
    }
    std::size_t snapshots = 0;
    const auto restarted = files("afresh/checkpoint");
    for (const auto& [file, bytes] : files(folder + "/checkpoint")) {
      if (file.starts_with("job") && restarted.contains(file))
        snapshots += restarted.at(file) != bytes;
    }
    CHECK(snapshots == 1);

    const Outcome resumed = run(experiment, "--resume -o " + folder);
    CHECK(resumed.status == 0);
    CHECK(resumed.err != Contains("damaged"));
    check_curves(folder, experiment);
  }
}

TEST_CASE("every algorithm goes on from its snapshot of 0.5.0, on every kind of network") {
  const Stored stored("0.5.0");
  for (const std::string& name : stored.folders_in("crowded")) {
    CAPTURE(name);
    const std::string folder = "crowded/" + name;
    // A snapshot that is never opened cannot be found damaged, so this copy shows that all are.
    fs::copy(stored.path() / folder, stored.path() / ("torn-" + name), fs::copy_options::recursive);
    std::vector<std::string> snapshots;
    for (const auto& [file, bytes] : stored.files(folder + "/checkpoint")) {
      if (!file.starts_with("job")) continue;
      snapshots.push_back(file);
      stored.write(fmt::format("torn-{}/checkpoint/{}", name, file), bytes.substr(1));
    }
    const Outcome torn = stored.run(name, "--resume -o torn-" + name);
    CHECK(snapshots.size() >= 6);
    for (const std::string& file : snapshots) CHECK(torn.err == Contains(file.c_str()));

    const Outcome resumed = stored.run(name, "--resume -o " + folder);
    CHECK(resumed.status == 0);
    CHECK(resumed.err != Contains("damaged"));
    stored.check_curves(folder, name);
  }
}

TEST_CASE_FIXTURE(Workshop, "a run resumed from format 1 says what it lacks") {
  fs::copy(source_path("tests/release/0.1.0/dead_link"), path(), fs::copy_options::recursive);
  const Outcome resumed = edas("run dead_link.json --resume -o unfinished");
  CHECK(resumed.status == 0);
  CHECK(resumed.err != Contains("damaged"));
  CHECK(resumed.err == Contains("blend both rules"));
  CHECK(resumed.out == Contains("has no interval"));
  const Json robust =
      Json::parse(read("unfinished/summary.json"))["cases"][0]["algorithms"]["edas_robust"];
  CHECK(robust["transient_time"].is_number());
  CHECK(robust["transient_time_interval"].is_null());
}

TEST_CASE_FIXTURE(Workshop, "a run of nids from before its correction resumes, and says so") {
  fs::copy(source_path("tests/release/0.2.0/nids"), path(), fs::copy_options::recursive);
  const Outcome resumed = edas("run nids.json --resume -o unfinished");
  CHECK(resumed.status == 0);
  CHECK(resumed.err == Contains("corrected nids"));
  CHECK(resumed.err == Contains("its work is being redone"));
  const Json nids = Json::parse(read("unfinished/summary.json"))["cases"][0]["algorithms"]["nids"];
  CHECK(nids["final_error"] < 1e-20);
}

TEST_CASE_FIXTURE(Workshop, "what 0.1.0 stored with its widest kernels opens too") {
  fs::copy(source_path("tests/run/checkpoint/format_1"), path(), fs::copy_options::recursive);
  CHECK(edas("report finished").status == 0);
  CHECK(edas("run e.json -o finished --resume").out == Contains("already finished"));
  for (const std::string folder : {"waiting", "stale"}) {
    const Outcome resumed = edas("run e.json --resume -o " + folder);
    CHECK(resumed.status == 0);
    CHECK(resumed.err != Contains("damaged"));
    check_close(read(folder + "/curves.csv"), read("finished/curves.csv"), 1e-5);
  }
}

}  // namespace
}  // namespace edas::test
