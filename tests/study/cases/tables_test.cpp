// What the tables promise: an entry is all that a new thing needs, and a user's name wins.
#include <doctest/doctest.h>

#include <cmath>

#include "edas/edas.hpp"
#include "engine/actors/tally.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/problems/catalogue.hpp"
#include "run/driver/job_queue.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

constexpr const char* small_ring = R"({
  "trials": 18, "rounds": 200, "record": {"every": 100},
  "graph": {"type": "ring", "nodes": 3},
  "problem": {"type": "quadratic", "centers": [-1, -2, -3], "noise": 0},
  "stepsize": {"type": "constant", "value": 0.5},
  "algorithms": ["dsgd", "sgd"]})";

/// Puts a table back as it was, for the other tests.
template <class Entry>
class Restored {
 public:
  explicit Restored(Catalogue<Entry>& table) : table_(table), before_(table) {}
  ~Restored() { table_.swap(before_); }
  Restored(const Restored&) = delete;
  Restored& operator=(const Restored&) = delete;

 private:
  Catalogue<Entry>& table_;
  Catalogue<Entry> before_;
};

void add_position_metric() {
  metric_catalogue().add(
      {.name = "position",
       .of_trial = [](const Reading& now, std::size_t trial) { return now.average(trial)[0]; },
       .standard_error = true,
       .figure = {MetricFigure::Kind::against_rounds, "Where they are", "Mean x", "A caption."}},
      "test");
}

struct StandStill : Algorithm {
  void send(Agent& /*agent*/) const override {}
  void receive(Agent& /*agent*/) const override {}
};

TEST_CASE("one entry takes a new metric to curves.csv and the report") {
  const Restored restored(metric_catalogue());
  add_position_metric();
  const TempFolder folder;
  run_json(small_ring, {.folder = folder.path()});
  const std::string curves = read_bytes(folder.path() / "curves.csv");
  CHECK(curves == Mentions(",gradients,position,position_se\n"));
  CHECK(curves.ends_with(",-2,0\n"));
  CHECK(read_bytes(folder.path() / "figures/position.svg") == Mentions(">Mean x<"));
  CHECK(read_bytes(folder.path() / "report.html") == Mentions("Where they are"));

  run_json(small_ring, {.settings = {"method=exact"}, .folder = folder.path(), .force = true});
  CHECK(read_bytes(folder.path() / "curves.csv").ends_with(",0,0,200,,\n"));
}

TEST_CASE("work that was saved before a metric existed leaves that metric unknown") {
  const double error = 3;
  BatchRecord record;
  record.add_row({.error = {&error, 1}, .consensus = {&error, 1}});
  Tally tally(2);
  tally.merge(record);
  std::string bytes;
  BinaryWriter out([&](std::string_view part) { bytes += part; });
  tally.save(out);
  record.save(out);

  const Restored restored(metric_catalogue());
  add_position_metric();
  BinaryReader in(bytes);
  Tally later(2);
  later.load(in);
  record.load(in);
  later.merge(record);
  CHECK(later.curve({0}, false)["error"] == std::vector{3.0});
  CHECK(std::isnan(later.curve({0}, false)["position"].at(0)));
}

TEST_CASE("a registered name wins over a built-in one, whose other names go on working") {
  const Restored restored(algorithm_catalogue());
  const auto final_error = [](const std::string& name) {
    return run_json(small_ring, {.settings = {"algorithms=" + name}})
        .cases[0]
        .algorithms[0]
        .curve.back()
        .error;
  };
  const double of_dsgd = final_error("dsgd");
  const double of_exact_diffusion = final_error("d2");
  register_algorithm<StandStill>({.name = "dsgd", .aliases = {"nids", "edas"}});
  for (const char* name : {"dsgd", "nids", "edas"}) CHECK(final_error(name) == 4);
  CHECK(final_error("diffusion") == of_dsgd);
  CHECK(final_error("d2") == of_exact_diffusion);
  // It takes the name alone, not what edas knows of the built-in method.
  CHECK(input_error_of([] { run_json(small_ring, {.settings = {"method=exact"}}); }) ==
        Mentions("\"dsgd\""));
  CHECK_THROWS_AS(register_algorithm<StandStill>({.name = "nids"}), std::invalid_argument);
}

TEST_CASE("a registered problem wins over a built-in one") {
  struct Flat : Problem {
    explicit Flat(ProblemSetting& /*setting*/) {}
    ProblemFacts facts() const override { return {.optimum = {5}}; }
    void gradient(GradientQuery& query) const override { query.gradient = 0; }
  };
  const Restored restored(problem_catalogue());
  register_problem<Flat>({.name = "logistic"});
  const Results results = run_json(small_ring, {.settings = {R"(problem={"type": "logistic"})"}});
  CHECK(results.cases[0].algorithms[0].curve.back().error == 25);
}

TEST_CASE("a user's centralised method is drawn as one, and is not the baseline") {
  const Restored restored(algorithm_catalogue());
  register_algorithm<StandStill>({.name = "idle", .centralised = true});
  const TempFolder folder;
  const Results results =
      run_json(small_ring, {.settings = {"algorithms=idle,dsgd"}, .folder = folder.path()});
  CHECK(results.summary_json == Mentions("Add \\\"sgd\\\""));
  CHECK(read_bytes(folder.path() / "report.html") == Mentions("Centralised, so not shown: idle."));
}

TEST_CASE("saved work keeps its batches, however this build would split the trials") {
  const Study study = prepare_study(parse_experiment(small_ring, "", {}, {"trials=40"}));
  JobQueue queue(study, {.merged_trials = {3}, .waiting = {{0, 3, 5, 1}}},
                 {{0, 20, 7, 0}, {0, 22, 2, 1}});
  CHECK(queue.count(100) == 11);
  std::vector<std::array<std::uint32_t, 3>> jobs;
  while (const auto job = queue.next())
    jobs.push_back({job->first_trial, job->trials, job->algorithm});
  CHECK(jobs == decltype(jobs){{3, 5, 0},
                               {8, 8, 0},
                               {8, 8, 1},
                               {16, 4, 0},
                               {16, 4, 1},
                               {20, 7, 0},
                               {20, 7, 1},
                               {27, 5, 0},
                               {27, 5, 1},
                               {32, 8, 0},
                               {32, 8, 1}});
}

}  // namespace
}  // namespace edas::test
