#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace edas {

/// A fault's draw is the low 30 bits of a random word, so that certainty is a positive int32 too.
constexpr std::int32_t draw_range = 1 << 30;

/// One draw settles a message's fate: its delay is the shortest plus the number of thresholds that
/// the draw reaches, and it is lost when the draw reaches them all.
class FateTable {
 public:
  explicit FateTable(std::vector<std::int32_t> thresholds) : thresholds_(std::move(thresholds)) {
    while (shift_ > least_shift &&
           (draw_range >> shift_) < slices_per_threshold * std::ssize(thresholds_))
      --shift_;
    for (std::int32_t slice = 0; slice <= draw_range >> shift_; ++slice) {
      below_slice_.push_back(static_cast<std::uint32_t>(
          std::ranges::upper_bound(thresholds_, slice << shift_) - thresholds_.begin()));
    }
  }

  /// The most that it holds beside the thresholds.
  static double index_bytes(double thresholds) {
    return sizeof(std::uint32_t) *
           std::min<double>(2 * slices_per_threshold * thresholds, (draw_range >> least_shift) + 1);
  }

  const std::vector<std::int32_t>& thresholds() const { return thresholds_; }

  /// The draws are cut into so many equal slices that most have no threshold to search.
  std::size_t reached_by(std::int32_t draw) const {
    const std::uint32_t* slice = &below_slice_[draw >> shift_];
    if (slice[0] == slice[1]) [[likely]]
      return slice[0];
    const auto first = thresholds_.begin();
    return std::upper_bound(first + slice[0], first + slice[1], draw) - first;
  }

 private:
  static constexpr std::int32_t slices_per_threshold = 32;
  static constexpr int least_shift = 16;

  std::vector<std::int32_t> thresholds_;
  int shift_ = 30;
  std::vector<std::uint32_t> below_slice_;  ///< the thresholds that a slice's first draw reaches
};

}  // namespace edas
