#include <algorithm>
#include <map>

#include "engine/actors/round_loop.hpp"
#include "engine/network/chronicle.hpp"
#include "files/text/cells.hpp"
#include "results/analysis/analysis.hpp"

namespace edas {
namespace {

/// Beyond these, the tables would outweigh the rest of the summary and the report, and the
/// replay the run's own memory.
constexpr std::size_t most_agents_followed = 1000;
constexpr std::size_t most_links_followed = 10'000;
constexpr std::size_t most_cases_followed = 24;

/// A replay takes one letter at a time, and so some thirty times as long for each as a run does.
Round rounds_to_replay(const Study& study, std::size_t case_index, std::size_t timings) {
  constexpr double share_of_run = 1.0 / 256;
  constexpr double least_letters = 2e5;
  const CaseSpec& spec = study.spec(case_index);
  const PreparedCase& item = study.cases[case_index];
  const Graph& graph = *item.graph;
  const double runs = static_cast<double>(spec.trials * spec.algorithms.size() * item.dimension());
  const double affordable =
      std::max(spec.rounds * runs * share_of_run / static_cast<double>(timings),
               least_letters * spec.time.rounds_per_gradient /
                   static_cast<double>(graph.agents() + graph.links()));
  return static_cast<Round>(std::clamp<double>(affordable, 1, spec.rounds));
}

/// More would double the size of a timeline in the summary, and show nothing.
void keep_six_digits(Activity& activity) {
  const auto round = [](auto&... values) {
    ((values = parse_number(fmt::format("{:.6g}", values)).value_or(values)), ...);
  };
  for (AgentActivity& agent : activity.agents) {
    round(agent.waiting, agent.blame);
    if (agent.age) round(*agent.age);
  }
  for (Timeline::Span& span : activity.timeline.spans) round(span.from, span.until);
  for (Timeline::Message& message : activity.timeline.messages)
    round(message.sent, message.arrives);
}

}  // namespace

std::vector<Activity> find_activities(const Study& study, std::size_t case_index) {
  const PreparedCase& item = study.cases[case_index];
  if ((item.network->ideal() && !item.graph->changes()) || case_index >= most_cases_followed ||
      item.graph->agents() > most_agents_followed || item.graph->links() > most_links_followed) {
    return {};
  }
  std::vector<std::vector<std::size_t>> sharers;
  std::map<std::tuple<Workload, int, bool>, std::size_t> timings;
  for (std::size_t index = 0; index < item.algorithms.size(); ++index) {
    const Scenario& scenario = item.algorithms[index].scenario;
    if (scenario.info.centralised) continue;
    const std::vector<MessagePart>& parts = scenario.info.message;
    const auto [timing, is_new] = timings.try_emplace(
        {scenario.workload, exchanges_of(parts), parts.empty()}, sharers.size());
    if (is_new) sharers.emplace_back();
    sharers[timing->second].push_back(index);
  }
  std::vector<Activity> activities;
  for (const std::vector<std::size_t>& algorithms : sharers) {
    activities.push_back(
        replay_first_trial(channel_setup(item.algorithms[algorithms.front()].scenario),
                           rounds_to_replay(study, case_index, sharers.size())));
    keep_six_digits(activities.back());
    for (const std::size_t index : algorithms)
      activities.back().labels.push_back(study.spec(case_index).algorithms[index].label);
  }
  return activities;
}

}  // namespace edas
