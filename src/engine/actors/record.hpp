#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/support/binary.hpp"
#include "base/support/non_finite.hpp"
#include "parts/metrics/catalogue.hpp"

namespace edas {

/// In a checkpoint, beside the names of the metrics.
constexpr const char* iterates_name = "final iterates";
constexpr const char* non_finite_name = "non-finite result";

/// What a job reports to the collector: a row for each recorded round so far, which ends before the
/// round at which a trial diverged.
class BatchRecord {
 public:
  explicit BatchRecord(std::uint32_t trials = 1)
      : trials_(trials), columns_(metric_catalogue().size()) {}

  /// The memory that a record of this size holds, with so many metrics on request.
  static double bytes(double trials, double rows, double requested);

  std::uint32_t trials() const { return trials_; }
  std::size_t rows() const { return errors().size() / trials_; }

  void add_row(const Reading& reading);
  /// The trials' errors at an earlier round of the period that ends with a row yet to come.
  void add_to_period(std::size_t row, std::span<const double> errors);

  /// One for each metric, row by row. A row has a number for each trial when the metric is
  /// kept by trial, and otherwise one sum over the trials. One that was not requested is empty.
  const std::vector<std::vector<double>>& columns() const { return columns_; }
  const std::vector<double>& operator[](std::string_view metric) const;
  const std::vector<double>& errors() const { return columns_.front(); }
  /// What algorithms are compared by: the errors, each averaged with the rest of its period, or
  /// without an x* the losses.
  std::vector<double> compared() const;

  /// Columns are saved by name, and one that the saved record lacks is loaded as unknown.
  void save(BinaryWriter& out) const;
  /// Throws DamagedData.
  void load(BinaryReader& in);

  std::string stall{};
  std::optional<NonFinite> non_finite{};
  std::vector<double> iterates{};  ///< as in Curve

 private:
  std::uint32_t trials_;
  std::vector<std::vector<double>> columns_;
  std::vector<double> period_sums_;  ///< by row: one for each trial, and then their count
};

}  // namespace edas
