// A follower sends the leader, rank 0, a Request and waits for the Reply. Its last request gets
// none. With only these turns, no process can wait for one that is waiting for it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "run/workers/worker_pool.hpp"
#include "study/cases/identity.hpp"

namespace edas {

struct Request {
  std::optional<RunIdentity> identity{};  ///< in the first request: the follower is ready
  std::vector<std::pair<Job, BatchRecord>> records{};
  std::uint32_t jobs_wanted = 0;
  WorkDone work{};
  int signal = 0;
  bool last = false;
  bool has_tuned = false;  ///< it has no more jobs, and awaits the start of the reported trials
  std::string error{};
  bool bad_input = false;

  std::string encode() const;
  static Request decode(std::string_view bytes);
};

struct Reply {
  std::vector<Job> jobs{};  ///< fewer than were wanted once none is left
  std::uint32_t run_id = 0;
  std::uint64_t most_jobs = 0;
  std::vector<std::uint32_t> winners{};
  int signal = 0;
  bool stop = false;

  std::string encode() const;
  static Reply decode(std::string_view bytes);
};

}  // namespace edas
