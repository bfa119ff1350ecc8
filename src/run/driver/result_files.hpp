// The files of a run's results, whether they go to a folder or stay in memory.
#pragma once

#include <string>
#include <vector>

#include "results/model/run_results.hpp"
#include "run/checkpoint/checkpoints.hpp"
#include "run/driver/result_folder.hpp"

namespace edas {

ResultFile file_of_text(std::string name, std::string text);

std::string iterates_file(std::size_t case_index, std::size_t algorithm);
/// The names of the iterates that a study will save, unless it diverges.
std::vector<std::string> iterates_files(const Study& study);

/// All but the report. The summary is last, so that it marks a whole set. They refer to the study
/// and the results.
std::vector<ResultFile> result_files(const Study& study, const RunResults& results,
                                     const std::string& summary);

/// The figures' names are known only now, so a user's file under one of them costs just that
/// figure.
std::vector<ResultFile> report_files(const RunResults& results, const ResultFolder& folder,
                                     const Checkpoints::Warn& warn);

/// For an experiment from a host program: its attached files, and itself as a file that names them.
std::vector<ResultFile> experiment_files(const Experiment& experiment);

}  // namespace edas
