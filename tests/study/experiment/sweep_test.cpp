#include "edas/error.hpp"
#include "edas/random.hpp"
#include "study/experiment/example.hpp"
#include "study/experiment/fingerprint.hpp"

using namespace edas;
using namespace edas::test;

namespace {

using Rows = std::vector<std::vector<std::string>>;

Experiment swept(const std::string& sweep, const Settings& settings = {}) {
  return parse(example(R"("sweep": )" + sweep), settings);
}

Rows parameters(const Experiment& experiment) {
  Rows rows;
  for (const ExperimentCase& one : experiment.cases) rows.push_back(one.parameters);
  return rows;
}

void check_reloads(const Experiment& experiment) {
  INFO(experiment.filled_json);
  const Experiment again = parse(experiment.filled_json);
  CHECK(Fingerprint::of(again) == Fingerprint::of(experiment));
  CHECK(parameters(again) == parameters(experiment));
  CHECK(again.filled_json == experiment.filled_json);
}

}  // namespace

TEST_CASE("cases are the product in the order written, with joined keys together") {
  const Experiment experiment =
      swept(R"({"trials": [2, 1e1], "graph.nodes, rounds": [[5, 50], [6, 60]]})");
  CHECK(experiment.swept_keys == Settings{"trials", "graph.nodes", "rounds"});
  CHECK(parameters(experiment) ==
        Rows{{"2", "5", "50"}, {"2", "6", "60"}, {"10", "5", "50"}, {"10", "6", "60"}});
  const CaseSpec& third = experiment.cases.at(2).spec;
  CHECK(third.trials == 10);
  CHECK(third.graph.nodes == 5);
  CHECK(third.rounds == 50);
}

TEST_CASE("a sweep may supply a required key, and refine a whole object in either order") {
  const Experiment experiment =
      parse(example(), {"graph=null", "sweep.graph.nodes=[9]",
                        R"(sweep.graph=[{"type": "grid"}, {"type": "star", "nodes": 2}])"});
  CHECK(experiment.cases.at(0).spec.graph.rows == 3);
  CHECK(experiment.cases.at(1).spec.graph.nodes == 9);
  check_reloads(experiment);
}

TEST_CASE("a swept type takes only the keys that it can") {
  const Experiment experiment =
      swept(R"({"graph.type": ["star", "erdos_renyi"]})", {"graph.probability=0.5"});
  CHECK_FALSE(experiment.cases.at(0).spec.graph.options.has("probability"));
  CHECK(experiment.cases.at(1).spec.graph.options.number("probability") == 0.5);
  check_reloads(experiment);
}

TEST_CASE("cases share a graph or a problem exactly when they may") {
  const auto cases =
      swept(R"({"graph.type": ["ring", "geometric"], "seed": [1, 2], "rounds": [1, 2]})",
            {"graph.radius=1"})
          .cases;
  CHECK(cases[0].problem_key == cases[1].problem_key);
  CHECK(cases[0].graph_key == cases[2].graph_key);
  CHECK(cases[0].problem_key != cases[2].problem_key);
  CHECK(cases[0].problem_key != cases[4].problem_key);
  CHECK(cases[4].graph_key == cases[5].graph_key);
  CHECK(cases[4].graph_key != cases[6].graph_key);
  const auto noises = swept(R"({"problem.noise": [0, 1]})").cases;
  CHECK(noises[0].problem_key != noises[1].problem_key);
}

TEST_CASE("the filled experiment freezes nothing that follows from another key") {
  const std::string filled = parse(example(), {"graph.type=grid"}).filled_json;
  const CaseSpec spec =
      parse(filled, {"seed=5", "graph.nodes=9", "stepsize.scale=3", "algorithms.0.type=sgd"})
          .cases.at(0)
          .spec;
  CHECK(spec.graph.seed == 5);
  CHECK(spec.graph.rows == 3);
  CHECK(spec.algorithms.at(0).stepsize.options.number("scale") == 3);
  CHECK(spec.algorithms.at(0).label == "sgd");
}

TEST_CASE("a swept experiment is filled in too") {
  const std::string filled =
      swept(R"({"network.loss": [0, 0.5], "graph.type": ["ring", "grid"]})").filled_json;
  CHECK(filled.find(R"("policy":"wait")") != std::string::npos);
  CHECK(filled.find(R"("weights":"lazy_metropolis")") != std::string::npos);
  CHECK(filled.ends_with(R"("sweep":{"network.loss":[0,0.5],"graph.type":["ring","grid"]}})"));
}

