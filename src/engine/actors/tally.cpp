#include "engine/actors/tally.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/support/aligned.hpp"
#include "base/support/statistics.hpp"

namespace edas {
namespace {

constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

// The names in a checkpoint.
constexpr const char* groups_name = "groups";
std::string center_name(const Metric& metric) {
  return metric.name + (metric.standard_error ? ".mean" : ".sum");
}
std::string squares_name(const Metric& metric) { return metric.name + ".squares"; }

std::vector<double> medians_of_rows(const std::vector<double>& values, std::size_t width) {
  std::vector<double> medians;
  for (std::size_t first = 0; first < values.size(); first += width)
    medians.push_back(median_of({&values[first], &values[first] + width}));
  return medians;
}

}  // namespace

Tally::Tally(std::size_t trials)
    : metrics_(metric_catalogue().size()),
      groups_(std::min(trials, TrialGroups::most)),
      median_trials_(std::min(trials, Metric::most_median_trials)) {}

double Tally::bytes_per_row(double trials, std::span<const std::string> requested) {
  double numbers = std::min<double>(trials, TrialGroups::most);
  for (const std::string& name : requested)
    numbers += metric_catalogue()[name].is_median
                   ? std::min<double>(trials, Metric::most_median_trials)
                   : 2;
  for (const Metric& metric : metric_catalogue()) {
    if (metric.needs == 0) numbers += metric.standard_error ? 2 : 1;
  }
  return numbers * sizeof(double);
}

void Tally::merge(const BatchRecord& record) {
  const std::size_t kept_rows = trials_ == 0 ? record.rows() : std::min(rows(), record.rows());
  std::size_t index = 0;
  for (const Metric& metric : metric_catalogue()) {
    Moments& moments = metrics_[index];
    const std::vector<double>& column = record.columns()[index++];
    if (column.empty()) {
      moments = {};
      continue;
    }
    moments.center.resize(kept_rows * width_of(metric));
    if (metric.is_median) {
      const std::size_t room = median_trials_ - std::min(trials_, median_trials_);
      for (std::size_t row = 0; room > 0 && row < kept_rows; ++row) {
        std::copy_n(&column[row * record.trials()], std::min<std::size_t>(record.trials(), room),
                    &moments.center[row * median_trials_ + trials_]);
      }
    } else if (metric.standard_error) {
      moments.squares.resize(kept_rows);
      merge_samples(moments, column, record.trials());
    } else {
      for (std::size_t row = 0; row < kept_rows; ++row) moments.center[row] += column[row];
    }
  }
  add_to_groups(record);
  if (stall_.empty()) stall_ = record.stall;
  if (!non_finite_) non_finite_ = record.non_finite;
  if (trials_ == 0) iterates_ = record.iterates;
  trials_ += record.trials();
}

/// The batch's own moments in two passes, then the pairwise update of Chan, Golub and LeVeque.
void Tally::merge_samples(Moments& moments, const std::vector<double>& samples,
                          std::size_t trials) const {
  const auto earlier = static_cast<double>(trials_);
  const auto count = static_cast<double>(trials);
  const double share = count / (earlier + count);
  for (std::size_t row = 0; row < moments.center.size(); ++row) {
    const std::span values(&samples[row * trials], trials);
    // Measuring from the first sample gives equal samples a variance of exactly 0.
    double sum = 0;
    for (const double value : values) sum += value - values[0];
    const double mean = values[0] + sum / count;
    double squares = 0;
    for (const double value : values) squares += (value - mean) * (value - mean);
    const double shift = mean - moments.center[row];
    moments.center[row] += shift * share;
    moments.squares[row] += squares + shift * shift * earlier * share;
  }
}

void Tally::add_to_groups(const BatchRecord& record) {
  group_sums_.resize(rows() * groups_);
  const std::vector<double> values = record.compared();
  for (std::size_t trial = 0; groups_ > 0 && trial < record.trials(); ++trial) {
    const std::size_t group = (trials_ + trial) % groups_;
    for (std::size_t row = 0; row < rows(); ++row) {
      group_sums_[row * groups_ + group] += values[row * record.trials() + trial];
    }
  }
}

Curve Tally::curve(const std::vector<Round>& recorded_rounds, bool exact) const {
  Curve curve{.rounds = recorded_rounds,
              .groups = {.sums = group_sums_},
              .stall = stall_,
              .non_finite = non_finite_,
              .iterates = iterates_};
  curve.rounds.resize(rows());
  if (rows() < recorded_rounds.size()) curve.diverged_round = recorded_rounds[rows()];
  for (std::size_t group = 0; group < groups_; ++group) {
    curve.groups.trials.push_back(static_cast<double>(divide_up(trials_ - group, groups_)));
  }
  const auto trials = static_cast<double>(trials_);
  auto moments = metrics_.begin();
  for (const Metric& metric : metric_catalogue()) {
    const auto& [center, squares] = *moments++;
    if (metric.needs != 0 && center.empty()) continue;
    if (metric.is_median) {
      curve.columns.push_back({metric.name, medians_of_rows(center, median_trials_)});
      continue;
    }
    curve.columns.push_back({metric.name, center});
    if (metric.standard_error) curve.columns.push_back({metric.error_column(), squares});
    for (double& value : curve.columns.back().values) {
      if (!metric.standard_error) {
        value /= trials;
      } else if (!exact) {
        value = trials < 2 ? not_known : std::sqrt(value / (trials * (trials - 1)));
      }
    }
  }
  return curve;
}

void Tally::save(BinaryWriter& out) const {
  std::vector<std::pair<std::string, const std::vector<double>*>> arrays;
  auto moments = metrics_.begin();
  for (const Metric& metric : metric_catalogue()) {
    arrays.emplace_back(center_name(metric), &moments->center);
    if (metric.standard_error) arrays.emplace_back(squares_name(metric), &moments->squares);
    ++moments;
  }
  arrays.emplace_back(iterates_name, &iterates_);
  const std::vector<double> non_finite = NonFinite::numbers_of(non_finite_);
  arrays.emplace_back(non_finite_name, &non_finite);
  if (groups_ > 0) arrays.emplace_back(groups_name, &group_sums_);
  out.value<std::uint64_t>(trials_);
  out.value<std::uint64_t>(arrays.size());
  for (const auto& [name, values] : arrays) {
    out.array(name);
    out.array(*values);
  }
  out.array(stall_);
}

void Tally::load(BinaryReader& in) {
  trials_ = in.value<std::uint64_t>();
  std::map<std::string, std::vector<double>> saved = in.named_arrays();
  in.array(stall_);
  const std::size_t saved_rows = saved[center_name(*metric_catalogue().begin())].size();
  const auto take = [&](const std::string& name, std::size_t size) {
    std::vector<double>& values = saved.try_emplace(name, size, not_known).first->second;
    if (values.size() != size) throw DamagedData("its statistics differ in length");
    return std::move(values);
  };
  auto moments = metrics_.begin();
  for (const Metric& metric : metric_catalogue()) {
    const bool absent = metric.needs != 0 && saved[center_name(metric)].empty();
    const std::size_t size = absent ? 0 : saved_rows * width_of(metric);
    moments->center = take(center_name(metric), size);
    if (metric.standard_error) moments->squares = take(squares_name(metric), size);
    ++moments;
  }
  iterates_ = std::move(saved[iterates_name]);
  non_finite_ = NonFinite::from(saved[non_finite_name]);
  if (trials_ > 0 && !saved.contains(groups_name)) groups_ = 0;
  group_sums_ = take(groups_name, saved_rows * groups_);
}

}  // namespace edas
