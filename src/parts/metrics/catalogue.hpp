#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/model/catalogue.hpp"
#include "edas/problem.hpp"
#include "parts/problems/objective.hpp"

namespace edas {

/// What the actors of one batch report at a recorded round. The exact method reports expectations,
/// as those of a single trial.
struct Reading {
  // For each trial: the agents' mean squared distance from x*, and from their own average. The
  // first is NaN when there is no x*.
  std::span<const double> error{};
  std::span<const double> consensus{};

  // Sums over the trials, so far.
  double iterations = 0;  ///< of the mean agent
  double messages = 0;
  double bytes = 0;
  double gradients = 0;  ///< of the mean agent

  /// The agents' average iterate in a trial. It is all NaN for the exact method, since expectations
  /// do not settle a function of it.
  std::function<std::vector<double>(std::size_t trial)> average{};
  const Problem* problem = nullptr;

  /// The names of the metrics that are recorded on request, and what they read in each trial.
  std::span<const std::string> requested{};
  std::span<const Scores> scores{};
};

/// How the report draws a metric.
struct MetricFigure {
  enum class Kind { none, against_rounds, error_against_it };
  Kind kind = Kind::none;
  std::string title{};
  std::string axis{};
  std::string caption{};
  bool without_centralised = false;  ///< it means nothing for a centralised method
};

/// A column of curves.csv: the mean over the trials of something that is read at recorded rounds.
struct Metric {
  std::string name{};
  std::string description{};
  /// Give one of these two: its value in a trial, or its sum over the batch's trials.
  double (*of_trial)(const Reading&, std::size_t trial) = nullptr;
  double (*of_batch)(const Reading&) = nullptr;
  /// Adds the column NAME_se, and bands in the figure. It needs `of_trial`.
  bool standard_error = false;
  MetricFigure figure{};
  /// What it needs of the problem. One that needs anything is recorded only on request.
  Means needs = 0;
  bool higher_is_better = false;
  /// Its column is the median of `of_trial` over the first trials, and not the mean.
  bool is_median = false;

  static constexpr std::size_t most_median_trials = 1024;

  bool is_kept_by_trial() const { return standard_error || is_median; }
  /// Its own, and that of any standard error.
  std::vector<std::string> columns() const {
    return standard_error ? std::vector{name, error_column()} : std::vector{name};
  }
  std::string error_column() const { return name + "_se"; }
};

/// In the order of the columns. The first is the error, on which the conclusions rest.
Catalogue<Metric>& metric_catalogue();

/// What these metrics need together.
Means needs_of(std::span<const std::string> metrics);

}  // namespace edas
