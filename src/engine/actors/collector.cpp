#include "engine/actors/collector.hpp"

#include <algorithm>
#include <stdexcept>

namespace edas {
namespace {

/// With more mail than this, senders wait for the collector, so that memory stays bounded.
constexpr std::size_t mailbox_capacity = 4;

}  // namespace

Collector::Collector(std::vector<CaseShape> cases) : cases_(std::move(cases)) {
  for (const CaseShape& shape : cases_) {
    state_.tallies.emplace_back(shape.algorithms, Tally(shape.trials));
  }
}

std::uint32_t Collector::merged_trials(std::size_t case_index) const {
  return static_cast<std::uint32_t>(state_.tallies[case_index].front().trials());
}

bool Collector::fits(const Job& job, const BatchRecord& record) const {
  if (job.case_index >= cases_.size()) return false;
  const CaseShape& shape = cases_[job.case_index];
  return job.trials == record.trials() &&
         std::size_t{job.first_trial} + job.trials <= shape.trials &&
         job.algorithm < shape.algorithms && record.rows() <= shape.recorded_rounds->size();
}

void Collector::post(const Job& job, BatchRecord record) {
  if (!fits(job, record)) throw std::logic_error("the collector was sent a misshapen record");
  std::unique_lock mailbox_lock(mailbox_mutex_);
  mailbox_.emplace_back(job, std::move(record));
  const bool full = mailbox_.size() > mailbox_capacity;
  mailbox_lock.unlock();

  std::unique_lock turn(turn_, std::try_to_lock);
  if (!turn.owns_lock() && full) turn.lock();
  if (turn.owns_lock()) read_mail();
}

std::unique_lock<std::mutex> Collector::take_turn() {
  std::unique_lock turn(turn_);
  read_mail();
  return turn;
}

void Collector::read_mail() {
  for (;;) {
    std::unique_lock mailbox_lock(mailbox_mutex_);
    if (mailbox_.empty()) return;
    auto [job, record] = std::move(mailbox_.front());
    mailbox_.pop_front();
    mailbox_lock.unlock();

    if (job.first_trial < merged_trials(job.case_index) ||
        !state_.waiting.emplace(job, std::move(record)).second) {
      throw std::logic_error("the collector was sent a record twice");
    }
    merge_ready_batches(job.case_index);
  }
}

void Collector::merge_ready_batches(std::uint32_t case_index) {
  for (;;) {
    const std::uint32_t next_trial = merged_trials(case_index);
    const auto first = state_.waiting.lower_bound({case_index, next_trial, 0, 0});
    const auto last = state_.waiting.lower_bound({case_index, next_trial + 1, 0, 0});
    if (static_cast<std::size_t>(std::distance(first, last)) < cases_[case_index].algorithms)
      return;
    for (auto entry = first; entry != last; ++entry) {
      state_.tallies[case_index][entry->first.algorithm].merge(entry->second);
    }
    state_.waiting.erase(first, last);
  }
}

CollectedJobs Collector::collected() {
  const auto turn = take_turn();
  CollectedJobs jobs;
  for (std::size_t index = 0; index < cases_.size(); ++index) {
    jobs.merged_trials.push_back(merged_trials(index));
  }
  for (const auto& entry : state_.waiting) jobs.waiting.insert(entry.first);
  return jobs;
}

std::vector<Curve> Collector::curves(std::size_t case_index) {
  const auto turn = take_turn();
  const CaseShape& shape = cases_[case_index];
  if (merged_trials(case_index) != shape.trials) {
    throw std::logic_error("the collector lacks some of a case's records");
  }
  std::vector<Curve> result;
  for (const Tally& tally : state_.tallies[case_index]) {
    result.push_back(tally.curve(*shape.recorded_rounds, shape.exact));
  }
  return result;
}

void Collector::save(BinaryWriter& out) {
  const auto turn = take_turn();
  for (const std::vector<Tally>& tallies : state_.tallies) {
    for (const Tally& tally : tallies) tally.save(out);
  }
  out.value<std::uint64_t>(state_.waiting.size());
  for (const auto& [job, record] : state_.waiting) {
    job.save(out);
    record.save(out);
  }
}

void Collector::load(BinaryReader& in) {
  const auto require = [](bool condition) {
    if (!condition) throw DamagedData("its statistics do not fit the experiment");
  };
  State state;
  for (const CaseShape& shape : cases_) {
    std::vector<Tally>& tallies = state.tallies.emplace_back(shape.algorithms, Tally(shape.trials));
    for (Tally& tally : tallies) {
      tally.load(in);
      require(tally.trials() <= shape.trials && tally.trials() == tallies.front().trials() &&
              tally.rows() <= shape.recorded_rounds->size());
    }
  }
  for (auto count = in.value<std::uint64_t>(); count > 0; --count) {
    const Job job = Job::load(in);
    BatchRecord& record = state.waiting[job];
    record.load(in);
    require(fits(job, record) && job.first_trial >= state.tallies[job.case_index].front().trials());
  }
  const auto turn = take_turn();
  state_ = std::move(state);
}

}  // namespace edas
