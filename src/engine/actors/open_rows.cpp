#include "engine/actors/open_rows.hpp"

#include <algorithm>

#include "base/kernels/lane_values.hpp"
#include "engine/mixing/mixing_rule.hpp"

namespace edas {

double OpenRows::bytes(double rows, const Shape& shape) {
  constexpr double allocations = 500;
  return rows *
         (allocations + Spread::vectors * sizeof(double) * static_cast<double>(shape.period()));
}

OpenRows::OpenRows(const ChannelSetup& setup, std::span<const Round> recorded)
    : shape_(setup.shape),
      trials_(setup.trials),
      exchanges_(exchanges_of(setup.parts)),
      recorded_(recorded),
      listeners_(out_degrees(setup.graph)),
      next_row_(setup.graph.agents() * shape_.lanes),
      free_until_(next_row_.size()),
      last_x_(shape_.numbers(setup.graph.agents())) {
  for (std::size_t cell = 0; cell < free_until_.size(); ++cell)
    free_until_[cell] = cell % shape_.lanes < trials_ ? -1 : never;
}

OpenRows::Row& OpenRows::row(std::size_t index) {
  while (taken_ + rows_.size() <= index) rows_.push_back({Spread(shape_)});
  return rows_[index - taken_];
}

bool OpenRows::are_due(std::span<const Round> rounds) const {
  return list_later(rounds, free_until_.data(), nullptr) > 0;
}

void OpenRows::measure(std::span<const Round> rounds, const double* x, const Progress& progress) {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  auto* due = scratch.take<std::uint32_t>(rounds.size());
  const std::uint64_t second = exchanges_ == 2 ? progress.sent / 2 : 0;
  const std::uint64_t iterations = progress.combined / exchanges_;
  for (const std::uint32_t cell : std::span(due, list_later(rounds, free_until_.data(), due))) {
    const std::size_t agent = shape_.lanes == 1 ? cell : cell / wide_lanes;
    const std::size_t lane = cell - agent * shape_.lanes;
    const std::size_t place = agent * shape_.stride + lane;
    auto next = static_cast<std::size_t>(next_row_[cell]);
    for (; next < recorded_.size() && recorded_[next] <= rounds[cell]; ++next) {
      Row& open = row(next);
      open.spread.add_lane(x + place, lane);
      ++open.cells;
      open.iterations += iterations;
      open.gradients += progress.gradients;
      open.messages[0] += listeners_[agent] * (progress.sent - second);
      open.messages[1] += listeners_[agent] * second;
    }
    next_row_[cell] = static_cast<Round>(next);
    free_until_[cell] = last_before(next);
    for (std::size_t j = 0; next == recorded_.size() && j < shape_.dimension; ++j)
      last_x_[place + j * shape_.lanes] = x[place + j * shape_.lanes];
  }
}

void OpenRows::add_resend(Round round, int exchange) {
  const auto later = std::ranges::upper_bound(recorded_, round);
  if (later != recorded_.end()) ++row(later - recorded_.begin()).resends[exchange];
}

std::optional<OpenRows::Row> OpenRows::take() {
  if (rows_.empty() || rows_.front().cells < listeners_.size() * trials_) return std::nullopt;
  Row complete = std::move(rows_.front());
  rows_.pop_front();
  ++taken_;
  for (const int exchange : {0, 1}) {
    complete.messages[exchange] += complete.resends[exchange];
    row(taken_).resends[exchange] += complete.resends[exchange];
  }
  complete.spread.close();
  return complete;
}

void OpenRows::transfer(Snapshot& snapshot) {
  snapshot.count("rows taken", taken_);
  const std::size_t count = snapshot.length("open rows", rows_.size());
  for (std::size_t index = taken_; index < taken_ + count; ++index) {
    Row& open = row(index);
    snapshot.items(open.cells, open.iterations, open.gradients, open.messages[0], open.messages[1],
                   open.resends[0], open.resends[1]);
    open.spread.transfer(snapshot);
  }
  snapshot.rounds("next rows", next_row_.data(), listeners_.size(), shape_.lanes);
  snapshot.vectors("last x", last_x_.data(), listeners_.size());
  for (std::size_t cell = 0; snapshot.loading() && cell < next_row_.size(); ++cell) {
    const auto next = static_cast<std::size_t>(next_row_[cell]);
    if (next < taken_ || next > recorded_.size()) throw DamagedData("an agent is at no row");
    if (cell % shape_.lanes < trials_) free_until_[cell] = last_before(next);
  }
}

}  // namespace edas
