#include "engine/record.hpp"

#include <limits>
#include <map>

#include "kernels/tile.hpp"

namespace edas {

double BatchRecord::bytes(double trials, double rows) {
  double numbers = 0;
  for (const Metric& metric : metric_catalogue()) numbers += metric.standard_error ? trials : 1;
  return rows * numbers * sizeof(double);
}

void BatchRecord::add_row(const Reading& reading) {
  auto column = columns_.begin();
  for (const Metric& metric : metric_catalogue()) {
    double sum = metric.of_batch != nullptr ? metric.of_batch(reading) : 0;
    for (std::size_t trial = 0; metric.of_trial != nullptr && trial < trials_; ++trial) {
      const double value = metric.of_trial(reading, trial);
      if (metric.standard_error) column->push_back(value);
      sum += value;
    }
    if (!metric.standard_error) column->push_back(sum);
    ++column;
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

void BatchRecord::save(BinaryWriter& out) const {
  out.value(trials_);
  out.value<std::uint64_t>(columns_.size());
  auto column = columns_.begin();
  for (const Metric& metric : metric_catalogue()) {
    out.array(metric.name);
    out.array(*column++);
  }
  out.array(stall);
}

void BatchRecord::load(BinaryReader& in) {
  trials_ = in.value<std::uint32_t>();
  if (trials_ == 0 || trials_ > wide_lanes) throw DamagedData("a batch has an impossible size");
  std::map<std::string, std::vector<double>> saved = in.named_arrays();
  in.array(stall);
  const std::size_t saved_rows = saved[metric_catalogue().begin()->name].size() / trials_;
  columns_.clear();
  for (const Metric& metric : metric_catalogue()) {
    const std::size_t size = saved_rows * (metric.standard_error ? trials_ : 1);
    saved.try_emplace(metric.name, size, std::numeric_limits<double>::quiet_NaN());
    if (columns_.emplace_back(std::move(saved[metric.name])).size() != size) {
      throw DamagedData("a batch's columns differ in length");
    }
  }
}

}  // namespace edas
