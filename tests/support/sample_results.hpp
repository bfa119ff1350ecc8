#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace edas::test {

/// The results of one algorithm, made up so that a test knows where they must be drawn.
struct SampleCurve {
  std::string label = "edas";  ///< as in JSON, less the quotes
  std::string cell{};          ///< as in CSV, where that differs
  std::function<double(double)> error = [](double round) { return 1 / round; };
  std::string summary = R"("final_error": 0.001)";  ///< members of its entry in summary.json
  double relative_se = 0;                           ///< 0 leaves the cells empty
  int last_round = 1000;
};

struct SampleCase {
  std::string parameters{};  ///< this and `graph` are the members of JSON objects
  std::vector<SampleCurve> curves{{}};
  std::string graph = R"("nodes": 3, "edge_list": [[0, 1], [1, 2]])";
};

struct SampleResults {
  std::vector<SampleCase> cases{{}};
  std::string experiment = R"("rounds": 1000, "trials": 10)";
  std::string extra{};  ///< further members of summary.json, each followed by a comma

  std::string summary() const;
  /// Every round, with 8 bytes sent in each.
  std::string curves() const;
};

using ReportFiles = std::map<std::string, std::string>;

ReportFiles report_of(const std::string& summary, const std::string& curves);
inline ReportFiles report_of(const SampleResults& results) {
  return report_of(results.summary(), results.curves());
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace edas::test
