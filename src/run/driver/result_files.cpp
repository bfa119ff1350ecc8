#include "run/driver/result_files.hpp"

#include <fmt/format.h>

#include "base/schema/value.hpp"
#include "results/report/report.hpp"
#include "results/stored/npy.hpp"

namespace edas {
namespace {

void add_iterates(const Study& study, const RunResults& results, std::vector<ResultFile>& files) {
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const PreparedCase& item = study.cases[index];
    for (std::size_t algorithm = 0; algorithm < item.algorithms.size(); ++algorithm) {
      const std::vector<double>& values = results.cases[index].outcomes[algorithm].curve.iterates;
      if (values.empty()) continue;
      files.push_back({iterates_file(index, algorithm), [&](const ResultFile::Sink& sink) {
                         write_npy(values, item.graph->agents(), item.dimension(), sink);
                       }});
    }
  }
}

}  // namespace

ResultFile file_of_text(std::string name, std::string text) {
  return {std::move(name), [text = std::move(text)](const ResultFile::Sink& sink) { sink(text); }};
}

std::string iterates_file(std::size_t case_index, std::size_t algorithm) {
  return fmt::format("{}/{}-{}.npy", iterates_folder, case_index, algorithm);
}

std::vector<std::string> iterates_files(const Study& study) {
  std::vector<std::string> names;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const CaseSpec& spec = study.spec(index);
    for (std::size_t algorithm = 0; spec.saves_iterates && algorithm < spec.algorithms.size();
         ++algorithm)
      names.push_back(iterates_file(index, algorithm));
  }
  return names;
}

std::vector<ResultFile> result_files(const Study& study, const RunResults& results,
                                     const std::string& summary) {
  std::vector<ResultFile> files;
  if (std::string nodes = nodes_csv(study); !nodes.empty()) {
    files.push_back(file_of_text(nodes_name, std::move(nodes)));
  }
  add_iterates(study, results, files);
  files.push_back(
      {curves_name, [&](const ResultFile::Sink& sink) { write_curves(results, sink); }});
  files.push_back(file_of_text(summary_name, summary));
  return files;
}

std::vector<ResultFile> report_files(const RunResults& results, const ResultFolder& folder,
                                     const Checkpoints::Warn& warn) {
  std::vector<ResultFile> files;
  for (ReportFile& file : draw_report(results)) {
    std::string name = file.path.generic_string();
    if (name == report_name || folder.is_replaceable(name)) {
      files.push_back(file_of_text(std::move(name), std::move(file.content)));
    } else {
      warn(fmt::format("{} is not edas's file, so it is kept. That figure is only in {}.", name,
                       report_name));
    }
  }
  return files;
}

std::vector<ResultFile> experiment_files(const Experiment& experiment) {
  std::vector<ResultFile> files;
  if (!experiment.attachments) return files;
  for (const auto& file : experiment.attachments->files) {
    files.push_back(
        {file.first.string(), [&file](const ResultFile::Sink& sink) { sink(file.second); }});
  }
  files.push_back(file_of_text(
      experiment_name, config::to_indented_json(config::read_json(experiment.filled_json)) + '\n'));
  return files;
}

}  // namespace edas
