// Entries of `algorithms` that stand in files of their own.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "base/support/embedded.hpp"
#include "edas/edas.hpp"
#include "parts/algorithms/written.hpp"
#include "study/experiment/experiment.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

using Words = std::vector<std::string>;

/// An experiment without noise on two agents, whose average moves as gradient descent does.
struct Desk : TempFolder {
  Desk() {
    write("e.json", R"({"rounds": 3, "initial": 1, "stepsize": 0.1,
      "graph": {"type": "complete", "nodes": 2, "weights": "metropolis"},
      "problem": {"type": "quadratic", "noise": 0, "centers": [0, 0]},
      "algorithms": [{"file": "methods/scaled.json"}]})");
    std::filesystem::create_directory(path() / "methods");
    write("methods/scaled.json", R"json(// Scaled steps.
      {"type": "recurrence", "description": "Scaled <steps>", "source": "A paper",
       "assumes": ["fresh_messages"], "parameters": {"a": 2, "b": 1},
       "step": ["g = a*b*grad(x)",
                "x = W(x - alpha*g)"]})json");
    write("methods/named.json",
          R"({"type": "dsgd", "stepsize": {"type": "constant", "value": 0.5}})");
  }

  Results run(const Words& settings = {}) const {
    return run_file(path() / "e.json", {.settings = settings, .threads = 1});
  }
  std::string mistake(const Words& settings = {}) const {
    return input_error_of([&] { run(settings); });
  }
};

/// By how much of itself x fell in each round, case by case.
std::vector<double> steps_in(const Results& results) {
  std::vector<double> steps;
  for (const CaseResult& found : results.cases)
    steps.push_back(
        std::round(1e6 * (1 - std::pow(found.algorithms.at(0).curve.back().error, 1.0 / 6))) / 1e6);
  return steps;
}

TEST_CASE_FIXTURE(Desk, "keys beside a file take precedence, parameter by parameter") {
  for (const auto& [setting, step] : std::vector<std::pair<std::string, double>>{
           {"seed=1", 0.2},
           {"algorithms.0.parameters.b=3", 0.6},
           {R"(algorithms.0.parameters={"b": "a/4"})", 0.1},
           {"algorithms.0.parameters.b=[1, 3]", 0.4},
           {"algorithms.0.step.0=g = 4*grad(x)", 0.4},
           {"algorithms.0.stepsize=0.25", 0.5},
           {"algorithms.0.stepsize.value=0.15", 0.3},
           {"algorithms.0.file=" + (path() / "methods/named.json").string(), 0.5},
           {R"(tune={"algorithms.0.parameters.b": [1, 4, 9]})", 0.8}}) {
    const std::string shown = setting;
    CHECK_MESSAGE(steps_in(run({setting})) == std::vector{step}, shown);
  }
  const std::string file = "algorithms.0.file=" + (path() / "methods/scaled.json").string();
  CHECK(steps_in(run({"algorithms=[sgd]", file})) == std::vector{0.2});
  CHECK(steps_in(run({"algorithms=[sgd]", "sweep." + file})) == std::vector{0.2});
  CHECK(run().cases[0].algorithms[0].label == "scaled");
  CHECK(run({"algorithms.0.label=mine"}).cases[0].algorithms[0].label == "mine");
  CHECK(mistake({"algorithms.0.parameters.a=null"}) == Mentions("the name a is unknown"));
}

TEST_CASE_FIXTURE(Desk, "files are swept, and the stored experiment runs without them") {
  const std::string base = read_bytes(path() / "e.json");
  for (const auto& [sweep, steps] : std::vector<std::pair<std::string, std::vector<double>>>{
           {R"({"algorithms.0.parameters.a": [1, 3]})", {0.1, 0.3}},
           {R"({"algorithms.0.file": ["methods/named.json", "methods/scaled.json"]})", {0.5, 0.2}},
           {R"({"algorithms.0": ["dsgd", {"file": "methods/scaled.json"}]})", {0.1, 0.2}},
           {R"({"algorithms": [[{"file": "methods/named.json"}], ["dsgd"]]})", {0.5, 0.1}}}) {
    write("e.json", R"({"sweep": )" + sweep + "," + base.substr(1));
    CAPTURE(read_bytes(path() / "e.json"));
    const Results results = run();
    CHECK(steps_in(results) == steps);
    CHECK(results.cases[0].parameters.contains(nlohmann::json::parse(sweep).begin().key()));
    const std::string stored = nlohmann::json::parse(results.summary_json)["experiment"].dump();
    CHECK(stored.find("methods/") == std::string::npos);
    CHECK(steps_in(run_json(stored, {.threads = 1})) == steps);
    if (sweep.find("parameters") != std::string::npos) continue;
    const std::vector<double> set = steps_in(run({"algorithms.0.stepsize.value=0.05"}));
    CHECK(set == std::vector{0.05, steps[1] / 2});
  }
}

TEST_CASE_FIXTURE(Desk, "a file's method is described, and warned of what it assumes") {
  const Results results = run_file(
      path() / "e.json",
      {.settings = {R"(network={"policy": "stale", "delay": 1})"}, .folder = path() / "r"});
  CHECK(results.warnings.at(0) ==
        Mentions("scaled assumes that it mixes its neighbours' messages"));
  CHECK(read_bytes(path() / "r/report.html") == Mentions("Scaled &lt;steps&gt; (A paper)"));
  CHECK(run({R"(network={"policy": "stale", "delay": 1})", "algorithms.0.assumes=[]"})
            .warnings.empty());
}

