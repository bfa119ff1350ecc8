#include "support/sample_results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "results/report/report.hpp"
#include "results/report/text.hpp"
#include "results/stored/curves.hpp"

namespace edas::test {

std::string SampleResults::summary() const {
  std::string listed;
  for (const SampleCase& run : cases) {
    std::string algorithms;
    for (const SampleCurve& curve : run.curves) {
      append_item(algorithms, ", ", fmt::format(R"("{}": {{{}}})", curve.label, curve.summary));
    }
    append_item(listed, ", ",
                fmt::format(R"({{"parameters": {{{}}}, "graph": {{{}}}, "algorithms": {{{}}}}})",
                            run.parameters, run.graph, algorithms));
  }
  return fmt::format(R"({{"format": 1, {} "experiment": {{{}}}, "cases": [{}]}})", extra,
                     experiment, listed);
}

std::string SampleResults::curves() const {
  std::string csv = "case,algorithm,round,error,error_se,consensus,iterations,messages,bytes\n";
  for (std::size_t index = 0; index < cases.size(); ++index) {
    for (const SampleCurve& curve : cases[index].curves) {
      for (int round = 0; round <= curve.last_round; ++round) {
        const double error = curve.error(std::max(round, 1));
        csv +=
            fmt::format("{0},{1},{2},{3},{4},{5},{2},{2},{6}\n", index,
                        curve.cell.empty() ? curve.label : curve.cell, round, error,
                        curve.relative_se > 0 ? fmt::format("{}", error * curve.relative_se) : "",
                        error / 100, 8 * round);
      }
    }
  }
  return csv;
}

ReportFiles report_of(const std::string& summary, const std::string& curves) {
  ReportFiles files;
  for (ReportFile& file : draw_report(read_results(summary, curves, "results"))) {
    if (!files.emplace(file.path.string(), std::move(file.content)).second) {
      throw std::logic_error("two files are named " + file.path.string());
    }
  }
  return files;
}

}  // namespace edas::test
