#include "results/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/embedded.hpp"

namespace edas::report {
namespace {

constexpr std::size_t longest_experiment = 200'000;
constexpr std::size_t sweep_figures_in_view = 8;
constexpr std::size_t most_bytes_of_case_text = 600'000;

std::string figure_grid(const std::vector<Figure>& figures, std::size_t first, std::size_t last) {
  std::string html;
  for (std::size_t index = first; index < std::min(last, figures.size()); ++index) {
    const Figure& figure = figures[index];
    const std::string button =
        figure.twin.empty()
            ? ""
            : fmt::format(R"(<button data-twin="{}">{} {}</button>)", figure.twin,
                          figure.x_scale == Scale::linear ? "Log" : "Linear", figure.x_unit);
    html += fmt::format(
        "<figure id=\"{0}\"{5}><h3>{1}{6}<a href=\"figures/{0}.svg\">{0}.svg</a></h3>\n"
        "{2}{3}<figcaption>{4}</figcaption></figure>\n",
        figure.name, html_text(figure.title), figure.svg, figure.readout, escape(figure.caption),
        figure.hidden ? " hidden"
        : figure.wide ? " class=\"wide\""
                      : "",
        button);
  }
  return html.empty() ? "" : "<div class=\"figures\">" + html + "</div>\n";
}

std::string sweep_section(const std::vector<Figure>& figures) {
  if (figures.empty()) return "";
  std::string html = "<section id=\"sweep\"><h2>Across the sweep</h2>\n" +
                     figure_grid(figures, 0, sweep_figures_in_view);
  if (figures.size() > sweep_figures_in_view) {
    html += fmt::format(
        "<details class=\"fold\"><summary>{}</summary>{}</details>",
        counted(static_cast<double>(figures.size() - sweep_figures_in_view), "more figure"),
        figure_grid(figures, sweep_figures_in_view, figures.size()));
  }
  return html + "</section>\n";
}

std::string case_heading(const RunResults& results, const Gallery& gallery, std::size_t index,
                         bool brief) {
  const Case& run = results.cases[index];
  const bool diverged = std::ranges::any_of(run.outcomes, &Outcome::diverged);
  std::string html =
      fmt::format("<summary><b>Case {}</b> {}{}</summary>\n", index,
                  html_text(describe(run.parameters)), diverged ? " <em>diverged</em>" : "");
  if (brief) return html;
  html += case_facts(run) + case_notes(run) + milestone_table(run) + comparison_table(run);
  const std::size_t owner = gallery.graph_owners[index];
  if (owner != index && run.graph.listed_nodes > 0) {
    html += fmt::format(
        R"(<p class="note">The graph is that of <a href="#case-{0}">case {0}</a>.</p>)", owner);
  }
  return html;
}

std::string cases_section(const RunResults& results, const Gallery& gallery) {
  const std::size_t count = results.cases.size();
  std::string html = fmt::format(
      "<section id=\"curves\"><h2>{}</h2>\n<p class=\"note hint\">Point at a plot to read its "
      "values. Click a legend entry to hide or show its curve.</p>\n",
      count == 1 ? "Curves" : "Each case");
  if (gallery.left_out > 0) {
    html += fmt::format(
        "<p class=\"note\">Left out to keep the report small: {}. curves.csv has every value, and "
        "a case that is run alone gets all its figures.</p>\n",
        counted(static_cast<double>(gallery.left_out), "figure"));
  }
  std::size_t text_bytes = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const std::string grid = figure_grid(gallery.cases[index], 0, gallery.cases[index].size());
    const bool brief = text_bytes > most_bytes_of_case_text;
    if (count == 1) {
      html += grid + agent_tables(results.cases[index]);
    } else if (!grid.empty() || !brief) {
      const std::string heading = case_heading(results, gallery, index, brief);
      const std::string agents = brief ? "" : agent_tables(results.cases[index]);
      text_bytes += heading.size() + agents.size();
      html += fmt::format("<details class=\"fold\" id=\"case-{}\"{}>{}{}</details>\n", index,
                          index == 0 || count <= 3 ? " open" : "", heading, grid + agents);
    }
  }
  return html + "</section>\n";
}

std::string recurrence_lines(const Recurrence& text) {
  std::string lines;
  const auto add = [&](std::string heading, const std::vector<std::string>& texts) {
    for (const std::string& line : texts)
      lines += fmt::format("{:<12}{}\n", std::exchange(heading, ""), line);
  };
  std::vector<std::string> parameters;
  for (const auto& [name, value] : text.parameters)
    parameters.push_back(name + " = " +
                         (value.is_text() ? value.text() : shorten(config::to_json(value), 200)));
  add("parameters", parameters);
  add("start", text.start);
  add(fmt::format("local x{}", text.local_steps), text.local);
  add("step", text.step);
  return lines;
}

/// A recurrence that a sweep changes is shown once for each form, as far as there is room.
std::string recurrences_section(const RunResults& results) {
  constexpr std::size_t most_shown = 60;
  constexpr std::size_t longest_shown = 4000;
  struct Form {
    std::size_t first_case;
    const Outcome* outcome;
    std::string lines;
  };
  std::vector<Form> forms;
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    for (const Outcome& outcome : results.cases[index].outcomes) {
      if (!outcome.recurrence || forms.size() > most_shown) continue;
      const std::string lines = recurrence_lines(*outcome.recurrence);
      const auto same = [&](const Form& form) {
        return form.outcome->label == outcome.label && form.lines == lines;
      };
      if (std::ranges::none_of(forms, same)) forms.push_back({index, &outcome, lines});
    }
  }
  if (forms.empty()) return "";
  const auto note = [](const std::string& text) {
    return text.empty() ? "" : "<p class=\"note\">" + html_text(text, 400) + "</p>";
  };
  std::string html =
      "<section id=\"recurrences\"><h2>The algorithms</h2>\n<div class=\"recurrences\">\n";
  for (const auto& form : std::span(forms).first(std::min(forms.size(), most_shown))) {
    const Outcome& outcome = *form.outcome;
    const bool varies = std::ranges::count_if(forms, [&](const auto& other) {
                          return other.outcome->label == outcome.label;
                        }) > 1;
    html += fmt::format("<div><h3>{}{}</h3>{}<pre tabindex=\"0\">{}</pre>{}</div>\n",
                        html_text(outcome.label, 80),
                        varies ? fmt::format(", as in case {}", form.first_case) : "",
                        note(credited(outcome.description, outcome.source)),
                        escape(shorten(form.lines, longest_shown)), note(outcome.recurrence_note));
  }
  html += "</div>\n";
  if (forms.size() > most_shown) html += "<p class=\"note\">The others are in summary.json.</p>\n";
  return html + "</section>\n";
}

std::string experiment_section(const std::string& experiment) {
  if (experiment.empty()) return "";
  const std::string shown = escape(experiment);
  const std::string body =
      shown.size() > longest_experiment
          ? "<p>It is too long to show. It is the <code>experiment</code> entry of "
            "summary.json.</p>"
          : "<p>With every default filled in. To run it again, <a id=\"save\" "
            "download=\"experiment.json\">save it as experiment.json</a> and enter "
            "<code>edas run experiment.json</code>.</p>\n<pre tabindex=\"0\">" +
                shown + "</pre>";
  return "<section id=\"experiment\"><h2>The experiment</h2>\n" + body + "</section>\n";
}

std::string sweep_facts(const RunResults& results) {
  std::string keys;
  for (const Parameter& parameter : results.cases.front().parameters) {
    append_item(keys, ", ", html_text(parameter.key, 80));
  }
  return fmt::format("<ul class=\"facts\"><li><b>Sweep</b> {}{}{}</li></ul>\n",
                     counted(static_cast<double>(results.cases.size()), "case"),
                     keys.empty() ? "" : " over ", keys);
}

}  // namespace

