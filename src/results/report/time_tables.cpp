// When each algorithm got there, and what each agent did with its time.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "results/report/page.hpp"

namespace edas::report {
namespace {

constexpr std::size_t most_agent_rows = 200;

std::string arrival_cell(const Case& run, const Outcome& outcome, int exponent) {
  const auto found = outcome.milestones.find(exponent);
  if (found == outcome.milestones.end()) return "<td class=n>–</td>";
  const Interval& arrival = found->second;
  std::string interval;
  if (known(arrival.low)) {
    interval = fmt::format(" <small>{}{}</small>", html_number(arrival.low),
                           known(arrival.high) ? " – " + html_number(arrival.high) : " or later");
  }
  return "<td class=n>" + html_time(run, arrival.value) + interval + "</td>";
}

std::string percentage(double share) { return fmt::format("{:.1f}%", 100 * share); }

std::string agent_table(const Case& run, const Activity& activity) {
  std::vector<std::size_t> listed(activity.agents.size());
  std::iota(listed.begin(), listed.end(), 0);
  std::string note = fmt::format(
      "The first trial{}. Blame is an agent’s share of the waiting that it causes, directly or "
      "through "
      "others. Where no one waits, it is its share of the age of the messages.",
      activity.until < run.length() ? fmt::format(", up to {}{}", run.has_clock() ? "" : "round ",
                                                  html_time(run, activity.until))
                                    : "");
  if (listed.size() > most_agent_rows) {
    std::ranges::stable_sort(listed, std::greater(), [&](std::size_t agent) {
      return known(activity.agents[agent].blame) ? activity.agents[agent].blame : 0;
    });
    listed.resize(most_agent_rows);
    note += fmt::format(" These are the {} agents with the most; summary.json has them all.",
                        most_agent_rows);
  }
  std::string body;
  for (const std::size_t agent : listed) {
    const AgentActivity& row = activity.agents[agent];
    const std::vector<std::string>& names = run.graph.node_names;
    body += fmt::format(
        "<tr><th>{}{}</th><td class=n>{}</td><td class=n>{}</td><td class=n>{}</td><td "
        "class=n>{}{}</td></tr>\n",
        agent, agent < names.size() ? " <small>" + html_text(names[agent], 60) + "</small>" : "",
        format_count(row.iterations), percentage(row.waiting),
        html_number(row.age.value_or(unknown)), row.holds_up ? "<em>holds the others up</em> " : "",
        percentage(row.blame));
  }
  return html_table(
      fmt::format("<th>Agent</th><th class=n>Iterations</th><th class=n>Time spent waiting</th>"
                  "<th class=n>Mean age of the messages used, in {}</th><th class=n>Blame</th>",
                  run.unit()),
      "<tbody>" + body + "</tbody>", note);
}

}  // namespace

std::string milestone_table(const Case& run) {
  std::string head = "<th>Time to an error of</th>";
  for (const Outcome& outcome : run.outcomes)
    head += "<th class=n>" + html_text(outcome.label, 40) + "</th>";
  std::string body;
  for (const int exponent : run.milestones_reached()) {
    body += "<tr><th>" + html_power_of_ten(exponent) + "</th>";
    for (const Outcome& outcome : run.outcomes) body += arrival_cell(run, outcome, exponent);
    body += "</tr>\n";
  }
  if (body.empty()) return "";
  return html_table(head, "<tbody>" + body + "</tbody>",
                    "The time from which the expected error stays below each level, to the end of "
                    "the run. The small numbers give its 95% interval.");
}

std::string agent_tables(const Case& run) {
  std::string html;
  for (const Activity& activity : run.activities) {
    html += fmt::format(
        "<details class=\"fold\"{}><summary><b>Each agent</b> under {}</summary>{}</details>\n",
        html.empty() ? " open" : "", html_text(title_of(activity)), agent_table(run, activity));
  }
  return html;
}

}  // namespace edas::report
