#pragma once

#include "run/cluster/mpi_session.hpp"
#include "run/cluster/protocol.hpp"
#include "run/driver/coordinator.hpp"

namespace edas {

/// Rank 0's side of a run on several processes: it answers the followers from the coordinator's
/// desk, and holds their errors so that only one is reported.
class Leader : public RemoteWorkers {
 public:
  explicit Leader(const MpiSession& mpi);
  /// Dismisses the followers that have not ended.
  ~Leader() override;
  Leader(const Leader&) = delete;
  Leader& operator=(const Leader&) = delete;

  std::size_t processes() const override { return followers_.size() + 1; }
  std::vector<std::string> admit(const RunIdentity& identity) override;
  void start(std::uint32_t run_id, std::size_t most_jobs) override;
  void announce(std::vector<std::uint32_t> winners) override { winners_ = std::move(winners); }
  bool serve(JobDesk& desk, bool stopping) override;
  WorkDone work() const override;
  bool failed() const override { return !error_.empty(); }
  void rethrow() const override;

 private:
  struct Follower {
    int rank = 0;
    bool awaits_reply = false;
    bool ended = false;
    bool has_tuned = false;
    WorkDone work{};
  };

  Request take(const MpiSession::Message& message);
  void answer(Follower& follower, Reply reply);
  bool all_ended() const;

  const MpiSession& mpi_;
  std::vector<Follower> followers_;
  std::vector<std::uint32_t> winners_;
  std::string error_;
  bool bad_input_ = false;
};

}  // namespace edas
