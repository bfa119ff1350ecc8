#include "engine/network/chronicle.hpp"

#include <algorithm>
#include <utility>

#include "engine/network/timetable.hpp"

namespace edas {
namespace {

constexpr std::size_t most_timeline_agents = 30;
constexpr std::size_t most_timeline_messages = 800;
/// The timeline ends when the mean agent has made the first number of iterations and the slowest
/// the second, or at the latest when the mean agent has made the third.
constexpr std::size_t usual_iterations = 10;
constexpr std::size_t slowest_iterations = 2;
constexpr std::size_t most_iterations = 30;

}  // namespace

Chronicle::Chronicle(std::size_t agents, const TimeScale& time, Round rounds)
    : time_(time),
      end_(time.after(rounds)),
      accounts_(agents),
      timeline_{.agents = std::min(agents, most_timeline_agents)} {}

void Chronicle::spends(std::size_t agent, Doing doing, Instant from, Instant until) {
  if (until <= from) return;
  if (doing == Doing::wait) accounts_[agent].waited += std::min(until, end_) - from;
  if (!is_drawn(agent, from)) return;
  timeline_.spans.push_back({static_cast<std::uint32_t>(agent), doing,
                             time_.shown(static_cast<double>(from)),
                             time_.shown(static_cast<double>(until))});
}

void Chronicle::sends(std::size_t sender, std::size_t receiver, Instant sent, Instant arrives) {
  // A run that stalls may resend for ever, with the timeline still open.
  constexpr std::size_t most_kept = 100 * most_timeline_messages;
  if (is_drawn(std::max(sender, receiver), sent) && sendings_.size() < most_kept) {
    sendings_.push_back({sender, receiver, sent, arrives});
  }
}

void Chronicle::is_ready(std::size_t agent, Instant now) {
  accounts_[agent].waits_since = now;
  if (is_drawn(agent, now)) accounts_[agent].ready.push_back({now, now});
}

void Chronicle::misses(std::size_t agent, std::size_t sender, bool posted) {
  accounts_[agent].held_by = sender;
  accounts_[agent].passes_on = !posted;
}

void Chronicle::has_all(std::size_t agent, Instant now) {
  Account& account = accounts_[agent];
  spends(agent, Doing::wait, account.waits_since, now);
  if (is_drawn(agent, account.waits_since)) account.ready.back()[1] = now;
  account.waits_since = end_of_time;
}

void Chronicle::uses(std::size_t agent, std::size_t sender, Instant age) {
  for (Mean* mean : {&accounts_[agent].age_of_used, &accounts_[sender].age_when_used}) {
    mean->sum += time_.shown(static_cast<double>(age));
    ++mean->count;
  }
}

void Chronicle::combines(std::size_t agent, Instant now, bool ends_iteration) {
  has_all(agent, now);
  if (ends_iteration) ++accounts_[agent].iterations;
}

/// An agent that has not posted is at an earlier exchange, so the chain has an end.
std::size_t Chronicle::cause_of_waiting(std::size_t agent) {
  Account& account = accounts_[agent];
  if (!account.held_by) return agent;
  if (std::exchange(account.passes_on, false)) account.held_by = cause_of_waiting(*account.held_by);
  return *account.held_by;
}

void Chronicle::end_round(Round round, Round next) {
  for (std::size_t agent = 0; agent < accounts_.size(); ++agent) {
    if (accounts_[agent].held_by) accounts_[cause_of_waiting(agent)].blamed_rounds += next - round;
  }
  for (Account& account : accounts_) account.held_by.reset();
  if (timeline_end_ != end_of_time) return;
  std::size_t total = 0;
  std::size_t least = most_iterations;
  for (std::size_t agent = 0; agent < timeline_.agents; ++agent) {
    total += accounts_[agent].iterations;
    least = std::min(least, accounts_[agent].iterations);
  }
  if (total >=
      timeline_.agents * (least >= slowest_iterations ? usual_iterations : most_iterations)) {
    timeline_end_ = time_.after(round + 1);
  }
}

void Chronicle::add_messages() {
  std::vector<Timeline::Message>& messages = timeline_.messages;
  for (const Sending& sending : sendings_) {
    const bool lost = sending.arrives >= end_of_time;
    const auto was_missed = [&](const std::array<Instant, 2>& ready) {
      return std::max(ready[0], sending.sent) <= std::min(ready[1], sending.arrives - 1);
    };
    const bool late = std::ranges::any_of(accounts_[sending.receiver].ready, was_missed);
    messages.push_back({static_cast<std::uint32_t>(sending.sender),
                        static_cast<std::uint32_t>(sending.receiver),
                        lost   ? Fate::lost
                        : late ? Fate::late
                               : Fate::on_time,
                        time_.shown(static_cast<double>(sending.sent)),
                        time_.shown(static_cast<double>(lost ? sending.sent : sending.arrives))});
  }
  if (messages.size() <= most_timeline_messages) return;
  timeline_.has_all_messages = false;
  std::erase_if(messages, [](const Timeline::Message& one) { return one.fate == Fate::on_time; });
  messages.resize(std::min(messages.size(), most_timeline_messages));
}

void Chronicle::add_blame(std::vector<AgentActivity>& rows) const {
  const bool any_waits =
      std::ranges::any_of(accounts_, [](const Account& one) { return one.blamed_rounds > 0; });
  double total = 0;
  for (std::size_t agent = 0; agent < rows.size(); ++agent) {
    const Mean& age = accounts_[agent].age_when_used;
    total += rows[agent].blame =
        any_waits ? accounts_[agent].blamed_rounds : age.sum / std::max(age.count, 1.0);
  }
  // An agent stands out with this many times the others' mean, which chance seldom gives it.
  constexpr double marked_excess = 3;
  const auto others = static_cast<double>(rows.size() - 1);
  for (AgentActivity& row : rows) {
    row.holds_up = row.blame * others > marked_excess * (total - row.blame);
    if (total > 0) row.blame /= total;
  }
}

Activity Chronicle::finish() {
  Activity activity{.until = time_.shown(static_cast<double>(end_))};
  for (std::size_t agent = 0; agent < accounts_.size(); ++agent) {
    has_all(agent, end_);
    const Account& account = accounts_[agent];
    const Mean& age = account.age_of_used;
    activity.agents.push_back(
        {.iterations = static_cast<double>(account.iterations),
         .waiting = std::min(static_cast<double>(account.waited) / static_cast<double>(end_), 1.0),
         .age = age.count > 0 ? std::optional(age.sum / age.count) : std::nullopt});
  }
  add_blame(activity.agents);
  add_messages();
  timeline_.until = time_.shown(static_cast<double>(std::min(timeline_end_, end_)));
  std::erase_if(timeline_.spans,
                [&](const Timeline::Span& span) { return span.from >= timeline_.until; });
  for (Timeline::Span& span : timeline_.spans) span.until = std::min(span.until, timeline_.until);
  activity.timeline = std::move(timeline_);
  return activity;
}

Activity replay_first_trial(ChannelSetup setup, Round rounds) {
  const AgentRange all{0, setup.graph.agents()};
  Chronicle chronicle(all.count, setup.network.time(), rounds);
  setup.shape = {1, 1};
  setup.group_size = all.count;
  Timetable timetable(setup, &chronicle);
  for (Round round = timetable.open_round(0, rounds); round < rounds;) {
    timetable.send(all);
    for (std::size_t district = 0; district < timetable.districts(); ++district)
      timetable.deliver(district);
    timetable.call_combiners();
    const Round next_arrival = timetable.report_waiting();
    timetable.finish(all);
    const Round next = timetable.open_round(round + 1, std::min(rounds, next_arrival));
    chronicle.end_round(std::exchange(round, next), next);
  }
  return chronicle.finish();
}

}  // namespace edas
