// summary.json, which holds all of RunResults but the curves.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "results/model/run_results.hpp"

namespace edas {

constexpr const char* summary_name = "summary.json";

/// Before the run, it is what `edas check --json` prints.
std::string write_summary(const RunResults& results);

/// `source` names the file in an InputError.
RunResults read_summary(std::string_view json, const std::string& source);

/// Of the run that wrote a summary of any format; empty when the text is not one.
std::optional<RunIdentity> identity_in_summary(std::string_view json);

}  // namespace edas