std::string case_facts(const Case& run) {
  std::string html;
  std::string facts;
  const auto count = [&](double value, std::string_view noun) {
    if (known(value)) append_item(facts, ", ", counted(value, noun));
  };
  const auto symbol = [&](std::string_view name, double value, int digits) {
    if (known(value))
      append_item(facts, ", ", fmt::format("{} = {}", name, html_number(value, digits)));
  };
  const auto finish = [&](std::string_view heading) {
    if (!facts.empty()) html += fmt::format("<li><b>{}</b> {}</li>", heading, facts);
    facts.clear();
  };
  facts = html_text(run.graph.type, 40);
  count(run.graph.nodes, "agent");
  count(run.graph.edges, "edge");
  if (known(run.graph.period))
    append_item(facts, ", ", "a period of " + format_count(run.graph.period));
  symbol(known(run.graph.period) ? "gap of its product"
         : run.graph.changes     ? "sampled, gap of the expected W<sup>T</sup>W"
                                 : "1−λ₂",
         run.graph.spectral_gap, 3);
  // An eigenvalue of zero comes out as rounding error.
  symbol("λ<sub>n</sub>", std::abs(run.graph.lambda_n) <= 1e-12 ? 0 : run.graph.lambda_n, 3);
  finish("Graph");
  facts = html_text(run.problem.type, 40);
  count(run.problem.dimension, "dimension");
  count(run.problem.samples, "sample");
  symbol("μ", run.problem.mu, 3);
  symbol("L", run.problem.smoothness, 3);
  symbol("σ²", run.problem.gradient_variance, 3);
  finish("Problem");
  if (run.exact) facts = "exact expectation";
  count(run.trials, "trial");
  if (run.has_clock()) {
    append_item(facts, ", ",
                html_time(run, run.seconds) + " in ticks of " + html_time(run, run.tick));
  } else {
    count(run.rounds, "round");
  }
  finish("Run");
  return "<ul class=\"facts\">" + html + "</ul>\n";
}

std::string write_page(const RunResults& results, const Looks& looks, const Gallery& gallery) {
  const std::string name = results.name.empty() ? "Results" : results.name;
  std::string html = fmt::format(
      R"(<!DOCTYPE html>
<html lang="en-GB"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{}</title>
<style>{}</style></head>
<body><header><p class="brand">edas report</p><h1>{}</h1>
)",
      escape(shorten(name, 120)), embedded_file("src/results/report/page.css"), html_text(name));
  if (!results.description.empty()) {
    html += "<p class=\"description\">" + html_text(results.description, 5000) + "</p>\n";
  }
  html += results.cases.size() == 1 ? case_facts(results.cases.front()) : sweep_facts(results);
  html += "</header>\n<main>" + findings_section(results, looks) + sweep_section(gallery.sweep);
  html += cases_section(results, gallery);
  html += recurrences_section(results) + experiment_section(indented_experiment(results));
  html += fmt::format(
      "</main>\n<footer>Run by edas {}. The numbers are in <a href=\"curves.csv\">"
      "curves.csv</a> and <a href=\"summary.json\">summary.json</a>.</footer>\n"
      "<script>{}</script></body></html>\n",
      html_text(results.version, 40), embedded_file("src/results/report/page.js"));
  return html;
}

}  // namespace edas::report
