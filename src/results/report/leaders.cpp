// Which algorithm leads, and whether the trials bear that out.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "results/report/page.hpp"

namespace edas::report {
namespace {

std::string card(std::string_view heading, const std::string& value, const std::string& detail) {
  return fmt::format(R"(<div class="card"><h3>{}</h3><p class="lead">{}</p><p>{}</p></div>)",
                     heading, value, detail);
}

/// Or the final loss, without an x*.
Point final_error(const Case& run, const Outcome& outcome) {
  const Mean mean = outcome.final(run.lead());
  return with_interval(0, mean.value, mean.standard_error, run.trials);
}

Point transient_time(const Case& /*run*/, const Outcome& outcome) {
  return point_of(0, outcome.transient_time);
}

using Score = Point (*)(const Case&, const Outcome&);

/// The decentralised algorithms that have the measure, the least first.
std::vector<const Outcome*> ranked(const Case& run, Score measure) {
  std::vector<const Outcome*> ranking;
  for (const Outcome& outcome : run.outcomes) {
    if (known(measure(run, outcome).y) && !outcome.diverged() && outcome.trend != Trend::growing &&
        !outcome.centralised) {
      ranking.push_back(&outcome);
    }
  }
  std::ranges::stable_sort(ranking, {}, [&](const Outcome* one) { return measure(run, *one).y; });
  return ranking;
}

/// On a graph that repeats, only the pairs' differences cover a whole period.
std::vector<const Outcome*> ranked_by_error(const Case& run) {
  std::vector<const Outcome*> ranking = ranked(run, final_error);
  if (!(run.graph.period > 1)) return ranking;
  std::ranges::stable_sort(ranking, [&](const Outcome* first, const Outcome* second) {
    const Comparison* pair = run.comparison(*first, *second);
    return pair != nullptr &&
           (pair->labels[0] == first->label ? 1 : -1) * pair->difference.value < 0;
  });
  return ranking;
}

/// Says whom the first of a ranking is not clearly ahead of, if anyone.
std::string doubts(const Case& run, const std::vector<const Outcome*>& ranking, Score measure,
                   std::string Comparison::*verdict) {
  const Outcome& leader = *ranking.front();
  std::string rivals;
  for (const Outcome* rival : std::span(ranking).subspan(1)) {
    const Comparison* pair = run.comparison(leader, *rival);
    // A summary from edas 0.1.0 has no pairs, which leaves the separate intervals.
    const Point best = measure(run, leader);
    const Point other = measure(run, *rival);
    const bool overlaps = known(best.low) && known(other.low) && !(best.high < other.low);
    if (pair != nullptr ? pair->*verdict != leader.label : overlaps || other.y == best.y) {
      append_item(rivals, ", ", html_text(rival->label, 30));
    }
  }
  return (run.trials == 1 ? ", in a single trial" : "") +
         (rivals.empty() ? "" : "; not clearly ahead of " + rivals);
}

std::string error_card(const Case& run) {
  const std::vector<const Outcome*> ranking = ranked_by_error(run);
  if (ranking.empty()) return "";
  return card("Lowest decentralised " + run.lead(), html_text(ranking.front()->label, 60),
              html_number(final_error(run, *ranking.front()).y) +
                  (run.graph.period > 1 ? " at the last round" : "") +
                  doubts(run, ranking, final_error, &Comparison::lower_error));
}

std::string transient_card(const Case& run) {
  const std::vector<const Outcome*> ranking = ranked(run, transient_time);
  if (ranking.empty()) return "";
  const Outcome& leader = *ranking.front();
  const bool open = known(leader.transient_time.low) && !known(leader.transient_time.high);
  return card(
      leader.trend == Trend::unstated ? "Earliest first crossing" : "Shortest transient time",
      html_text(leader.label, 60),
      fmt::format("{} {}{}", html_number(leader.transient_time.value), run.unit(),
                  open ? ", or later" : "") +
          doubts(run, ranking, transient_time, &Comparison::shorter_transient));
}

/// For the lowest power of ten that a decentralised algorithm reaches.
std::string arrival_card(const Case& run) {
  std::map<int, std::vector<std::pair<Interval, const Outcome*>>> reached;
  for (const Outcome& outcome : run.outcomes) {
    if (outcome.centralised) continue;
    for (const auto& [exponent, arrival] : outcome.milestones)
      reached[exponent].emplace_back(arrival, &outcome);
  }
  if (reached.empty()) return "";
  auto& [exponent, field] = *reached.begin();
  std::ranges::stable_sort(field, {}, [](const auto& entry) { return entry.first.value; });
  const Interval& first = field.front().first;
  std::string rivals;
  for (const auto& [arrival, rival] : std::span(field).subspan(1)) {
    if (!(first.high < arrival.low)) append_item(rivals, ", ", html_text(rival->label, 30));
  }
  return card(
      "First to an error of " + html_power_of_ten(exponent),
      html_text(field.front().second->label, 60),
      html_time(run, first.value) + (run.trials == 1  ? ", in a single trial"
                                     : rivals.empty() ? ""
                                                      : "; not clearly ahead of " + rivals));
}

std::string verdict_cell(const std::string& label) {
  return label.empty() ? "<small>not clear</small>" : html_text(label, 60);
}

}  // namespace

std::string leading_cards(const RunResults& results) {
  std::string html;
  if (results.cases.size() == 1) {
    const Case& run = results.cases.front();
    html += error_card(run) + arrival_card(run) + transient_card(run);
  }
  std::map<std::string_view, double> divergences;
  double all_runs = 0;
  for (const Case& run : results.cases) {
    all_runs += static_cast<double>(run.outcomes.size());
    for (const Outcome& outcome : run.outcomes) {
      if (outcome.diverged() || outcome.trend == Trend::growing) ++divergences[outcome.label];
    }
  }
  std::string labels;
  double runs = 0;
  for (const auto& [label, count] : divergences) {
    if (labels.size() < 2000) append_item(labels, ", ", html_text(label, 30));
    runs += count;
  }
  if (runs > 0) {
    html +=
        card("Diverged or growing", labels, format_count(runs) + " of " + counted(all_runs, "run"));
  }
  return html.empty() ? "" : "<div class=\"cards\">" + html + "</div>\n";
}

std::string comparison_table(const Case& run) {
  const std::vector<const Outcome*> ranking = ranked_by_error(run);
  if (ranking.size() < 2 || !(run.trials > 1)) return "";
  const Outcome& leader = *ranking.front();
  std::string body;
  for (const Outcome* rival : std::span(ranking).subspan(1)) {
    const Comparison* pair = run.comparison(leader, *rival);
    if (pair == nullptr) continue;
    const double sign = pair->labels[0] == rival->label ? 1 : -1;
    const auto [low, high] =
        std::minmax({sign * pair->difference.low, sign * pair->difference.high});
    const bool timed = known(leader.transient_time.value) || known(rival->transient_time.value);
    body += fmt::format("<tr><th>{}</th><td>{}</td><td>{}</td><td>{}</td><td>{}</td></tr>\n",
                        html_text(rival->label, 120), html_number(sign * pair->difference.value),
                        known(low) ? html_number(low, 2) + " to " + html_number(high, 2) : "–",
                        verdict_cell(pair->lower_error),
                        timed ? verdict_cell(pair->shorter_transient) : "–");
  }
  if (body.empty()) return "";
  return html_table(
      fmt::format("<th>Against {0}</th><th>Extra final {1}</th><th>95% interval</th>"
                  "<th>Lower {1}</th><th>Shorter transient</th>",
                  html_text(leader.label, 60), run.lead()),
      "<tbody>" + body + "</tbody>",
      "The algorithms share their noise, so each is set against the leader trial by trial. "
      "summary.json has every pair.");
}

}  // namespace edas::report
