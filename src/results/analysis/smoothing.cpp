// A curve is typically a steep fall, a sharp bend and a long power law. Noise calls for a wide
// window and the bend for a narrow one, so a window starts wide, and gives up the side on which a
// parabola through the logarithms misses by more than the noise.
#include "results/analysis/smoothing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace edas {
namespace {

constexpr double bins_per_e_fold = 20;
/// The farthest that a window reaches to each side, in positions: a factor of 4.5 in rounds.
constexpr double widest_reach = 1.5;
/// The worst miss and the root mean square miss that pass for noise, in standard deviations.
/// Squared errors have long tails, and a window has dozens of bins.
constexpr double largest_miss = 4.5;
constexpr double typical_miss = 1.3;
/// A parabola's curvature counts for nothing within this many standard errors of 0.
constexpr double least_curvature = 2;

}  // namespace

/// Weighted least squares over the bins `first` to `last`. Its three polynomials are orthogonal, so
/// each coefficient is one sum.
class BinnedCurve::Window {
 public:
  static constexpr std::size_t terms = 3;

  Window(const BinnedCurve& curve, std::size_t first, std::size_t centre, std::size_t last)
      : curve_(curve), first_(first), centre_(centre), last_(last), rows_(last - first + 1) {
    for (std::size_t bin = first; bin <= last; ++bin) {
      const double x = curve.bins_[bin].position - curve.bins_[centre].position;
      rows_[bin - first] = {curve.bins_[bin].weight, {1, x, x * x}};
    }
    for (std::size_t term = 0; term < std::min(terms, rows_.size()); ++term) add_term(term);
  }

  /// The bin that the parabola misses most, if noise does not explain the miss.
  std::optional<std::size_t> outlier() const {
    const double noise = typical_noise();
    std::size_t found = centre_;
    double worst = 0;
    double squares = 0;
    for (std::size_t bin = first_; bin <= last_; ++bin) {
      const Row& row = rows_[bin - first_];
      const double miss = std::abs(curve_.log_sizes_[bin] - row.fitted);
      squares += row.weight * miss * miss / norms_[0];
      if (miss <= worst) continue;
      worst = miss;
      found = bin;
    }
    const bool fits = worst <= largest_miss * noise && std::sqrt(squares) <= typical_miss * noise;
    return fits || rows_.size() <= terms ? std::nullopt : std::optional(found);
  }

  /// The mean of logarithms lies below the logarithm of the mean, so the parabola gives only the
  /// shape. A second fit, to the means divided by that shape, is free of bias and has a spread.
  Smoothed smoothed() const {
    std::array<Estimate, terms> fit{};
    for (std::size_t bin = first_; bin <= last_; ++bin) {
      const Row& row = rows_[bin - first_];
      const Estimate relative = std::exp(-row.fitted) * curve_.bins_[bin].mean;
      for (std::size_t term = 0; term < std::min(terms, rows_.size()); ++term) {
        fit[term].add(row.weight * row.basis[term] / norms_[term], relative);
      }
    }
    const Row& centre = rows_[centre_ - first_];
    Smoothed result{.slope = fit[1] + Estimate{shape_[1]}};
    for (std::size_t term = 0; term < terms; ++term) {
      result.level.add(std::exp(centre.fitted) * centre.basis[term], fit[term]);
    }
    // A line is more precise where it will do. The level keeps the parabola's spread, which covers
    // a curvature too slight to be seen.
    const Estimate curvature = fit[2] + Estimate{shape_[2]};
    const double doubt = least_curvature * curvature.standard_error();
    const double dropped =
        doubt >= std::abs(curvature.value) ? 1 : std::pow(doubt / curvature.value, 2);
    result.level = std::exp(-dropped * curvature.value * centre.basis[2]) * result.level;
    result.slope.add((1 - dropped) * parabola_slope_, curvature);
    if (!curvature.has_spread()) result.slope.assume_error(rough_slope_error());
    return result;
  }

 private:
  struct Row {
    double weight = 0;
    std::array<double, terms> basis{};
    double fitted = 0;  ///< the logarithm of the shape
  };

  /// The upper median, where median_of would average two and so move every estimate a little.
  double typical_noise() const {
    const auto noises = curve_.noises_.begin() + static_cast<std::ptrdiff_t>(first_);
    std::vector<double> window(noises, noises + std::ssize(rows_));
    const auto middle = window.begin() + std::ssize(window) / 2;
    std::ranges::nth_element(window, middle);
    return *middle;
  }

  /// From the curve's roughness, which shows too little of a noise that neighbouring bins share.
  double rough_slope_error() const {
    constexpr double allowance = 2;
    if (rows_.size() < terms) return 0;
    return allowance * typical_noise() *
           std::sqrt((1 / norms_[1] + parabola_slope_ * parabola_slope_ / norms_[2]) * norms_[0] /
                     static_cast<double>(rows_.size()));
  }

