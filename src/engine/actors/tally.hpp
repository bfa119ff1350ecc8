#pragma once

#include <string>
#include <vector>

#include "base/model/curve.hpp"
#include "engine/actors/record.hpp"

namespace edas {

/// One algorithm's running statistics in one case. Divergence shortens them.
class Tally {
 public:
  /// For a case with so many trials in all.
  explicit Tally(std::size_t trials);

  /// The memory that it holds for each recorded round.
  static double bytes_per_row(double trials, std::span<const std::string> requested);

  /// Takes in the next trials.
  void merge(const BatchRecord& record);
  std::size_t rows() const { return metrics_.front().center.size(); }
  std::size_t trials() const { return trials_; }

  /// It has no column for a metric on request that has no rows. An `exact` curve has standard
  /// errors of 0.
  Curve curve(const std::vector<Round>& recorded_rounds, bool exact) const;

  /// Arrays are saved by name, and one that the saved tally lacks is loaded as unknown.
  void save(BinaryWriter& out) const;
  /// Throws DamagedData.
  void load(BinaryReader& in);

 private:
  /// By row. With a standard error: the mean so far, and the sum of squared deviations from it.
  /// Without: the sum so far, and nothing. For a median: the first trials' values.
  struct Moments {
    std::vector<double> center{};
    std::vector<double> squares{};
  };

  void merge_samples(Moments& moments, const std::vector<double>& samples,
                     std::size_t trials) const;
  std::size_t width_of(const Metric& metric) const { return metric.is_median ? median_trials_ : 1; }
  void add_to_groups(const BatchRecord& record);

  std::size_t trials_ = 0;
  std::vector<Moments> metrics_;
  std::size_t groups_;  ///< 0 when they are unknown
  std::size_t median_trials_;
  std::vector<double> group_sums_;  ///< as in TrialGroups
  std::string stall_;
  std::optional<NonFinite> non_finite_;
  std::vector<double> iterates_;
};

}  // namespace edas
