#include "run/cluster/leader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/support/interruption.hpp"
#include "edas/error.hpp"

namespace edas {

Leader::Leader(const MpiSession& mpi) : mpi_(mpi) {
  for (int rank = 1; rank < mpi.size(); ++rank) followers_.push_back({.rank = rank});
}

Leader::~Leader() {
  try {
    for (;;) {
      for (Follower& follower : followers_) answer(follower, {.stop = true});
      if (all_ended()) return;
      take(mpi_.receive());
    }
  } catch (const std::exception&) {
    std::abort();  // the launcher then ends the others, which would wait forever
  }
}

bool Leader::all_ended() const { return std::ranges::all_of(followers_, &Follower::ended); }

Request Leader::take(const MpiSession::Message& message) {
  Follower& follower = followers_[static_cast<std::size_t>(message.sender) - 1];
  Request request = Request::decode(message.bytes);
  follower.ended = request.last;
  follower.awaits_reply = !request.last;
  follower.has_tuned = request.has_tuned;
  follower.work = request.work;
  request_stop(request.signal);
  if (error_.empty() && !request.error.empty()) {
    error_ = fmt::format("process {}: {}", message.sender, request.error);
    bad_input_ = request.bad_input;
  }
  return request;
}

void Leader::answer(Follower& follower, Reply reply) {
  if (!std::exchange(follower.awaits_reply, false)) return;
  reply.signal = stop_signal();
  mpi_.send(follower.rank, reply.encode());
}

std::vector<std::string> Leader::admit(const RunIdentity& identity) {
  std::set<std::string> other_builds;
  for (std::size_t heard = 0; heard < followers_.size(); ++heard) {
    const MpiSession::Message message = mpi_.receive();
    const std::optional<RunIdentity> theirs = take(message).identity;
    if (!theirs) continue;
    if (theirs->build != identity.build) other_builds.insert(theirs->build);
    if (const std::string changes = describe_changes(identity, *theirs); !changes.empty()) {
      throw InputError(fmt::format(
          "process {} read another experiment than process 0: {}. Give them all the same files.",
          message.sender, changes));
    }
  }
  rethrow();
  std::vector<std::string> warnings;
  warnings.reserve(other_builds.size());
  for (const std::string& build : other_builds) {
    warnings.push_back(fmt::format(
        "process 0 runs {} and another runs {}, so the last digits may differ from run to run.",
        identity.build, build));
  }
  return warnings;
}

void Leader::start(std::uint32_t run_id, std::size_t most_jobs) {
  for (Follower& follower : followers_) {
    follower.has_tuned = false;
    follower.work = {};
    answer(follower, {.run_id = run_id, .most_jobs = most_jobs, .winners = winners_});
  }
}

bool Leader::serve(JobDesk& desk, bool stopping) {
  // Bounded, so that busy followers cannot keep the coordinator from saving.
  for (std::size_t served = 0; served < followers_.size(); ++served) {
    const std::optional<MpiSession::Message> message = mpi_.poll();
    if (!message) break;
    Request request = take(*message);
    Reply reply{.stop = stopping || failed() || stop_signal() != 0};
    while (!reply.stop && reply.jobs.size() < request.jobs_wanted) {
      const std::optional<Job> job = desk.next_job();
      if (!job) break;
      reply.jobs.push_back(*job);
    }
    if (!request.has_tuned)
      answer(followers_[static_cast<std::size_t>(message->sender) - 1], std::move(reply));
    for (auto& [job, record] : request.records) desk.deliver(job, std::move(record));
  }
  return std::ranges::all_of(followers_,
                             [](const Follower& one) { return one.ended || one.has_tuned; });
}

WorkDone Leader::work() const {
  WorkDone total;
  for (const Follower& follower : followers_) {
    total.simulated += follower.work.simulated;
    total.restored += follower.work.restored;
  }
  return total;
}

void Leader::rethrow() const {
  if (bad_input_) throw InputError(error_);
  if (failed()) throw std::runtime_error(error_);
}

}  // namespace edas