  /// Gram-Schmidt, and then the term's part of the fit to the logarithms.
  void add_term(std::size_t term) {
    for (std::size_t lower = 0; lower < term; ++lower) {
      double overlap = 0;
      for (const Row& row : rows_) overlap += row.weight * row.basis[term] * row.basis[lower];
      overlap /= norms_[lower];
      for (Row& row : rows_) row.basis[term] -= overlap * row.basis[lower];
      if (lower == 1) parabola_slope_ = -overlap;
    }
    const double* log_size = &curve_.log_sizes_[first_];
    for (const Row& row : rows_) {
      norms_[term] += row.weight * row.basis[term] * row.basis[term];
      shape_[term] += row.weight * row.basis[term] * (*log_size++ - row.fitted);
    }
    shape_[term] /= norms_[term];
    for (Row& row : rows_) row.fitted += shape_[term] * row.basis[term];
  }

  const BinnedCurve& curve_;
  std::size_t first_;
  std::size_t centre_;
  std::size_t last_;
  std::vector<Row> rows_;
  std::array<double, terms> norms_{};
  std::array<double, terms> shape_{};
  double parabola_slope_ = 0;  ///< of the third polynomial, at the centre
};

BinnedCurve::BinnedCurve(const Curve& curve, double offset, double floor, double pace)
    : offset_(offset * pace),
      warm_up_(static_cast<Round>(std::min(std::round(warm_up_iterations * pace), never - 1.0))) {
  // A bin begins just past the warm-up, where the transient time may be.
  const double first_counted = warm_up_ + 0.5;
  const auto cell = [&](std::size_t row) {
    return std::floor(bins_per_e_fold * std::log(curve.rounds[row] / first_counted));
  };
  const std::vector<double>& errors = curve["error"];
  std::size_t rows = errors.size();
  while (rows > 0 && errors[rows - 1] <= floor) --rows;
  for (std::size_t first = 1, end = 1; first < rows; first = end) {
    while (end < rows && cell(end) == cell(first)) ++end;
    Bin& bin = bins_.emplace_back(Bin{curve.rounds[first], curve.rounds[end - 1]});
    const double share = 1 / static_cast<double>(end - first);
    for (std::size_t row = first; row < end; ++row) {
      bin.position += share * std::log(curve.rounds[row] + offset_);
      bin.mean.add(share, error_at(curve, row));
    }
    bin.weight = bin.last / (bin.last + offset_);
  }
  has_sunk_ = bins_.empty() || bins_.back().last < curve.rounds.back();
  measure_bins();
}

void BinnedCurve::measure_bins() {
  log_sizes_.clear();
  noises_.clear();
  for (const Bin& bin : bins_) {
    const double spread = bin.mean.standard_error();
    const double size =
        std::max(std::hypot(bin.mean.value, spread), std::numeric_limits<double>::min());
    log_sizes_.push_back(std::log(size));
    noises_.push_back(spread / size);
  }
  if (bins_.empty() || bins_.front().mean.has_spread()) return;
  // Without groups the curve's roughness stands in. For independent normal noise, the median second
  // difference is 0.674 sqrt(6) standard deviations.
  constexpr double median_difference = 1.65;
  for (std::size_t bin = 1; bin + 1 < bins_.size(); ++bin) {
    const double difference = log_sizes_[bin - 1] - 2 * log_sizes_[bin] + log_sizes_[bin + 1];
    noises_[bin] = std::abs(difference) / median_difference;
  }
}

std::size_t BinnedCurve::bin_of(double round) const {
  const auto later = std::ranges::upper_bound(bins_, round, {}, &Bin::first);
  return later == bins_.begin() ? 0 : static_cast<std::size_t>(later - bins_.begin()) - 1;
}

BinnedCurve BinnedCurve::minus(const BinnedCurve& other) const {
  BinnedCurve difference = *this;
  // A curve that has sunk to the floor counts as 0 from there on.
  for (std::size_t bin = 0; bin < std::min(bins_.size(), other.bins_.size()); ++bin) {
    difference.bins_[bin].mean.add(-1, other.bins_[bin].mean);
  }
  difference.measure_bins();
  return difference;
}

Smoothed BinnedCurve::smoothed(std::size_t bin) const {
  const auto within_reach = [&](std::size_t other) {
    return std::abs(bins_[other].position - bins_[bin].position) <= widest_reach;
  };
  std::size_t first = bin > 0 ? bin - 1 : bin;
  std::size_t last = std::min(bin + 1, bins_.size() - 1);
  while (first > 0 && within_reach(first - 1)) --first;
  while (last + 1 < bins_.size() && within_reach(last + 1)) ++last;
  for (;;) {
    const Window window(*this, first, bin, last);
    const std::optional<std::size_t> outlier = window.outlier();
    if (!outlier) return window.smoothed();
    constexpr std::size_t parts = 6;  // a side gives up one of so many
    if (*outlier < bin || (*outlier == bin && bin - first > last - bin)) {
      first += 1 + (bin - first) / parts;
    } else {
      last -= 1 + (last - bin) / parts;
    }
  }
}

}  // namespace edas
