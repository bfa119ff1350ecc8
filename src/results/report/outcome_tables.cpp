#include <fmt/format.h>

#include <algorithm>

#include "results/report/page.hpp"

namespace edas::report {
namespace {

constexpr std::size_t most_rows = 2000;
constexpr std::size_t most_warnings = 100;
constexpr std::size_t warnings_in_view = 5;

std::string plus_minus(const Mean& mean, int digits = 3) {
  const auto [value, standard_error] = mean;
  if (!(standard_error > 0)) return html_number(value, digits);
  return fmt::format("{} <small>± {}</small>", html_number(value, digits),
                     html_number(standard_error, 2));
}

std::string interval_text(const Case& run, const Outcome& outcome) {
  if (!known(outcome.transient_time.low)) return "";
  return html_time(run, outcome.transient_time.low) +
         (known(outcome.transient_time.high) ? " – " + html_time(run, outcome.transient_time.high)
                                             : " or later");
}

/// Each warning once, with the cases that have it.
std::string warnings(const RunResults& results) {
  SharedTexts listed;
  for (const std::string& text : results.warnings) listed.add(text);
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    for (const std::string& text : results.cases[index].warnings) listed.add(text, index);
  }
  if (listed.size() == 0) return "";
  std::array<std::string, 2> items;
  for (std::size_t place = 0; const auto& [text, cases] : listed) {
    if (place == most_warnings) break;
    std::string where;
    if (cases.size() < results.cases.size()) {
      for (std::size_t at = 0; at < std::min<std::size_t>(cases.size(), 8); ++at) {
        append_item(where, ", ", std::to_string(cases[at]));
      }
      if (cases.size() > 8) where += fmt::format(" and {} more", cases.size() - 8);
    }
    if (!where.empty())
      where = fmt::format("<b>Case{} {}:</b> ", cases.size() > 1 ? "s" : "", where);
    items[place++ >= warnings_in_view] += "<li>" + where + html_text(text, 800) + "</li>";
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
    std::string cell = plus_minus(outcome.final(metric->name), metric->needs == 0 ? 3 : 4);
    const bool is_first = metric == columns.metrics.front();
    if (is_first && outcome.diverged()) {
      cell = "<em>diverged" +
             (known(outcome.diverged_time) ? (run.has_clock() ? " at " : " at round ") +
                                                 html_time(run, outcome.diverged_time)
                                           : "") +
             "</em>";
    } else if (is_first && outcome.stalled() &&
               (outcome.trend == Trend::unstated || !columns.errors)) {
      cell += " <em>stalled</em>";
    }
    html += "<td>" + cell + "</td>";
  }
  return html;
}

std::string trend_cells(const Case& run, const Outcome& outcome) {
  const bool sought = run.has_baseline() && !outcome.baseline && !outcome.diverged();
  const std::string transient = known(outcome.transient_time.value)
                                    ? html_time(run, outcome.transient_time.value)
                                : sought ? "<small>not reached</small>"
                                         : "–";
  const bool alarming = outcome.trend == Trend::growing || outcome.trend == Trend::stalled;
  const std::string trend =
      outcome.trend == Trend::unstated ? "–" : std::string(name_of(outcome.trend));
  return fmt::format("<td>{}</td><td class=n>{}</td><td class=n>{}</td>",
                     alarming ? "<em>" + trend + "</em>" : trend, transient,
                     interval_text(run, outcome));
}

std::string outcome_table(const RunResults& results, const Looks& looks) {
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
  std::string note = columns.errors ? "The transient time is " + transient_definition(results) + "."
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

std::string fit_table(const RunResults& results) {
  if (results.fits.empty()) return "";
  std::string body;
  for (const SizeFit& fit : results.fits) {
    if (body.size() > 100'000) break;
    body += fmt::format(
        "<tr><th>{} <small>{}</small></th><td class=n>{}</td><td class=n>{}</td>"
        "<td class=n>{}</td><td class=n>{}</td></tr>\n",
        html_text(fit.label), html_text(describe(fit.parameters)), plus_minus(fit.constant),
        plus_minus(fit.exponent), html_number(fit.theory_exponent), fit.cases.size());
  }
  return html_table(
      "<th>Scaling of the transient time</th><th class=n>Constant <i>c</i></th>"
      "<th class=n>Exponent <i>a</i></th><th class=n>Theory’s <i>a</i></th><th class=n>Cases</th>",
      "<tbody>" + body + "</tbody>",
      "Transient time ≈ <i>c n</i>/(1−λ₂)<sup><i>a</i></sup>, fitted to the logarithms, with "
      "standard errors.");
}

}  // namespace

std::string findings_section(const RunResults& results, const Looks& looks) {
  return "<section id=\"findings\"><h2>Findings</h2>\n" + leading_cards(results) +
         warnings(results) + fit_table(results) + outcome_table(results, looks) +
         (results.cases.size() == 1
              ? case_notes(results.cases.front()) + milestone_table(results.cases.front()) +
                    comparison_table(results.cases.front())
              : "") +
         "</section>\n";
}

std::string case_notes(const Case& run) {
  std::string items;
  for (const auto& [text, owners] : run.remarks(run.knows_optimum())) {
    if (std::ranges::count(run.warnings, text) > 0) continue;
    std::string labels;
    for (const std::size_t owner : owners)
      append_item(labels, ", ", html_text(run.outcomes[owner].label, 60));
    items += fmt::format("<li><b>{}:</b> {}</li>", labels, html_text(text, 800));
  }
  for (const std::string& note : run.notes) items += "<li>" + html_text(note, 800) + "</li>";
  return items.empty() ? "" : "<ul class=\"notes\">" + items + "</ul>\n";
}

}  // namespace edas::report
