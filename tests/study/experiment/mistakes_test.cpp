#include <utility>

#include "study/experiment/example.hpp"

using namespace edas;
using namespace edas::test;

namespace {

using Table = std::initializer_list<std::pair<const char*, const char*>>;

std::string numbers(int count) {
  std::string list = "[0";
  for (int i = 1; i < count; ++i) list += ",0";
  return list + "]";
}

}  // namespace

TEST_CASE("a mistake in the file names the line, the key, the value and the cure") {
  for (const auto& [line, expected] : Table{
           {R"("trails": 5)", R"(e.json, line 7: trails: unknown key. Did you mean "trials"?)"},
           {R"("Seed": 5)", R"(Did you mean "seed"?)"},
           {R"("sweeps": {})", R"(Did you mean "sweep"?)"},
           {R"("nodes": 5)", "Did you mean graph.nodes?"},
           {R"("graph.nodes": 5)", "nest the objects"},
           {R"("rounds": 5)", "line 7: rounds: this key is repeated (first on line 2)"},
           {R"("network": {"links": [{"loss": 0, "loss": 1}]})", "network.links.0.loss: this key"},
           {"\"trials\": 0\n\n", "line 7: trials: it must be a whole number from 1 to 1000000000"},
           {"/* a\nb */ \"initial\": [1,\n\"x\"]", "line 9: initial.1: it must be a number"},
           {R"("trials": "5")", R"(not "5". Remove the quotes.)"},
           {R"("trials": [1, 2])", R"(write "sweep": {"trials": [...]})"},
           {R"("trials": null)", "not null. Leave a key out"},
           {R"("sweep": null)", "line 7: sweep: it must be an object"},
           {R"("trials": true)", "not true"},
           {R"("method": "montecarlo")", R"(Did you mean "monte_carlo"?)"},
           {R"("record": {"every": 1, "per_decade": 2})",
            R"(only one of "every", "per_decade" or)"},
           {R"("record": {})", R"(record: give one of "every", "per_decade" or)"},
           {R"("network": {"delay": {"max": 3}})",
            "line 7: network.delay.type: this key is missing"},
           {R"("network": {"delay": {"tpye": "uniform"}})", R"(Did you mean "type"?)"},
           {R"("network": {"delay": {"type": "uniform", "max": 3, "mean": 1}})",
            "network.delay.mean: this key belongs to the type geometric, not uniform"},
           {R"("network": {"period": {"01": 2}})", "network.period.01: unknown key"},
       }) {
    check_refused(example(line), {}, expected);
  }
  check_refused("{}", {}, R"(e.json, line 1: give either "rounds" or "seconds")");
  check_refused("[1]", {}, "must be an object");
  check_refused(" \n", {}, "empty");
  check_refused(R"({"format": 1, "experiment": {}})", {}, "summary of a run");
}

TEST_CASE("broken JSON gets the line and the likely cure") {
  for (const auto& [line, expected] : Table{
           {R"("seed": 1,)", "line 7: not valid JSON near `\"seed\": 1,}`: remove the comma"},
           {R"("initial": [1,])", "remove the comma"},
           {"\"seed\": 1\n\"trials\": 2", "line 8: not valid JSON"},
           {R"("seed": 1 "trials": 2)", "a comma or a closing } is missing"},
           {"'seed': 1", "double quotes \", not single"},
           {"“seed”: 1", "curly quotes"},
           {"\"seed\":\u00A01", "non-breaking"},
           {"# note", "starts with //, not #"},
           {R"("initial": NaN)", "numbers like 0.5"},
           {R"("initial": .5)", "numbers like 0.5"},
           {R"("initial": 0,5)", "decimal point"},
           {R"("initial": 1e999)", "too large"},
           {R"("name": "C:\data")", "backslash"},
           {R"("name": "open)", "closing \""},
           {R"("network": {)", "ends too early"},
           {R"("seed": 1})", "more after the closing"},
           {"/* open", "never closed"},
       }) {
    check_refused(example(line), {}, expected);
  }
  check_refused(example() + std::string("\0 rest", 6), {}, "zero byte");
}

