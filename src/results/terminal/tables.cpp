#include "results/terminal/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/support/terminal.hpp"

namespace edas {
namespace {

using Row = std::vector<std::string>;

constexpr std::size_t most_notes = 8;

std::string with_uncertainty(const Mean& mean, int digits) {
  return fmt::format("{:.{}g}", mean.value, digits) +
         (std::isnan(mean.standard_error) ? "" : fmt::format(" +- {:.2g}", mean.standard_error));
}

/// The columns that some case has something for.
struct ResultColumns {
  bool errors;
  bool transients;
  bool tuned;
  std::vector<const Metric*> metrics;  ///< on request

  explicit ResultColumns(const RunResults& results)
      : errors(std::ranges::any_of(results.cases, &Case::knows_optimum)),
        transients(std::ranges::any_of(results.cases, &Case::has_baseline)),
        tuned(results.cases.front().tuned_by != nullptr),
        metrics(results.final_metrics()) {
    if (errors) metrics.erase(metrics.begin());
  }

  void add_headings(Row& row) const {
    if (tuned) row.emplace_back("tuned");
    if (errors) row.insert(row.end(), {"final error", "std. error"});
    for (const Metric* metric : metrics) row.push_back(metric->name);
    if (errors) row.emplace_back("trend");
    if (transients) row.insert(row.end(), {"transient time", "95% interval"});
  }
};

std::string tuned_cell(const Outcome& outcome) {
  std::string cell;
  for (const Parameter& value : outcome.tuned)
    append_item(cell, " ",
                value.key.substr(value.key.rfind('.') + 1) + '=' + abridged(value.plain()));
  return cell.empty() ? "-" : cell;
}

void add_final_cells(Row& row, const Outcome& outcome, const Case& run,
                     const ResultColumns& columns) {
  const std::size_t first = row.size();
  const auto final = [&](const std::string& metric) {
    return run.exact ? Mean{outcome.final(metric).value} : outcome.final(metric);
  };
  if (columns.errors) {
    const auto [error, spread] = final("error");
    row.push_back(std::isnan(error) ? "-" : fmt::format("{:.3e}", error));
    row.push_back(std::isnan(spread) ? "-" : fmt::format("{:.1e}", spread));
  }
  for (const Metric* metric : columns.metrics) {
    const Mean mean = final(metric->name);
    row.push_back(std::isnan(mean.value) ? "-" : with_uncertainty(mean, 5));
  }
  if (!outcome.diverged()) return;
  row.resize(std::max(row.size(), first + 1));
  row[first] = "diverged at " + run.moment(outcome.diverged_time);
}

void add_transient_cells(Row& row, const Outcome& outcome, const Case& run) {
  const auto when = [&](double time) {
    return run.has_clock() ? fmt::format("{:.4g} s", time) : fmt::format("{:.0f}", time);
  };
  const auto [time, low, high] = outcome.transient_time;
  row.push_back(known(time) ? when(time) : "not reached");
  if (run.exact || !known(low)) return;
  row.push_back(when(low) + (known(high) ? " to " + when(high) : " or later"));
}

std::string notes(const RunResults& results) {
  std::vector<std::string> lines;
  for (std::size_t index = 0; const Case& run : results.cases) {
    const std::string place = results.cases.size() > 1 ? fmt::format(" in case {}", index++) : "";
    for (const auto& [text, owners] : run.remarks(run.has_baseline())) {
      std::string labels;
      for (const std::size_t owner : owners)
        append_item(labels, ", ", printable(run.outcomes[owner].label));
      lines.push_back(fmt::format("  {}{}: {}\n", labels, place, text));
    }
  }
  std::string text = lines.empty() ? "" : "\nNotes:\n";
  for (std::size_t line = 0; line < std::min(lines.size(), most_notes); ++line) text += lines[line];
  if (lines.size() > most_notes) {
    text += fmt::format("  {} more are in summary.json.\n", lines.size() - most_notes);
  }
  return text;
}

std::string fits_table(const std::vector<SizeFit>& fits) {
  if (fits.empty()) return "";
  std::vector<Row> rows{{"algorithm", "sizes", "c", "a", "a in theory"}};
  for (const SizeFit& fit : fits) {
    std::string fixed;
    for (const Parameter& parameter : fit.parameters)
      fixed += fmt::format("{}={} ", parameter.key, abridged(parameter.plain()));
    if (!fixed.empty() && rows[0].back() != "with") rows[0].emplace_back("with");
    rows.push_back({fit.label, std::to_string(fit.cases.size()), with_uncertainty(fit.constant, 3),
                    with_uncertainty(fit.exponent, 3),
                    known(fit.theory_exponent) ? fmt::format("{}", fit.theory_exponent) : "-",
                    fixed});
  }
  return "\nTransient time fitted to c n / (1 - lambda_2)^a:\n" + aligned(rows);
}

std::string milestone_cell(const Outcome& outcome, int exponent) {
  const auto plain = [](double seconds) {
    return seconds < 99.5 ? fmt::format("{:.2g}", seconds) : fmt::format("{:.0f}", seconds);
  };
  if (!outcome.milestones.contains(exponent)) return "-";
  const auto [seconds, low, high] = outcome.milestones.at(exponent);
  if (!known(low)) return plain(seconds);
  return fmt::format("{} ({} {})", plain(seconds), plain(low),
                     known(high) ? "to " + plain(high) : "or later");
}

/// The lowest few powers of ten that anyone reaches in a case, with a row for each algorithm.
std::string milestones_table(const Case& run, const std::string& place) {
  constexpr int most_columns = 4;
  std::set<int, std::greater<>> exponents = run.milestones_reached();
  if (exponents.empty()) return "";
  // Evenly spaced from the lowest up.
  const int step = std::max(1, static_cast<int>(exponents.size() + 1) / most_columns);
  std::erase_if(exponents, [&, lowest = *exponents.rbegin()](int exponent) {
    return (exponent - lowest) % step != 0 || exponent - lowest >= most_columns * step;
  });
  std::vector<Row> rows{{"algorithm"}};
  for (const int exponent : exponents) rows[0].push_back(fmt::format("1e{}", exponent));
  for (const Outcome& outcome : run.outcomes) {
    Row& row = rows.emplace_back(Row{outcome.label});
    for (const int exponent : exponents) row.push_back(milestone_cell(outcome, exponent));
  }
  return fmt::format("\nSeconds until the error stays below{}{}:\n{}", place,
                     run.trials > 1 ? ", with 95% intervals" : "", aligned(rows));
}

std::string milestones_tables(const std::vector<Case>& cases) {
  constexpr std::size_t most_cases = 6;
  if (cases.size() > most_cases) return "";
  std::string text;
  for (std::size_t index = 0; const Case& run : cases)
    text += milestones_table(run, cases.size() > 1 ? fmt::format(", in case {}", index++) : "");
  return text;
}

std::string list_cases(const std::vector<std::size_t>& cases) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < cases.size(); first = ++last) {
    while (last + 1 < cases.size() && cases[last + 1] == cases[last] + 1) ++last;
    append_item(text, ", ", std::to_string(cases[first]));
    if (last > first) text += fmt::format("-{}", cases[last]);
  }
  return text;
}

}  // namespace

