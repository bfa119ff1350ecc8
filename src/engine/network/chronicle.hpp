#pragma once

#include <vector>

#include "base/model/activity.hpp"
#include "engine/network/channels.hpp"

namespace edas {

/// Follows one trial through its timetable, and sums up what each agent did with its time.
class Chronicle {
 public:
  Chronicle(std::size_t agents, const TimeScale& time, Round rounds);

  void spends(std::size_t agent, Doing doing, Instant from, Instant until);
  /// `arrives` is `end_of_time` for a message that is lost.
  void sends(std::size_t sender, std::size_t receiver, Instant sent, Instant arrives);
  /// It has sent, and would combine now.
  void is_ready(std::size_t agent, Instant now);
  /// In this round it waits for a letter, which may not have been posted yet.
  void misses(std::size_t agent, std::size_t sender, bool posted);
  void has_all(std::size_t agent, Instant now);
  void uses(std::size_t agent, std::size_t sender, Instant age);
  void combines(std::size_t agent, Instant now, bool ends_iteration);

  /// Nothing more happens until `next`.
  void end_round(Round round, Round next);
  Activity finish();

 private:
  struct Mean {
    double sum = 0;
    double count = 0;
  };
  struct Account {
    std::size_t iterations = 0;
    Instant waited = 0;
    Instant waits_since = end_of_time;
    Mean age_of_used{};
    Mean age_when_used{};
    double blamed_rounds = 0;
    /// In this round: whom it waits for, and whether that one may in turn be waiting.
    std::optional<std::size_t> held_by{};
    bool passes_on = false;
    std::vector<std::array<Instant, 2>> ready{};  ///< the stretches, while the timeline is open
  };
  struct Sending {
    std::size_t sender, receiver;
    Instant sent, arrives;
  };

  std::size_t cause_of_waiting(std::size_t agent);
  bool is_drawn(std::size_t agent, Instant when) const {
    return agent < timeline_.agents && when < timeline_end_;
  }
  void add_messages();
  void add_blame(std::vector<AgentActivity>& rows) const;

  TimeScale time_;
  Instant end_;
  std::vector<Account> accounts_;
  Instant timeline_end_ = end_of_time;
  Timeline timeline_;
  std::vector<Sending> sendings_;
};

/// Runs the first trial's timetable alone for so many rounds. Times never depend on the values that
/// are sent, so they are those of the real trial.
Activity replay_first_trial(ChannelSetup setup, Round rounds);

}  // namespace edas