TEST_CASE("impossible values are refused, and the setting is named as their origin") {
  for (const auto& [setting, expected] : Table{
           {"rounds=1.5", "e.json, --set rounds: it must be a whole number"},
           {"rounds=2000000001", "to 2000000000, not 2000000001"},
           {"seed=-1", "seed: it must be"},
           {"seed=18446744073709551616", "seed: it must be"},
           {"seed=9007199254740993.0", "plain digits"},
           {"initial=[1,2]", "length 2, but problem.dimension is 1"},
           {"graph.type=rign", R"(graph.type: "rign" is not a known type. Did you mean "ring"?)"},
           {"graph.type=erdos-renyi", R"(Did you mean "erdos_renyi"?)"},
           {"graph.type=erdos_renyi", "line 3: graph.probability: this key is missing"},
           {"graph.laziness=1", "of at least 0 and below 1, not 1"},
           {"graph.rows=2", "belongs to the type grid or torus, not ring"},
           {R"(graph={"type":"grid","nodes":20})", "20 is not a square. Use 16 or 25"},
           {R"(graph={"type":"grid","rows":2})", "needs a square"},
           {R"(graph={"type":"grid","nodes":7,"rows":2})", "7 does not suit 2 rows"},
           {R"(graph={"type":"grid","rows":2e9,"cols":2e9})", "the limit is 2000000000"},
           {R"(graph={"type":"edges","edges":[[0,1,2]]})", "edges.0: it must be a list of 2"},
           {R"(graph={"type":"edges","nodes":2,"edges":[[0,1],[1,2]]})", "edges.1: there is no"},
           {R"(graph={"type":"matrix","values":[[1,0],[1]]})", "values.1: W must be square"},
           {R"(graph={"type":"matrix"})", R"(either "path" or "values")"},
           {R"(graph={"type":"file","path":""})", "the path of a file"},
           {"problem.noise=-1", "of at least 0, not -1"},
           {R"(problem={"type":"quadratic","curvature":[1,2]})", "length 2, but there are 4"},
           {R"(problem={"type":"quadratic","centers":[1]})", "length 1, but there are 4"},
           {R"(problem={"type":"quadratic","centers":[[1,2],[3],0,0]})", "centers.0 makes the"},
           {R"(problem={"type":"quadratic","dimension":3,"centers":[[1,2],0,0,0]})",
            "problem.dimension makes the dimension 3"},
           {R"(problem={"type":"logistic","data":{"path":"a","classes":[1,"1"]}})", "different"},
           {R"(problem={"type":"logistic","data":{"path":"a"},"batch":0})", R"(or "full", not 0)"},
           {"stepsize=null", R"(stepsize: this key is missing, and "edas" has no stepsize)"},
           {"stepsize=small", R"(an object like {"type": "diminishing")"},
           {"stepsize.offset=0", "above 0, not 0"},
           {"stepsize.offset=1e-308", "scale / offset, is inf"},
           {"algorithms=[]", "not empty"},
           {"algorithms=edas,edas", "algorithms.1: algorithms.0 is called \"edas\" too"},
           {"algorithms.1=dgst", R"(Did you mean "dsgt"?)"},
           {"algorithms.0.label=", "not empty"},
           {"algorithms.0.gain=0.5", "belongs to the type edas_robust, not edas"},
           {"network.loss=10", "from 0 to 1"},
           {"network.delay=0.5", "a whole number"},
           {R"(network.delay={"type":"uniform","min":3,"max":2})", "at least min, 3, not 2"},
           {R"(network.loss={"type":"burst","rate":0.6,"length":1})", "at most 0.5"},
           {"network.activity=[1,1]", "length 2, but there are 4"},
           {"network.period.4=2", "no agent 4; they are numbered from 0 to 3"},
           {"network.period.4294967296=2", "no agent 4294967296"},
           {"network.timeout=0", "from 1"},
           {R"(network.links=[{"link":[1,1]}])", "two different agents"},
           {R"(network.links=[{"link":[1,9]}])", "links.0.link.1: there is no agent 9"},
           {R"(network.outages=[{"agent":1,"from":5,"until":5}])", "later than from, 5"},
           {R"(network.outages=[{"agent":1,"link":[0,1]}])", "not both"},
           {R"(network.outages=[{"agent":1,"one_way":true}])", "applies to a link"},
           {"rounds", "write KEY=VALUE"},
           {"name=\xFF", "not UTF-8"},
           {"graph.node=5", R"(--set graph.node: unknown key. Did you mean "nodes"?)"},
           {"graph.node=null", "unknown key"},
           {"graph.nodes=[5,6]", "set sweep.graph.nodes instead"},
           {"graph={type:ring}", "single quotes"},
           {"rounds.x=1", "single value"},
           {"algorithms.edas.gain=1", "by its number"},
           {"algorithms.3.label=x", "algorithms has 2, numbered from 0"},
       }) {
    check_refused(example(), {setting}, expected);
  }
}

