#pragma once

#include <deque>

#include "engine/actors/spread.hpp"
#include "engine/network/channels.hpp"

namespace edas {

/// Measures actors that run in lockstep, exchange by exchange, though their times differ. Each cell
/// is added to a recorded round's row just before its first action that the round does not hold. A
/// row stays open until all cells are in it.
class OpenRows {
 public:
  struct Row {
    Spread spread;
    std::uint64_t cells = 0;
    // Sums over those cells.
    std::uint64_t iterations = 0;
    std::uint64_t gradients = 0;
    std::array<std::uint64_t, 2> messages{};
    std::array<std::uint64_t, 2> resends{};  ///< since the row before
  };
  /// What every cell has done so far.
  struct Progress {
    Round sent = 0;
    Round combined = 0;
    std::uint64_t gradients = 0;
  };

  /// If all rows of a run were open at once. A run that would need more follows a timetable.
  static double bytes(double rows, const Shape& shape);
  static constexpr double most_bytes = 16e6;

  OpenRows(const ChannelSetup& setup, std::span<const Round> recorded);

  /// Whether any cell is to be measured before actions in these rounds.
  bool are_due(std::span<const Round> rounds) const;
  void measure(std::span<const Round> rounds, const double* x, const Progress& progress);
  void add_resend(Round round, int exchange);

  /// The first row that has not been taken, with all earlier resends, if it is complete.
  std::optional<Row> take();
  /// The iterates at the last recorded round, once that row is complete.
  const AlignedVector<double>& last_x() const { return last_x_; }

  void transfer(Snapshot& snapshot);

 private:
  Row& row(std::size_t index);
  Round last_before(std::size_t index) const {
    return index < recorded_.size() ? recorded_[index] - 1 : never;
  }

  const Shape shape_;
  const std::size_t trials_;
  const int exchanges_;
  const std::span<const Round> recorded_;
  const std::vector<std::uint32_t> listeners_;
  std::deque<Row> rows_;
  std::uint64_t taken_ = 0;
  // By cell: its next row, and the last round before that.
  std::vector<Round> next_row_;
  AlignedVector<Round> free_until_;
  AlignedVector<double> last_x_;
};

}  // namespace edas
