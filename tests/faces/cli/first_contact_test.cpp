// What a newcomer meets first: guessed keys, files as they come, and the shipped experiments.
#include <fmt/format.h>

#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

TEST_CASE_FIXTURE(Workshop, "the field's other words lead to the right key or value") {
  for (const auto& [setting, hint] :
       std::map<std::string, std::string>{{"runs=3", "trials"},
                                          {"steps=3", "rounds"},
                                          {"iterations=3", "rounds"},
                                          {"lr=0.1", "stepsize"},
                                          {"topology=ring", "graph"},
                                          {"graph.agents=3", "nodes"},
                                          {"graph.type=cycle", "ring"},
                                          {"graph.type=fully_connected", "complete"},
                                          {R"(algorithms=["push_sum"])", "gradient_push"},
                                          {R"(algorithms=["gradient_tracking"])", "dsgt"},
                                          {R"(algorithms=["centralized"])", "sgd"},
                                          {R"(algorithms=[{"name":"edas"}])", "type"}}) {
    const Outcome refused = edas("check e.json --set '" + setting + "'");
    CHECK(refused.status == 2);
    CHECK(refused.err == Contains(fmt::format("Did you mean \"{}\"", hint).c_str()));
  }
  CHECK(edas("run e.json --seed 3").err == Contains("--set seed=3"));
  CHECK(expected_curves("--set stepsize=0.01") ==
        expected_curves(R"(--set 'stepsize={"type": "constant", "value": 0.01}')"));
}

TEST_CASE_FIXTURE(Workshop, "check says how it read the files, and what looks odd in them") {
  write("g.csv", "source,target\nÉcole,Birch\nBirch,Cedar\nCedar,ecole\n");
  write("w.csv", "0.33,0.33,0,0.33\n0.33,0.33,0.33,0\n0,0.33,0.33,0.33\n0.33,0,0.33,0.33\n");
  write("d.csv", "1,a\n2,a\n3,a\n4,a\n5,a\n6,b\n7,b\n8,b\n");
  write("f.json", R"({"rounds": 1, "stepsize": 0.1, "algorithms": ["sgd"],
    "graph": {"type": "file", "path": "g.csv"},
    "problem": {"type": "logistic", "partition": "contiguous", "data": {"path": "d.csv"}}})");
  const Outcome named = edas("check f.json");
  CHECK(named.err == Contains("look alike"));
  CHECK(named.out == Contains("agent by agent: 0/2 0/2 1/1 2/0."));
  const Outcome rounded = edas("check f.json --set graph.type=matrix --set graph.path=w.csv");
  CHECK(rounded.status == 0);
  CHECK(rounded.out == Contains("round"));
}

TEST_CASE_FIXTURE(Workshop, "every shipped experiment passes check, or says how to get its data") {
  std::filesystem::copy(source_path("configs"), path() / "configs",
                        std::filesystem::copy_options::recursive);
  const std::string fetch = has_test_data() ? " --from '" + data_path("").string() + "'" : "";
  std::size_t experiments = 0;
  for (const auto& file : files("configs")) {
    const std::string name = "configs/" + file.first;
    CAPTURE(name);
    ++experiments;
    const Outcome outcome = edas("check " + name);
    if (outcome.status == 0) continue;
    const std::string message = outcome.err.c_str();
    if (message.find("apt-get install dataset-fashion-mnist") != message.npos) continue;
    const std::size_t start = message.find("edas fetch");
    REQUIRE_MESSAGE(start != message.npos, message);
    if (fetch.empty()) continue;
    const std::string command = message.substr(start, message.find('\n', start) - start);
    CHECK(shell("\"$edas\"" + command.substr(4) + fetch).status == 0);
    CHECK(edas("check " + name).status == 0);
  }
  CHECK(experiments > 5);
}

TEST_CASE_FIXTURE(Workshop, "fetch keeps no wrong file, and replaces none of the user's") {
  REQUIRE(shell("mkdir mirror data").status == 0);
  write("mirror/Abilene.graphml", "something else");
  write("data/banknote_authentication.csv", "mine");
  for (const std::string& from : {std::string("mirror"), "file://" + path().string() + "/mirror"}) {
    const Outcome outcome = edas("fetch data --from " + from);
    CHECK(outcome.status == 1);
    CHECK(outcome.err == Contains("has the wrong checksum"));
    CHECK(outcome.err == Contains("cannot get train-images"));
    CHECK(files("data") ==
          std::map<std::string, std::string>{{"banknote_authentication.csv", "mine"}});
  }
  CHECK(edas("fetch data --from nowhere").status == 2);
}

TEST_CASE_FIXTURE(Workshop, "fetch names a tool that is missing") {
  const Outcome outcome = shell(R"(mkdir bin && ln -s $(which bash gzip find cat mkdir rm) bin &&
                                   PATH=$PWD/bin "$edas" fetch data --from .)");
  CHECK(outcome.status == 1);
  CHECK(outcome.err == Contains("needs sha256sum"));
  CHECK(outcome.err != Contains("checksum"));
}

TEST_CASE_FIXTURE(Workshop,
                  "[data] fetch takes a folder or a mirror" * doctest::skip(!has_test_data())) {
  REQUIRE(edas("fetch a --from '" + data_path("").string() + "'").status == 0);
  REQUIRE(edas("fetch b --from \"file://$PWD/a\"").status == 0);
  CHECK(files("b").size() == 6);
  CHECK((files("a") == files("b")));
  CHECK(edas("fetch b --from a").out == Contains("is there already"));

  write("a/train-labels-idx1-ubyte.gz", "Fashion-MNIST's");
  for (const char* folder : {"fashion", "other"})
    write(std::string("a/") + folder + "/train-labels-idx1-ubyte.gz", "Fashion-MNIST's");
  CHECK(edas("fetch c --from a").status == 0);
  CHECK((files("c") == files("b")));
}

}  // namespace
}  // namespace edas::test