TEST_CASE("agent numbers wait for the graph when only it can tell their count") {
  const Settings unknown{"graph.largest_component=true", "network.activity=[1,1]",
                         "network.period.9=2"};
  CHECK(spec_with(unknown).network.period.some.size() == 1);
}

TEST_CASE("a bad sweep is refused, with the case") {
  for (const auto& [sweep, expected] : Table{
           {R"({"graph.nodes": [4, 0]})", "line 7: graph.nodes: it must be a whole number"},
           {R"({"graph.type": ["grid"], "graph.nodes": [4, 5]})",
            R"((In the case with graph.type = "grid" and graph.nodes = 5.))"},
           {R"({"graph.ndoes": [4]})", R"(sweep: graph.ndoes: unknown key. Did you mean "nodes"?)"},
           {R"({"graph": {"nodes": [4]}})", "a list of the values to try"},
           {R"({"rounds": []})", "a list of the values to try"},
           {R"({"rounds,trials": [[1, 2], [3]]})", "a list of 2 values, one per key, not [3]"},
           {R"({"rounds": [1], "trials, rounds": [[1, 2]]})", "rounds is swept twice"},
           {R"({"name": ["a"]})", "cannot be swept"},
           {R"({"": [1]})", "unknown key"},
           {R"({"algorithms.0.type": [null]})", "algorithms.0.type: this key is missing"},
           {R"({"algorithms.0": [null]})", "renumber"},
           {R"({"record.every": [1], "record.per_decade": [2]})", "another swept key excludes"},
           {"[1]", "it must be an object"},
       }) {
    check_refused(example(std::string(R"("sweep": )") + sweep), {}, expected);
  }
}

TEST_CASE("a mistake that the sweep has no part in names no case") {
  const std::string message = input_error_of([] {
    parse(example(), {"sweep.seed=1,2", "method=1"});
  });
  CHECK(message == R"(e.json, --set method: it must be "monte_carlo" or "exact", not 1.)");
}

TEST_CASE("what is absurdly deep or large is refused") {
  check_refused(std::string(1'000'000, '['), {}, "nested more than 32 deep");
  check_refused(example(), {"initial=" + std::string(100'000, '[')}, "nested more than 32 deep");
  check_refused(std::string((64 << 20) + 1, ' '), {}, "at most 64 MB");
  check_refused(numbers(5'000'001), {}, "more than 5000000 values");
  check_refused(example('"' + std::string(5000, 'k') + "\": 1"), {}, "at most 4096 bytes");
  const std::string hundred = numbers(100);
  check_refused(example(), {"sweep.seed=" + numbers(101), "sweep.initial=" + hundred},
                "10100 cases, and the limit is 10000");
  check_refused(example(),
                {"problem.dimension=3000", "initial=" + numbers(3000), "sweep.seed=" + hundred,
                 "sweep.problem.noise=" + hundred},
                "exceed the limit of 20000000 in all");
}

TEST_CASE("a file that cannot be read is named") {
  const TempFolder folder;
  const auto message = [](const std::filesystem::path& file) {
    return input_error_of([&] { load_experiment(file); });
  };
  CHECK(message(folder.path() / "absent.json").find("absent.json: cannot read") !=
        std::string::npos);
  CHECK(message(folder.path()).find("cannot read") != std::string::npos);
}
