#include <algorithm>
#include <functional>

#include "edas/problem.hpp"
#include "study/experiment/example.hpp"

using namespace edas;
using namespace edas::test;

TEST_CASE("defaults are those of the reference") {
  const Experiment experiment = parse(example());
  REQUIRE(experiment.cases.size() == 1);
  CHECK(experiment.filled_json ==
        R"({"seed":1,"trials":1,"rounds":100,"method":"monte_carlo","initial":0,)"
        R"("record":{"per_decade":200},"graph":{"type":"ring","nodes":4,)"
        R"("weights":"lazy_metropolis","laziness":0,"directed":false,"largest_component":false},)"
        R"("problem":{"type":"near_sharp","noise":0.1,"dimension":1},)"
        R"("stepsize":{"type":"diminishing","scale":20,"offset":200},"algorithms":["edas","dsgd"],)"
        R"("network":{"policy":"wait","delay":0,"loss":0,"activity":1,"period":1,"links":[],)"
        R"("outages":[]}})");
  const CaseSpec& spec = experiment.cases[0].spec;
  CHECK(spec.rounds == 100);
  CHECK(spec.record.every == 0);
  CHECK(spec.graph.nodes == 4);
  CHECK(spec.problem.noise == 0.1);
  CHECK(spec.algorithms.at(1).label == "dsgd");
  CHECK(spec.algorithms.at(1).stepsize.options.number("offset") == 200);
  CHECK(spec.network.delay.max == 0);
  CHECK_FALSE(spec.network.timeout);
}

TEST_CASE("whole numbers may be written as decimals, and seeds keep all 64 bits") {
  const CaseSpec spec = spec_with({"rounds=1e5", "trials=100.0", "seed=18446744073709551615"});
  CHECK(spec.rounds == 100000);
  CHECK(spec.trials == 100);
  CHECK(spec.seed == 18446744073709551615U);
  CHECK(spec.graph.seed == spec.seed);
  const std::string filled = parse(example(R"("seed": 9007199254740993)")).filled_json;
  CHECK(parse(filled).cases[0].spec.seed == 9007199254740993U);
}

