#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "results/report/page.hpp"

namespace edas::report {
namespace {

constexpr std::size_t most_rows = 2000;
constexpr std::size_t most_warnings = 100;
constexpr std::size_t warnings_in_view = 5;

std::string plus_minus(double value, double standard_error, int digits = 3) {
  if (!(standard_error > 0)) return html_number(value, digits);
  return fmt::format("{} <small>± {}</small>", html_number(value, digits),
                     html_number(standard_error, 2));
}

std::string interval_text(const Case& run, const Outcome& outcome) {
  if (!known(outcome.transient_low)) return "";
  return html_time(run, outcome.transient_low) +
         (known(outcome.transient_high) ? " – " + html_time(run, outcome.transient_high)
                                        : " or later");
}

/// Each warning once, with the cases that have it.
std::string warnings(const Results& results) {
  std::vector<std::pair<std::string_view, std::vector<std::size_t>>> listed;
  std::map<std::string_view, std::size_t> places;
  const auto cases_of = [&](std::string_view text) -> std::vector<std::size_t>& {
    const auto [place, added] = places.emplace(text, listed.size());
    if (added) listed.emplace_back(text, std::vector<std::size_t>());
    return listed[place->second].second;
  };
  for (const std::string& text : results.warnings) cases_of(text);
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    for (const std::string& text : results.cases[index].warnings) cases_of(text).push_back(index);
  }
  if (listed.empty()) return "";
  std::array<std::string, 2> items;
  for (std::size_t place = 0; place < std::min(listed.size(), most_warnings); ++place) {
    const auto& [text, cases] = listed[place];
    std::string where;
    if (cases.size() < results.cases.size()) {
      for (std::size_t at = 0; at < std::min<std::size_t>(cases.size(), 8); ++at) {
        append_item(where, ", ", std::to_string(cases[at]));
      }
      if (cases.size() > 8) where += fmt::format(" and {} more", cases.size() - 8);
    }
    if (!where.empty())
      where = fmt::format("<b>Case{} {}:</b> ", cases.size() > 1 ? "s" : "", where);
    items[place >= warnings_in_view] += "<li>" + where + html_text(text, 800) + "</li>";
  }
  if (listed.size() > most_warnings) items[1] += "<li>The rest are in summary.json.</li>";
  std::string html = "<div class=\"warnings\"><h3>Warnings</h3><ul>" + items[0] + "</ul>";
  if (!items[1].empty()) {
    html += fmt::format("<details><summary>{} more</summary><ul>{}</ul></details>",
                        listed.size() - warnings_in_view, items[1]);
  }
  return html + "</div>\n";
}

/// The columns that some case has something for.
struct OutcomeColumns {
  std::vector<const Metric*> metrics;
  bool tuned;
  bool errors;