std::string results_table(const RunResults& results) {
  const ResultColumns columns(results);
  std::vector<Row> rows(1);
  for (const Parameter& parameter : results.cases.front().parameters)
    rows[0].push_back(parameter.key);
  const bool swept = !rows[0].empty();
  if (swept) rows[0].insert(rows[0].begin(), "case");
  rows[0].emplace_back("algorithm");
  columns.add_headings(rows[0]);

  for (std::size_t index = 0; const Case& run : results.cases) {
    Row case_cells;
    if (swept) case_cells.push_back(std::to_string(index++));
    for (const Parameter& parameter : run.parameters)
      case_cells.push_back(abridged(parameter.plain()));
    for (const Outcome& outcome : run.outcomes) {
      Row& row = rows.emplace_back(case_cells);
      row.push_back(outcome.label);
      if (columns.tuned) row.push_back(tuned_cell(outcome));
      add_final_cells(row, outcome, run, columns);
      if (!run.knows_optimum()) continue;
      row.emplace_back(name_of(outcome.trend));
      if (run.has_baseline() && !outcome.baseline) add_transient_cells(row, outcome, run);
    }
  }
  return aligned(rows) + milestones_tables(results.cases) + notes(results) +
         (!columns.errors      ? fmt::format("\n{}\n", no_optimum_note)
          : columns.transients ? ""
                               : "\nAdd \"sgd\" to algorithms to measure transient times.\n") +
         fits_table(results.fits);
}

std::vector<std::string> place_warnings(const SharedTexts& warnings, const Experiment& experiment) {
  std::vector<std::string> placed;
  for (const auto& [text, cases] : warnings) {
    placed.push_back(cases.size() == experiment.cases.size() ? text
                     : cases.size() == 1 ? case_name(experiment, cases.front()) + ": " + text
                                         : "cases " + list_cases(cases) + ": " + text);
  }
  return placed;
}

}  // namespace edas
