#include "engine/exact/moments.hpp"

#include <algorithm>

#include "base/kernels/fused.hpp"
#include "base/kernels/scratch.hpp"

namespace edas {

Moments::Moments(const LinearFlow& linear, double curvature, const std::vector<Mode>& modes,
                 double first_alpha)
    : states_(Modes::states_of(linear)),
      columns_(std::ranges::any_of(modes, [](const Mode& mode) { return mode.noise > 0; })
                   ? 1 + states_ + Modes::samples_of(linear)
                   : 1),
      modes_(linear, curvature, modes, columns_) {
  modes_.start(first_alpha);
  fold_noise();
}

void Moments::iterate(double alpha, Round k) {
  constexpr Round between_flushes = 64;
  modes_.iterate(alpha, k);
  fold_noise();
  if (k % between_flushes == 0) flush_tiny_numbers();
}

/// Gram-Schmidt on the rows of [F, noise] leaves a triangular F with the same covariance, and so
/// frees the columns of noise for the next samples.
void Moments::fold_noise() {
  if (columns_ == 1) return;
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const std::size_t width = modes_.column(0, 0).target().size;
  double* numbers = scratch.take<double>((states_ * states_ + 1) * width);
  const auto folded = [&](std::size_t row, std::size_t column) {
    return Vector({numbers + (1 + row * states_ + column) * width, width, nullptr});
  };
  const auto dot = [&](std::size_t row, std::size_t other) {
    Vector sum = folded(other, row);
    sum = modes_.column(row, 1) * modes_.column(other, 1);
    for (std::size_t c = 2; c < columns_; ++c)
      sum += modes_.column(row, c) * modes_.column(other, c);
    return sum;
  };
  constexpr double never_zero = 1e-300;
  Vector inverse({numbers, width, nullptr});
  for (std::size_t row = 0; row < states_; ++row) {
    Vector length = dot(row, row);
    inverse = 1 / (length + never_zero);
    run_fused({FusedCode::sqrt}, {fused_operand(length)}, length.target());
    for (std::size_t other = row + 1; other < states_; ++other) {
      Vector share = dot(row, other);
      share *= inverse;
      for (std::size_t c = 1; c < columns_; ++c)
        modes_.column(other, c) -= share * modes_.column(row, c);
      share *= length;
    }
    for (std::size_t c = 1; c < columns_; ++c) {
      if (c <= row + 1) {
        modes_.column(row, c) = folded(row, c - 1);
      } else {
        modes_.column(row, c) = 0;
      }
    }
  }
}

/// A number can decay into the denormal ones, where it sticks and runs many times slower. Those
/// zeroed here have squares below 1e-300.
void Moments::flush_tiny_numbers() {
  for (std::size_t state = 0; state < states_; ++state) {
    for (std::size_t c = 0; c < columns_; ++c) {
      Vector column = modes_.column(state, c);
      column = map([](double value) { return std::abs(value) < 1e-150 ? 0 : value; }, column);
    }
  }
}

}  // namespace edas