TEST_CASE("the largest sizes load without room being made for them") {
  const CaseSpec spec = spec_with({"rounds=2e9", "trials=1e9", "graph.nodes=2e9", "record.every=1",
                                   "problem.dimension=1e9", "network.delay=1e9"});
  CHECK(spec.rounds == 2'000'000'000);
  CHECK(spec.graph.nodes == 2'000'000'000);
  CHECK(spec.network.delay.min == 1'000'000'000);
  CHECK(recorded_rounds_bound(spec.record, spec.rounds) == 2'000'000'001);
}

TEST_CASE("a lattice's sizes follow from one another") {
  for (const std::string sizes : {R"("rows":2,"cols":3)", R"("nodes":6,"rows":2)",
                                  R"("nodes":6,"cols":3)", R"("nodes":6,"rows":2,"cols":3)"}) {
    const GraphSpec graph = spec_with({R"(graph={"type":"torus",)" + sizes + "}"}).graph;
    CHECK(std::vector{graph.nodes, graph.rows, graph.cols} == std::vector<std::size_t>{6, 2, 3});
  }
  CHECK(spec_with({"graph.type=grid", "graph.nodes=49"}).graph.cols == 7);
}

TEST_CASE("graph keys reach the spec") {
  const GraphSpec random = spec_with({R"(graph={"type":"erdos_renyi","nodes":9,"probability":0.5,
      "seed":7,"weights":"metropolis","laziness":0.25,"directed":true})"})
                               .graph;
  CHECK(random.options.number("probability") == 0.5);
  CHECK(random.seed == 7);
  CHECK(random.weights == "metropolis");
  CHECK(random.laziness == 0.25);
  CHECK(random.directed);
  CHECK(spec_with({"graph.type=geometric", "graph.radius=0.3"}).graph.options.number("radius") ==
        0.3);
  CHECK(spec_with({"graph.type=random_regular", "graph.degree=3"}).graph.options.number("degree") ==
        3);
  CHECK(spec_with({R"(graph={"type":"edges","edges":[[0,1],[2,1]]})"}).graph.edges ==
        std::vector<AgentPair>{{0, 1}, {2, 1}});
  CHECK(spec_with({R"(graph={"type":"matrix","values":[[0.7,0.3],[0.3,0.7]]})"}).graph.values ==
        std::vector<std::vector<double>>{{0.7, 0.3}, {0.3, 0.7}});
  const GraphSpec file = spec_with({R"(graph={"type":"file","path":"/g.csv","encoding":"cp1250",
      "separator":"tab","decimal":"comma","header":false,"largest_component":true})"})
                             .graph;
  CHECK(file.nodes == 0);
  CHECK(file.largest_component);
  CHECK(file.text.encoding + file.text.separator + file.text.decimal == "cp1250tabcomma");
  CHECK(file.text.header == std::optional(false));
}

TEST_CASE("a quadratic takes its dimension from its centers") {
  const ProblemSpec drawn = spec_with({"problem.type=quadratic", "problem.centers.std=3"}).problem;
  CHECK(drawn.centers.empty());
  CHECK(drawn.centers_std == 3);
  CHECK(drawn.dimension == 1);
  const CaseSpec given = spec_with({"problem.type=quadratic", "problem.curvature=[1,2,3,4]",
                                    "problem.centers=[5,[1,2],[3,4],6]", "initial=[7,8]"});
  CHECK(given.problem.dimension == 2);
  CHECK(given.problem.curvature == std::vector<double>{1, 2, 3, 4});
  CHECK(given.problem.centers == std::vector<std::vector<double>>{{5}, {1, 2}, {3, 4}, {6}});
  CHECK(given.initial == std::vector<double>{7, 8});
}

TEST_CASE("data keys reach the spec") {
  using Column = std::variant<std::string, std::int64_t>;
  const ProblemSpec problem = spec_with({R"(problem={"type":"logistic","batch":"full",
      "samples_per_agent":50,"regularization":0.5,"partition":{"type":"dirichlet","concentration":2},
      "data":{"path":"/a","labels":"/b","label_column":-2,"ignore_columns":["id",0],
              "classes":[1.0,"no"],"bias":false,"standardize":true,"missing":"drop"}})"})
                                  .problem;
  CHECK(problem.batch == 0);
  CHECK(problem.samples_per_agent == std::optional<std::size_t>(50));
  CHECK(problem.regularization == 0.5);
  CHECK(problem.partition == "dirichlet");
  CHECK(problem.concentration == 2);
  CHECK(problem.data.labels == "/b");
  CHECK(problem.data.label_column == std::optional<Column>(-2));
  CHECK(problem.data.ignore_columns == std::vector<Column>{"id", 0});
  CHECK(problem.data.classes == std::vector<std::string>{"1", "no"});
  CHECK(problem.data.pixel_scale == 1.0 / 255);
  CHECK_FALSE(problem.data.bias);
  CHECK(problem.data.standardize);
  CHECK(problem.data.drop_missing);
}

TEST_CASE("algorithms keep the name as written, and may have their own stepsize and options") {
  const auto algorithms = spec_with({R"(algorithms=["diffusion", {"type":"edas_robust","gain":0.5,
      "label":"=1+1","stepsize":{"type":"theory","theta":6}}])"})
                              .algorithms;
  CHECK(algorithms.at(0).type == "dsgd");
  CHECK(algorithms.at(0).label == "diffusion");
  CHECK(algorithms.at(1).label == "=1+1");
  CHECK(algorithms.at(1).options.number("gain") == 0.5);
  CHECK(algorithms.at(1).stepsize.type == "theory");
  CHECK(algorithms.at(1).stepsize.options.number("theta") == 6);
  CHECK_FALSE(algorithms.at(1).stepsize.options.has("m"));

  const Settings own{"stepsize=null",
                     R"(algorithms=[{"type":"edas","stepsize":{"type":"constant","value":0.1}}])"};
  CHECK(spec_with(own).algorithms.at(0).stepsize.options.number("value") == 0.1);
}

TEST_CASE("network keys reach the spec") {
  const NetworkSpec network = spec_with({R"(network={"policy":"stale","timeout":9,
      "delay":{"type":"lognormal","median":2,"sigma":0.5,"max":8},
      "loss":{"type":"burst","rate":0.75,"length":3},"activity":[1,0,0.5,1],"period":{"3":10},
      "links":[{"link":[1,0],"one_way":true,"delay":{"type":"geometric","mean":2,"max":5}},
               {"link":[2,3],"loss":1,"delay":{"type":"constant","value":4}}],
      "outages":[{"agent":2,"from":5},{"link":[0,1],"until":7}]})"})
                                  .network;
  CHECK(network.policy == NetworkSpec::Policy::stale);
  CHECK(network.timeout == std::optional(9));
  CHECK(network.delay.type == DelaySpec::Type::lognormal);
  CHECK(std::vector{network.delay.median, network.delay.sigma} == std::vector{2.0, 0.5});
  CHECK(std::vector{network.loss.rate, network.loss.burst_length} == std::vector{0.75, 3.0});
  CHECK(network.activity.each == std::optional(std::vector<double>{1, 0, 0.5, 1}));
  CHECK(network.period.some == decltype(network.period.some){{3, 10}});
  CHECK(network.period.all == 1);
  CHECK(network.links.at(0).link == AgentPair{1, 0});
  CHECK(network.links.at(0).one_way);
  CHECK_FALSE(network.links.at(0).loss);
  const DelaySpec geometric = network.links.at(0).delay.value_or(DelaySpec());
  CHECK(geometric.type == DelaySpec::Type::geometric);
  CHECK(geometric.mean == 2);
  const DelaySpec constant = network.links.at(1).delay.value_or(DelaySpec());
  CHECK(std::vector{constant.min, constant.max} == std::vector{4, 4});
  CHECK(network.outages.at(0).agent == std::optional(2U));
  CHECK(network.outages.at(0).until == never);
  CHECK(std::vector{network.outages.at(1).from, network.outages.at(1).until} == std::vector{0, 7});
}

TEST_CASE("a registered problem is checked, filled in and described like a built-in one") {
  check_refused(example(), {"problem.type=valley"}, "not a known type");
  register_problem({"valley",
                    "A valley.",
                    {{.name = "data", .description = "Its depth.", .default_value = 2, .min = 1},
                     {.name = "shape", .choices = {"u", "v"}},
                     {.name = "width", .integer = true}}},
                   nullptr);
  const Options options = spec_with({"problem.type=valley"}).problem.options;
  CHECK(options.number("data") == 2);
  CHECK(options.choice("shape") == "u");
  CHECK_FALSE(options.has("width"));
  check_refused(example(), {"problem.type=valley", "problem.data=0"}, "of at least 1, not 0");
  check_refused(example(), {"problem.type=valley", "problem.width=0.5"}, "a whole number, not 0.5");
  CHECK(experiment_schema().find("\"valley\"") != std::string::npos);
}

TEST_CASE("paths are relative to the file, but to the working directory in a setting") {
  const TempFolder folder;
  std::string text = example(R"("sweep": {"graph": [{"type": "file", "path": "sub/../g.txt"}]})");
  const Experiment experiment = load_experiment(
      folder.write("e.json", text), {"problem.type=logistic", "problem.data.path=2024//a.csv"});
  const ExperimentCase& one = experiment.cases.at(0);
  CHECK(one.spec.graph.path == std::filesystem::canonical(folder.path()) / "g.txt");
  CHECK(one.spec.problem.data.path == std::filesystem::current_path() / "2024/a.csv");
  CHECK(one.parameters.at(0) == R"({"type":"file","path":"sub/../g.txt"})");
  CHECK(parse(experiment.filled_json).cases.at(0).spec.graph.path == one.spec.graph.path);
}

TEST_CASE("comments, byte-order marks, UTF-16 and line endings change nothing") {
  const std::string clean = example(R"("name": "a // b")");
  const std::string expected = parse(clean).filled_json;
  CHECK(parse("// note\n/* and\nmore */" + clean + " // end").filled_json == expected);
  CHECK(parse("\xEF\xBB\xBF" + clean).filled_json == expected);
  std::string wide = "\xFF\xFE";
  for (const char c : clean) wide += {c == '\n' ? '\r' : c, '\0'};
  CHECK(parse(wide).filled_json == expected);
}

TEST_CASE("a legacy code page is accepted in comments, and never guessed for a value") {
  CHECK(parse("// caf\xE9\n" + example()).filled_json == parse(example()).filled_json);
  check_refused(example("\"name\": \"\xD0\xF3\xF1\""), {}, "line 7: the text is not valid UTF-8");
  check_refused(example("\"name\": \"\x95\\\""), {}, "Save it as UTF-8");
}

TEST_CASE("recorded rounds") {
  CHECK(recorded_rounds({.every = 4}, 10) == std::vector{0, 4, 8, 10});
  CHECK(recorded_rounds({.every = 5}, 10) == std::vector{0, 5, 10});
  CHECK(recorded_rounds({.per_decade = 2}, 200) == std::vector{0, 1, 3, 10, 32, 100, 200});
  CHECK(recorded_rounds({.every = 1'500'000'000}, 2'000'000'000).size() == 3);
  for (const Round rounds : {1, 2, 99, 100, 101, 20'000, 2'000'000'000}) {
    for (const RecordSpec record : {RecordSpec{0, 1}, {0, 7}, {0, 200}, {rounds / 9 + 1, 200}}) {
      const std::vector<Round> list = recorded_rounds(record, rounds);
      CHECK(list.back() == rounds);
      CHECK(std::ranges::adjacent_find(list, std::greater_equal()) == list.end());
      CHECK(list.size() <= recorded_rounds_bound(record, rounds));
    }
  }
}
