// curves.csv, which holds the rounds and the columns of each Outcome's curve.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "results/model/run_results.hpp"

namespace edas {

constexpr const char* curves_name = "curves.csv";

/// Gives the file to `write` line by line, since a swept value of any length is in every row.
void write_curves(const RunResults& results, const std::function<void(std::string_view)>& write);

/// From the texts of summary.json and curves.csv. `folder` names them in the InputError that a
/// damaged file gets.
RunResults read_results(std::string_view summary_json, std::string_view curves_csv,
                        const std::filesystem::path& folder);

/// An estimate of the size of curves.csv.
double curves_csv_bytes(const Study& study);

}  // namespace edas
