#include "engine/actors/record.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "base/kernels/tile.hpp"

namespace edas {
namespace {

constexpr const char* period_name = "sums over periods";

}  // namespace

double BatchRecord::bytes(double trials, double rows, double requested) {
  double numbers = requested * trials;
  for (const Metric& metric : metric_catalogue()) {
    if (metric.needs == 0) numbers += metric.standard_error ? trials : 1;
  }
  return rows * numbers * sizeof(double);
}

void BatchRecord::add_row(const Reading& reading) {
  auto column = columns_.begin();
  for (const Metric& metric : metric_catalogue()) {
    std::vector<double>& values = *column++;
    if (metric.needs != 0 && std::ranges::count(reading.requested, metric.name) == 0) continue;
    double sum = metric.of_batch != nullptr ? metric.of_batch(reading) : 0;
    for (std::size_t trial = 0; metric.of_trial != nullptr && trial < trials_; ++trial) {
      const double value = metric.of_trial(reading, trial);
      if (metric.is_kept_by_trial()) values.push_back(value);
      sum += value;
    }
    if (!metric.is_kept_by_trial()) values.push_back(sum);
  }
}

const std::vector<double>& BatchRecord::operator[](std::string_view metric) const {
  auto column = columns_.begin();
  for (const Metric& known : metric_catalogue()) {
    if (known.name == metric) return *column;
    ++column;
  }
  throw std::out_of_range("there is no metric \"" + std::string(metric) + "\"");
}

void BatchRecord::add_to_period(std::size_t row, std::span<const double> errors) {
  const std::size_t width = trials_ + 1;
  period_sums_.resize(std::max(period_sums_.size(), (row + 1) * width));
  for (std::size_t trial = 0; trial < trials_; ++trial)
    period_sums_[row * width + trial] += errors[trial];
  period_sums_[row * width + trials_] += 1;
}

std::vector<double> BatchRecord::compared() const {
  const std::vector<double>& losses = (*this)["loss"];
  std::vector<double> values = !losses.empty() && std::isnan(errors().front()) ? losses : errors();
  const std::size_t width = trials_ + 1;
  for (std::size_t row = 0; row < std::min(rows(), period_sums_.size() / width); ++row) {
    const double* sums = &period_sums_[row * width];
    for (std::size_t trial = 0; trial < trials_; ++trial) {
      double& value = values[row * trials_ + trial];
      value = (value + sums[trial]) / (1 + sums[trials_]);
    }
  }
  return values;
}

void BatchRecord::save(BinaryWriter& out) const {
  out.value(trials_);
  out.value<std::uint64_t>(columns_.size() + 3);
  auto column = columns_.begin();
  for (const Metric& metric : metric_catalogue()) {
    out.array(metric.name);
    out.array(*column++);
  }
  out.array(std::string_view(iterates_name));
  out.array(iterates);
  out.array(std::string_view(non_finite_name));
  out.array(NonFinite::numbers_of(non_finite));
  out.array(std::string_view(period_name));
  out.array(period_sums_);
  out.array(stall);
}

void BatchRecord::load(BinaryReader& in) {
  trials_ = in.value<std::uint32_t>();
  if (trials_ == 0 || trials_ > wide_lanes) throw DamagedData("a batch has an impossible size");
  std::map<std::string, std::vector<double>> saved = in.named_arrays();
  in.array(stall);
  const std::size_t saved_rows = saved[metric_catalogue().begin()->name].size() / trials_;
  iterates = std::move(saved[iterates_name]);
  non_finite = NonFinite::from(saved[non_finite_name]);
  period_sums_ = std::move(saved[period_name]);
  columns_.clear();
  for (const Metric& metric : metric_catalogue()) {
    const bool absent = metric.needs != 0 && saved[metric.name].empty();
    const std::size_t size = absent ? 0 : saved_rows * (metric.is_kept_by_trial() ? trials_ : 1);
    saved.try_emplace(metric.name, size, std::numeric_limits<double>::quiet_NaN());
    if (columns_.emplace_back(std::move(saved[metric.name])).size() != size) {
      throw DamagedData("a batch's columns differ in length");
    }
  }
}

}  // namespace edas
