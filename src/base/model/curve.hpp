#pragma once

#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/support/non_finite.hpp"
#include "base/support/round.hpp"

namespace edas {

/// A run has diverged at the first recorded round where a trial's error is not finite or above
/// this. Without an x*, the squared distance from 0 stands in for the error.
constexpr double divergence_threshold = 1e100;

/// The last column of an experiment with a clock. It follows from the rounds, and so is no metric.
constexpr const char* seconds_column = "seconds";

/// A column of curves.csv, with a value for each recorded round. NaN stands for unknown.
struct Column {
  std::string name{};
  std::vector<double> values{};
};

/// The error (or without an x* the loss), summed over the trials of each of a few groups. Trial t
/// is in group t % size() under every algorithm, so differences between algorithms stay paired. The
/// groups are independent, and their scatter gives an interval for anything computed from the
/// curves, in memory that does not grow with the trials.
struct TrialGroups {
  static constexpr std::size_t most = 16;

  std::vector<double> trials{};  ///< in each group; empty when the groups are unknown
  std::vector<double> sums{};    ///< by recorded round, then group

  std::size_t size() const { return trials.size(); }
};

/// One algorithm's result in one case: means over the trials.
struct Curve {
  std::vector<Round> rounds{};  ///< those recorded before any divergence
  std::vector<Column> columns{};
  TrialGroups groups{};
  std::optional<Round> diverged_round{};
  /// Under the wait policy, who waits for whom when the run can no longer advance; else empty.
  std::string stall{};
  std::optional<NonFinite> non_finite{};  ///< in the first batch that had one
  /// The first trial's final x, actor by actor, when it is to be saved and did not diverge.
  std::vector<double> iterates{};

  /// From which the error stays at or below a level, between two rows as a straight line on a
  /// logarithmic axis has it.
  std::optional<double> round_to_stay_below(double level) const {
    const std::vector<double>& errors = (*this)["error"];
    std::size_t row = errors.size();
    while (row > 0 && errors[row - 1] <= level) --row;
    if (row == errors.size()) return std::nullopt;
    if (row == 0 || errors[row] <= 0) return rounds[row];
    const double part = std::log(errors[row - 1] / level) / std::log(errors[row - 1] / errors[row]);
    return std::lerp(static_cast<double>(rounds[row - 1]), static_cast<double>(rounds[row]), part);
  }

  const std::vector<double>& operator[](std::string_view name) const {
    for (const Column& column : columns) {
      if (column.name == name) return column.values;
    }
    throw std::out_of_range("a curve has no column \"" + std::string(name) + "\"");
  }
};

}  // namespace edas
