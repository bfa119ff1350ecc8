// edas list, show, init and help.
#include <nlohmann/json.hpp>
#include <sstream>

#include "support/program.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

/// The names that `edas list` gives, by heading.
std::map<std::string, std::vector<std::string>> listed_names(const Workshop& shop) {
  std::map<std::string, std::vector<std::string>> names;
  std::istringstream lines(shop.edas("list").out.c_str());
  std::string heading;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("  ")) {
      names[heading].push_back(line.substr(2, line.find(' ', 2) - 2));
    } else {
      heading = line;
    }
  }
  return names;
}

TEST_CASE_FIXTURE(Workshop, "list has every type that the schema has, and show knows each name") {
  auto names = listed_names(*this);
  const nlohmann::json keys = nlohmann::json::parse(edas("schema").out.c_str())["properties"];
  CHECK(keys["graph"]["properties"]["type"]["enum"] == names["Graphs"]);
  CHECK(keys["problem"]["properties"]["type"]["enum"] == names["Problems"]);
  CHECK(keys["stepsize"]["anyOf"][1]["properties"]["type"]["enum"] == names["Stepsizes"]);
  CHECK(names.size() == 6);
  for (const auto& kind : names) {
    for (const std::string& name : kind.second)
      CHECK(edas("show " + name).out == Contains((name + ", ").c_str()));
  }
}

TEST_CASE_FIXTURE(Workshop, "show gives options, aliases and assumptions, and guesses at a slip") {
  const Outcome choco = edas("show choco");
  for (const char* part :
       {"q = compress(h - copy)", "no message is lost", "compressor", "default is \"top_k\""}) {
    CHECK(choco.out == Contains(part));
  }
  CHECK(edas("show dpsgd").out == edas("show dgd").out);
  CHECK(edas("show logistic").out == Contains("data.label_column"));
  for (const auto& [line, guess] : {std::pair{"show rign", "\"ring\""},
                                    {"init mnst", "\"mnist\""},
                                    {"help walk", "not a command"},
                                    {"show error --json", "Leave"}}) {
    const Outcome refused = edas(line);
    CHECK(refused.status == 2);
    CHECK(refused.err == Contains(guess));
  }
}

TEST_CASE_FIXTURE(Workshop, "an algorithm's JSON is a recurrence that runs as its name does") {
  std::string entries;
  std::string names;
  auto listed = listed_names(*this);
  std::erase(listed["Algorithms"], "recurrence");
  for (const std::string& name : listed["Algorithms"]) {
    const std::string entry = edas("show --json " + name).out.c_str();
    CHECK(nlohmann::json::parse(entry)["type"] == "recurrence");
    entries += (entries.empty() ? "" : ",") + entry;
    names += (names.empty() ? "" : ",") + name;
  }
  write("entries.json", "[" + entries + "]");
  const auto outcomes = [&](const std::string& algorithms) {
    expected_curves("--set sweep=null --set network=null --set problem.dimension=3 --set " +
                    algorithms);
    return nlohmann::json::parse(read("expected/summary.json"))["cases"][0]["algorithms"];
  };
  const auto written = outcomes("\"algorithms=$(cat entries.json)\"");
  const auto named = outcomes("algorithms=" + names);
  for (const std::string& name : listed["Algorithms"]) {
    CAPTURE(name);
    CHECK(written.at(name)["final_error"].get<double>() ==
          doctest::Approx(named.at(name)["final_error"].get<double>()).epsilon(1e-9).scale(0));
    CHECK(written.at(name)["baseline"] == named.at(name)["baseline"]);
  }
  CHECK(edas("show --json edas_robust").out == Contains("# The built-in edas_robust differs."));
}

TEST_CASE_FIXTURE(Workshop, "init prints each shipped experiment, with comments") {
  const auto parse = [](const std::string& text) {
    return nlohmann::json::parse(text, nullptr, true, true);
  };
  auto listed = listed_names(*this);
  for (const std::string& name : listed["Experiments"]) {
    std::string shipped = read_bytes(source_path("configs/" + name + ".json"));
    for (auto at = shipped.find("\"../"); at != std::string::npos; at = shipped.find("\"../"))
      shipped.erase(at + 1, 3);
    CHECK(parse(edas("init " + name).out.c_str()) == parse(shipped));
  }
  CHECK(shell(R"("$edas" init > my.json && "$edas" check my.json)").status == 0);
  CHECK(read("my.json").find("// The number of agents.\n    \"nodes\": 20") != std::string::npos);
}

TEST_CASE_FIXTURE(Workshop, "help is the same as --help") {
  CHECK(edas("help").out == edas("--help").out);
  CHECK(edas("help run").out == edas("run --help").out);
  CHECK(edas("help run").out == Contains("--resume"));
}

}  // namespace
}  // namespace edas::test