  std::string head() const {
    std::string html = tuned ? "<th>Tuned</th>" : "";
    for (const Metric* metric : metrics) {
      html += fmt::format("<th>Final {}{}</th>", lower_case(metric->figure.title),
                          metric == metrics.front() ? " <small>± standard error</small>" : "");
    }
    return html +
           (errors ? "<th>Trend</th><th class=n>Transient time</th><th class=n>95% interval</th>"
                   : "");
  }
};

std::string final_cells(const Case& run, const Outcome& outcome, const OutcomeColumns& columns) {
  std::string tuned;
  for (const Parameter& value : outcome.tuned)
    append_item(tuned, "<br>", html_text(describe({value})));
  std::string html = columns.tuned ? "<td>" + tuned + "</td>" : "";
  for (const Metric* metric : columns.metrics) {
    const Mean mean = outcome.final(metric->name);
    std::string cell = plus_minus(mean.value, mean.standard_error, metric->needs == 0 ? 3 : 4);
    const bool is_first = metric == columns.metrics.front();
    if (is_first && outcome.diverged) {
      cell = "<em>diverged" +
             (known(outcome.diverged_time) ? (run.has_clock() ? " at " : " at round ") +
                                                 html_time(run, outcome.diverged_time)
                                           : "") +
             "</em>";
    } else if (is_first && outcome.stalled && (outcome.trend.empty() || !columns.errors)) {
      cell += " <em>stalled</em>";
    }
    html += "<td>" + cell + "</td>";
  }
  return html;
}

std::string trend_cells(const Case& run, const Outcome& outcome) {
  const bool sought = run.has_baseline() && !outcome.baseline && !outcome.diverged;
  const std::string transient = known(outcome.transient_time)
                                    ? html_time(run, outcome.transient_time)
                                : sought ? "<small>not reached</small>"
                                         : "–";
  const bool alarming = outcome.trend == "growing" || outcome.trend == "stalled";
  const std::string trend = outcome.trend.empty() ? "–" : html_text(outcome.trend, 20);
  return fmt::format("<td>{}</td><td class=n>{}</td><td class=n>{}</td>",
                     alarming ? "<em>" + trend + "</em>" : trend, transient,
                     interval_text(run, outcome));
}

std::string outcome_table(const Results& results, const Looks& looks) {
  const bool swept = results.cases.size() > 1;
  const OutcomeColumns columns{results.final_metrics(), results.cases.front().tuned_by != nullptr,
                               std::ranges::any_of(results.cases, &Case::knows_optimum)};
  std::string body;
  std::size_t rows = 0;
  std::size_t index = 0;
  for (; index < results.cases.size() && rows < most_rows && body.size() < 600'000; ++index) {
    const Case& run = results.cases[index];
    body += "<tbody>";
    for (const Outcome& outcome : run.outcomes) {
      body += "<tr>";
      if (swept && &outcome == &run.outcomes.front()) {
        body += fmt::format(R"(<th rowspan={0}><a href="#case-{1}">{1}</a> {2}</th>)",
                            run.outcomes.size(), index, html_text(describe(run.parameters)));
      }
      const std::string sample =
          swept ? ""
                : fmt::format(R"(<svg width="{}" height="12" aria-hidden="true">{}</svg>)",
                              sample_width, looks[outcome.label].sample({0, 6}, true));
      body += "<th>" + sample + html_text(outcome.label, swept ? 120 : 300) + "</th>" +
              final_cells(run, outcome, columns) +
              (columns.errors ? trend_cells(run, outcome) : "");
      body += "</tr>\n";
      ++rows;
    }
    body += "</tbody>";
  }
  std::string note = columns.errors
                         ? "The transient time is " + results.transient_definition() + "."
                         : "Each is taken at the agents’ average.";
  if (results.has_first_crossings()) {
    note +=
        " That is how edas 0.1.0 measured it, and it runs low by a quarter or more when "
        "sampled. Run the experiment again for a sound estimate.";
  }
  if (index < results.cases.size()) {
    note += fmt::format(" The table shows the first {} cases; summary.json has them all.", index);
  }
  return html_table(
      fmt::format("{}<th>Algorithm</th>{}", swept ? "<th>Case</th>" : "", columns.head()), body,
      note);
}

std::string fit_table(const Results& results) {
  if (results.fits.empty()) return "";
  std::string body;
  for (const Fit& fit : results.fits) {
    if (body.size() > 100'000) break;
    body += fmt::format(
        "<tr><th>{} <small>{}</small></th><td class=n>{}</td><td class=n>{}</td>"
        "<td class=n>{}</td><td class=n>{}</td></tr>\n",
        html_text(fit.label), html_text(describe(fit.parameters)),
        plus_minus(fit.constant, fit.constant_se), plus_minus(fit.exponent, fit.exponent_se),
        html_number(fit.theory_exponent), fit.cases.size());
  }
  return html_table(
      "<th>Scaling of the transient time</th><th class=n>Constant <i>c</i></th>"
      "<th class=n>Exponent <i>a</i></th><th class=n>Theory’s <i>a</i></th><th class=n>Cases</th>",
      "<tbody>" + body + "</tbody>",
      "Transient time ≈ <i>c n</i>/(1−λ₂)<sup><i>a</i></sup>, fitted to the logarithms, with "
      "standard errors.");
}

}  // namespace

std::string findings_section(const Results& results, const Looks& looks) {
  return "<section id=\"findings\"><h2>Findings</h2>\n" + leading_cards(results) +
         warnings(results) + fit_table(results) + outcome_table(results, looks) +
         (results.cases.size() == 1
              ? case_notes(results.cases.front()) + milestone_table(results.cases.front()) +
                    pairing_table(results.cases.front())
              : "") +
         "</section>\n";
}

std::string case_notes(const Case& run) {
  // Algorithms often share a note, such as that the run has no SGD to compare with.
  std::vector<std::pair<std::string_view, std::string>> labels_by_note;
  const auto add = [&](const Outcome& outcome, const std::string& note) {
    const auto says_it = [&](const std::string& warning) { return warning.ends_with(note); };
    if (note.empty() || std::ranges::any_of(run.warnings, says_it)) return;
    auto entry = std::find_if(labels_by_note.begin(), labels_by_note.end(),
                              [&note](const auto& listed) { return listed.first == note; });
    if (entry == labels_by_note.end()) entry = labels_by_note.emplace(entry, note, "");
    append_item(entry->second, ", ", html_text(outcome.label, 60));
  };
  for (const Outcome& outcome : run.outcomes) {
    add(outcome, outcome.advice);
    if (run.knows_optimum && outcome.transient_note != outcome.advice)
      add(outcome, outcome.transient_note);
  }
  std::string items;
  for (const auto& [note, labels] : labels_by_note) {
    items += fmt::format("<li><b>{}:</b> {}</li>", labels, html_text(note, 800));
  }
  for (const std::string& note : run.notes) items += "<li>" + html_text(note, 800) + "</li>";
  return items.empty() ? "" : "<ul class=\"notes\">" + items + "</ul>\n";
}

}  // namespace edas::report