TEST_CASE("random mixtures of sweeps and settings load again to the same cases") {
  const Settings pool{
      "sweep.seed=[1,2]",
      "sweep.graph.nodes,rounds=[[4,5],[9,6]]",
      "sweep.graph.type=ring,grid",
      R"(sweep.graph=[{"type":"geometric","nodes":4,"radius":1},{"type":"torus","nodes":9}])",
      "sweep.problem.type=near_sharp,quadratic",
      "sweep.problem.dimension=[null,2]",
      "sweep.stepsize.offset=[1,2]",
      "sweep.algorithms.0.stepsize.scale=[1,2]",
      "sweep.algorithms.0.type=choco,edas_robust,sgd",
      R"(sweep.algorithms=[["choco"],["sgd","d2"]])",
      "sweep.record.every=[null,7]",
      "sweep.record.every=[3]",
      "sweep.network.delay.max=[2,3]",
      "sweep.network.delay.type=constant,uniform",
      "sweep.network.loss.length=[1,4]",
      "sweep.network.activity.1=[0.5,null]",
      R"(sweep.network=[null,{"loss":0.1}])",
      "sweep.network.outages.0.agent=[0,1]",
      "sweep.problem.partition.concentration=[1,2]",
      "sweep.problem.centers.std=[1,2]",
      "sweep.network.delay=[0,1]",
      R"(problem={"type":"logistic","data":{"path":"a.csv"}})",
      "problem.type=quadratic",
      "network.delay=2",
      "network.loss=0.2",
      "network.activity=0.9",
      "record.per_decade=5",
      "graph.nodes=16",
      "algorithms.0=choco",
      "algorithms.0.stepsize.offset=9",
      "seed=4",
      R"(stepsize={"type":"constant","value":1})",
      R"(name="\"q\"\\\n\u0001é")"};
  Random random(1, 0);
  int valid = 0;
  for (int attempt = 0; attempt < 600; ++attempt) {
    Settings settings(4);
    for (std::string& setting : settings) setting = pool[random.below(pool.size())];
    INFO(settings[0], " ", settings[1], " ", settings[2], " ", settings[3]);
    Experiment experiment;
    if (!input_error_of([&] { experiment = parse(example(), settings); }).empty()) continue;
    ++valid;
    check_reloads(experiment);
  }
  CHECK(valid > 200);
}

TEST_CASE("a setting replaces what the sweep says of its key") {
  const std::string joined = R"({"graph.nodes,rounds": [[5, 50], [6, 50], [7, 70]], "seed": [1]})";
  CHECK(parameters(swept(joined, {"graph.nodes=8"})) == Rows{{"50", "1"}, {"70", "1"}});
  CHECK(swept(joined, {"graph.nodes=8"}).cases.at(1).spec.graph.nodes == 8);
  CHECK(parameters(swept(joined, {"sweep.seed=3,4", "sweep.graph.nodes,rounds=null"})) ==
        Rows{{"3"}, {"4"}});
  CHECK(swept(joined, {"sweep.rounds=[9]"}).swept_keys ==
        Settings{"graph.nodes", "seed", "rounds"});
  CHECK(swept(joined, {"sweep=null"}).swept_keys.empty());

  const std::string sizes = R"({"graph.nodes": [5, 6]})";
  CHECK(swept(sizes, {R"(graph={"type": "star"})"}).cases.size() == 2);
  CHECK(swept(sizes, {R"(graph={"type": "star", "nodes": 3})"}).cases.size() == 1);
  CHECK(swept(R"({"network.loss": [0, 1]})", {"network=null"}).cases.size() == 1);
  CHECK(parameters(swept(R"({"graph": [{"type": "ring", "nodes": 5}, {"type": "star"}]})",
                         {"graph.nodes=3"})) ==
        Rows{{R"({"type":"ring","nodes":3})"}, {R"({"type":"star","nodes":3})"}});
}

TEST_CASE("a setting reads a bare word as what its key takes") {
  CHECK(parse(example(), {"name=2024"}).name == "2024");
  CHECK(parse(example(), {"description=a=b, {c}"}).description == "a=b, {c}");
  CHECK(spec_with({"algorithms=sgd"}).algorithms.size() == 1);
  CHECK(spec_with({"algorithms=[sgd, dsgt,edas]"}).algorithms.at(1).type == "dsgt");
  CHECK(spec_with({"algorithms[1].label=7"}).algorithms.at(1).label == "7");
  CHECK(spec_with({"method=exact"}).exact);
  check_refused(example(), {"initial=0,5"}, R"(not "0,5")");
}

TEST_CASE("a setting adds to and removes from lists and objects") {
  CHECK(spec_with({"algorithms.2=sgd"}).algorithms.at(2).type == "sgd");
  CHECK(spec_with({"algorithms.0=null"}).algorithms.at(0).type == "dsgd");
  CHECK(spec_with({"trials=5", "trials=null"}).trials == 1);
  CHECK(spec_with({"network.outages.0.agent=3"}).network.outages.size() == 1);
  CHECK(spec_with({"record.per_decade=5", "record.every=10"}).record.every == 10);
  CHECK(spec_with({"stepsize.type=constant", "stepsize.value=2"})
            .algorithms[0]
            .stepsize.options.number("value") == 2);
  check_refused(example(), {"graph.radius=1", "graph.type=star"}, "belongs to the type geometric");
  check_refused(example(), {"network.activity=[1,1,1,1]", "network.activity.default=0"},
                "no such entry");
}

TEST_CASE("a setting beneath a shorthand keeps what the shorthand said") {
  const auto algorithms = spec_with({"algorithms.0.stepsize.scale=3"}).algorithms;
  CHECK(algorithms[0].stepsize.options.number("scale") == 3);
  CHECK(algorithms[0].stepsize.options.number("offset") == 200);
  CHECK(algorithms[1].stepsize.options.number("scale") == 20);
  CHECK(spec_with({"algorithms=edas_robust", "algorithms.0.gain=0.5"})
            .algorithms[0]
            .options.number("gain") == 0.5);

  const NetworkSpec network =
      spec_with({"network.delay=2", "network.delay.max=5", "network.loss=0.2",
                 "network.loss.length=4", "network.activity=0.9", "network.activity.2=0.1"})
          .network;
  CHECK(std::vector{network.delay.min, network.delay.max} == std::vector{2, 5});
  CHECK(std::vector{network.loss.rate, network.loss.burst_length} == std::vector{0.2, 4.0});
  CHECK(network.activity.all == 0.9);
  CHECK(network.activity.some.at(0).second == 0.1);

  const DelaySpec delay =
      spec_with({"network.delay.max=9", "network.delay.type=geometric"}).network.delay;
  CHECK(delay.type == DelaySpec::Type::geometric);
  CHECK(delay.max == 9);
}
