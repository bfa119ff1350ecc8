#include "study/cases/survey.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace edas {
namespace {

/// An agent that goes on pushing its weight to a silent neighbour loses a share of it each time.
/// After this many, dividing by the weight magnifies the error by many orders of magnitude.
constexpr double long_outage_iterations = 50;

void note_once(std::string& finding, bool applies, const std::string& text) {
  if (applies && finding.empty()) finding = text;
}

class Surveyor {
 public:
  Surveyor(const NetworkModel& network, Round rounds)
      : network_(network),
        time_(network.time()),
        rounds_(rounds),
        long_outage_(long_outage_iterations * time_.rounds_per_gradient) {}

  void add_link(const LinkFaults& link, std::size_t sender, std::size_t receiver) {
    if (link.delay.max > 0) survey.late = "messages are delayed";
    if (link.loss.rate > 0 && survey.lost.empty()) survey.lost = "messages are lost";
    if (link.loss.rate == 1 && survey.long_outage.empty()) {
      survey.long_outage = link_name(sender, receiver) + " loses every message";
    }
    // The longest of many bursts is several times their mean.
    constexpr double longest_burst_in_means = 5;
    if (link.loss.rate > 0 && link.loss.burst_length * longest_burst_in_means >= long_outage_ &&
        survey.long_outage.empty()) {
      survey.long_outage =
          fmt::format("bursts of loss last {} on average", time_.length(link.loss.burst_length));
    }
    if (!link.outages.empty()) add_outages(link_name(sender, receiver), link.outages, survey.lost);
  }

  void add_agent(std::size_t index) {
    const AgentFaults& agent = network_.agent(index);
    const AgentFaults& first = network_.agent(0);
    if (agent.activity < 1 || agent.period != first.period) {
      survey.out_of_step = "agents sleep at different times";
    }
    if (agent.activity / agent.period != first.activity / first.period &&
        survey.uneven_pace.empty()) {
      survey.uneven_pace = fmt::format("agents 0 and {} wake at different rates", index);
    }
    if (agent.activity == 0 && survey.long_outage.empty()) {
      survey.long_outage = fmt::format("agent {} is never awake", index);
    }
    if (agent.outages.empty()) return;
    add_outages(fmt::format("agent {}", index), agent.outages, survey.out_of_step);
  }

  void add_clock(const Clock& clock, const Workload& work) {
    constexpr double any_chance = 0.25;
    if (clock.longest_latency(any_chance) > 0) survey.late = "messages have a latency";
    if (!clock.keeps_step(work)) survey.out_of_step = "agents finish at different times";
    if (const std::size_t odd = clock.odd_one_out(work); odd != 0) {
      survey.uneven_pace = fmt::format("agents 0 and {} iterate at different rates", odd);
    }
  }

  FaultSurvey survey;

 private:
  /// Notes the outages of a link or an agent in `finding`, and the long ones in the survey too.
  void add_outages(const std::string& who, const std::vector<Outage>& outages,
                   std::string& finding) {
    for (const Outage& outage : outages) {
      const Round length = std::min(outage.until, rounds_) - outage.from;
      const std::string from = time_.moment(outage.from);
      const std::string until =
          time_.has_clock() ? time_.moment(outage.until) : std::to_string(outage.until);
      const std::string text = outage.until == never
                                   ? fmt::format("{} is dead from {} on", who, from)
                                   : fmt::format("{} is down from {} to {}", who, from, until);
      note_once(finding, length > 0, text);
      note_once(survey.long_outage, length >= long_outage_, text);
    }
  }

  const NetworkModel& network_;
  const TimeScale& time_;
  Round rounds_;
  double long_outage_;  ///< in rounds
};

}  // namespace

FaultSurvey survey_faults(const Graph& graph, const NetworkModel& network, Round rounds,
                          const Workload& work) {
  if (network.ideal() || network.policy() == NetworkSpec::Policy::wait || graph.links() == 0)
    return {};
  Surveyor surveyor(network, rounds);
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    surveyor.add_agent(agent);
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      surveyor.add_link(network.link(link), graph.sender[link], agent);
    }
  }
  if (network.clock() != nullptr) surveyor.add_clock(*network.clock(), work);
  return surveyor.survey;
}

}  // namespace edas
