#include "engine/actors/spread.hpp"

#include <algorithm>

#include "base/kernels/sums.hpp"

namespace edas {

void Spread::add(const double* iterates, std::size_t agents) {
  const std::size_t period = shape_.period();
  if (agents_ == 0) {
    origin_.resize(period);
    for (std::size_t i = 0; i < period; i += shape_.stride) {
      std::copy_n(iterates, shape_.stride, &origin_[i]);
    }
    sums_.assign(period, 0);
    squares_.assign(period, 0);
  }
  agents_ += agents;
  add_deviations(iterates, agents * shape_.stride, period, origin_.data(), sums_.data(),
                 squares_.data());
}

void Spread::make_room() {
  for (AlignedVector<double>* vector : {&origin_, &sums_, &squares_})
    vector->resize(shape_.period());
}

void Spread::add_lane(const double* iterate, std::size_t lane) {
  if (shape_.dimension >= wide_dimension) {
    begun_ = 1;
    return add(iterate, 1);
  }
  if (begun_ == 0) make_room();
  const bool is_first = (begun_ >> lane & 1) == 0;
  begun_ |= LaneMask{1} << lane;
  agents_ += lane == 0 ? 1 : 0;
  for (std::size_t i = lane; i < shape_.stride; i += shape_.lanes, iterate += shape_.lanes) {
    if (is_first) origin_[i] = *iterate;
    const double distance = *iterate - origin_[i];
    sums_[i] += distance;
    squares_[i] += distance * distance;
  }
}

void Spread::transfer(Snapshot& snapshot) {
  std::uint64_t agents = agents_;
  snapshot.items(agents, begun_);
  agents_ = agents;
  if (begun_ == 0) return;
  make_room();
  for (AlignedVector<double>* vector : {&origin_, &sums_, &squares_})
    snapshot.vectors("spread", vector->data(), 1);
}

void Spread::close() {
  fold_columns(sums_, shape_.stride);
  fold_columns(squares_, shape_.stride);
  const std::size_t used = shape_.dimension * shape_.lanes;
  const auto count = static_cast<double>(agents_);
  for (std::size_t i = 0; i < used; ++i) {
    const double mean = sums_[i] / count;
    // In this order a NaN stays one, and shows as divergence.
    squares_[i] = std::max(squares_[i] - sums_[i] * mean, 0.0);
    sums_[i] = mean;
  }
  fold_columns({squares_.data(), used}, shape_.lanes);
}

void Spread::merge(const Spread& other) {
  const auto mine = static_cast<double>(agents_);
  agents_ += other.agents_;
  const double share = static_cast<double>(other.agents_) / static_cast<double>(agents_);
  for (std::size_t lane = 0; lane < shape_.lanes; ++lane) {
    double between = 0;
    for (std::size_t i = lane; i < shape_.dimension * shape_.lanes; i += shape_.lanes) {
      const double step = (other.origin_[i] - origin_[i]) + (other.sums_[i] - sums_[i]);
      sums_[i] += step * share;
      between += step * step;
    }
    squares_[lane] += other.squares_[lane] + between * mine * share;
  }
}

std::vector<double> Spread::average(std::size_t lane) const {
  std::vector<double> mean(shape_.dimension);
  for (std::size_t j = 0; j < mean.size(); ++j) {
    mean[j] = origin_[j * shape_.lanes + lane] + sums_[j * shape_.lanes + lane];
  }
  return mean;
}

double Spread::error(std::size_t lane, std::span<const double> optimum) const {
  double bias = 0;
  for (std::size_t j = 0; j < shape_.dimension; ++j) {
    const std::size_t i = j * shape_.lanes + lane;
    const double distance = (origin_[i] - optimum[j]) + sums_[i];
    bias += distance * distance;
  }
  return bias + consensus(lane);
}

}  // namespace edas