TEST_CASE_FIXTURE(Desk, "a run is not resumed with another method in its file") {
  const auto resume = [&] {
    run_file(path() / "e.json", {.folder = path() / "r", .resume = true});
  };
  resume();
  std::string text = read_bytes(path() / "methods/scaled.json");
  write("methods/scaled.json", text.replace(text.find("a*b"), 3, "a/b"));
  CHECK(input_error_of(resume) == Mentions("algorithms[0].step[0] was"));
}

TEST_CASE_FIXTURE(Desk, "a mistake is placed in the file that has it") {
  CHECK(mistake({"algorithms.0.step.0=h = 1"}) ==
        Mentions("scaled.json, line 5: algorithms.0.step.1: the name g is unknown"));
  CHECK(mistake({"algorithms.0.assumes=[fresh]"}) ==
        Mentions("--set algorithms.0.assumes.0: it must be"));
  CHECK(mistake({"algorithms.0.file=absent.json"}) ==
        Mentions("absent.json: cannot read the method's file"));
  CHECK(mistake({"algorithms.0.step.0=g = 0", "algorithms.0.file=b.json"}) ==
        Mentions("give this before"));
  CHECK(mistake({R"(algorithms=[{"file": ")" + (path() / "methods/scaled.json").string() +
                 R"(", "b": 2}])"}) == Mentions("its key is algorithms.0.parameters.b."));
  CHECK(mistake({"algorithms=[edas]",
                 "algorithms.1.file=" + (path() / "methods/scaled.json").string(),
                 "algorithms.1.step.0=g = 0", "algorithms.0=null", "algorithms.0.file=b.json"}) ==
        Mentions("give this before"));
  CHECK(mistake({"tune.algorithms.0.file=[a, b]"}) == Mentions("cannot be tuned"));
  CHECK(mistake({"sweep.algorithms.0.file=[a]", "sweep.algorithms=[[\"edas\"]]"}) ==
        Mentions("and so is its entry"));
  for (const auto& [content, words] : std::vector<std::pair<std::string, const char*>>{
           {"", "e.json, line 4: algorithms.0.file: "},
           {"[1]", "holds [1]. It must hold one entry"},
           {read_bytes(path() / "e.json"), "is a whole experiment"},
           {"{\n\"type\": \"edas\"\n\"label\": \"a\"}", "scaled.json, line 3: "},
           {"{\"type\": \"recurrence\",\n\"stpe\": []}",
            "scaled.json, line 2: algorithms.0.stpe: unknown key"},
           {R"({"type": "edas", "label": null})",
            "scaled.json, line 1: algorithms.0.label: it must be"},
           {R"({"file": "named.json"})", "cannot name another"}}) {
    write("methods/scaled.json", content);
    CHECK(mistake() == Mentions(words));
  }
}

TEST_CASE_FIXTURE(Desk, "each built-in method's file is complete, and runs as a user's does") {
  const Words noisy{"problem.noise=1", "problem.dimension=3", "rounds=20"};
  std::size_t files = 0;
  for (const auto& [file, content] : embedded_files()) {
    if (file.find("/recurrences/") == file.npos) continue;
    ++files;
    const config::Value keys = config::read_json(content);
    const std::string name = std::filesystem::path(file).stem();
    CAPTURE(name);
    const AlgorithmEntry& entry = algorithm_catalogue()[name];
    CHECK(!entry.description.empty());
    for (const config::Field& key : entry.all_keys()) CHECK(!key.description.empty());
    for (const auto& option : keys[built_in_key]["options"].members())
      CHECK(std::ranges::count(entry.traits.keys, option.first, &config::Field::name) == 1);
    const Words traits{"options", "other_words", "beyond_recurrence", "sends_running_sums",
                       "corrected_in"};
    for (const auto& trait : keys[built_in_key].members())
      CHECK(std::ranges::count(traits, trait.first) == 1);

    Words settings = noisy;
    settings.push_back("algorithms.0.file=" + source_path(std::string(file)).string());
    settings.insert(settings.end(), {"algorithms.0.label=copy", "algorithms.1=" + name});
    const CaseResult found = run(settings).cases.at(0);
    CHECK(found.algorithm("copy").curve.back().error == found.algorithm(name).curve.back().error);
  }
  CHECK(files >= 13);
}

class StepBySource : public Algorithm {
 public:
  explicit StepBySource(const AlgorithmSetting& setting)
      : factor_(setting.options.number("source") * setting.options.number("file")) {}
  void send(Agent& agent) const override {
    agent.message(0) = agent.x() - factor_ * agent.alpha() * agent.gradient();
  }
  void receive(Agent& agent) const override { agent.mix(0, agent.x()); }

 private:
  double factor_;
};

TEST_CASE_FIXTURE(Desk, "a registered algorithm's option wins over a key of the same name") {
  register_algorithm<StepBySource>(
      {.name = "by_source",
       .options = {{.name = "source", .default_value = 1}, {.name = "file", .default_value = 1}},
       .message = {{}}});
  CHECK(steps_in(run({"algorithms=[by_source]", "algorithms.0.source=2", "algorithms.0.file=3"})) ==
        std::vector{0.6});
  CHECK(steps_in(run({"algorithms=[by_source]", "sweep.algorithms.0.file=[2, 4]"})) ==
        std::vector{0.2, 0.4});
  CHECK(steps_in(run()) == std::vector{0.2});
}

}  // namespace
}  // namespace edas::test
