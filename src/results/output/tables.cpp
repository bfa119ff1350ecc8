#include "results/output/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/support/terminal.hpp"
#include "parts/metrics/catalogue.hpp"
#include "results/output/summary.hpp"

namespace edas {
namespace {

using Row = std::vector<std::string>;

constexpr std::size_t most_notes = 8;

std::string with_uncertainty(double value, const std::optional<double>& se) {
  return se ? fmt::format("{:.3g} +- {:.2g}", value, *se) : fmt::format("{:.3g}", value);
}

/// The columns that some case has something for.
struct ResultColumns {
  bool errors = false;
  bool transients = false;
  bool tuned = false;
  std::vector<std::string> metrics{};

  explicit ResultColumns(const Study& study)
      : tuned(study.tuning != nullptr), metrics(study.metrics()) {
    for (const PreparedCase& item : study.cases) {
      errors |= item.problem->knows_optimum();
      transients |= item.problem->knows_optimum() && item.baseline;
    }
  }

  void add_headings(Row& row) const {
    if (tuned) row.emplace_back("tuned");
    if (errors) row.insert(row.end(), {"final error", "std. error"});
    row.insert(row.end(), metrics.begin(), metrics.end());
    if (errors) row.emplace_back("trend");
    if (transients) row.insert(row.end(), {"transient time", "95% interval"});
  }
};

std::string tuned_cell(const AlgorithmSpec& algorithm, const Tuned& tuned) {
  if (algorithm.candidates.empty()) return "-";
  std::string cell;
  for (const TunedValue& value : algorithm.candidates[tuned.winner].values) {
    cell +=
        fmt::format("{}{}={}", cell.empty() ? "" : " ", value.key.substr(value.key.rfind('.') + 1),
                    abridged(parameter_text(value.json)));
  }
  return cell;
}

void add_final_cells(Row& row, const Curve& curve, const CaseSpec& spec,
                     const ResultColumns& columns) {
  const std::size_t first = row.size();
  const auto last = [&](const std::string& column) {
    return curve.diverged_round ? NAN : curve[column].back();
  };
  const auto spread = [&](const std::string& metric) {
    const Metric& known = metric_catalogue()[metric];
    return spec.exact || !known.standard_error ? NAN : last(known.error_column());
  };
  if (columns.errors) {
    row.push_back(std::isnan(last("error")) ? "-" : fmt::format("{:.3e}", last("error")));
    row.push_back(std::isnan(spread("error")) ? "-" : fmt::format("{:.1e}", spread("error")));
  }
  for (const std::string& metric : columns.metrics) {
    row.push_back(std::isnan(last(metric)) ? "-" : fmt::format("{:.5g}", last(metric)));
    if (!std::isnan(spread(metric))) row.back() += fmt::format(" +- {:.2g}", spread(metric));
  }
  if (!curve.diverged_round) return;
  row.resize(std::max(row.size(), first + 1));
  row[first] = fmt::format("diverged at {}", spec.time.moment(*curve.diverged_round));
}

void add_transient_cells(Row& row, const AlgorithmFindings& findings, const CaseSpec& spec) {
  const auto when = [&](Round round) {
    return spec.clock ? fmt::format("{:.4g} s", spec.time.shown_after(round))
                      : std::to_string(round);
  };
  const TransientTime& transient = findings.transient;
  row.push_back(transient.round ? when(*transient.round) : "not reached");
  if (spec.exact || !transient.low) return;
  row.push_back(transient.high
                    ? fmt::format("{} to {}", when(*transient.low), when(*transient.high))
                    : fmt::format("{} or later", when(*transient.low)));
}

/// Each text once for a case, after the algorithms that it is about. What a warning has said
/// already is left out.
std::string notes(const Study& study, const Findings& findings) {
  std::vector<std::string> lines;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const PreparedCase& item = study.cases[index];
    const CaseFindings& found = findings.cases[index];
    std::vector<std::string> texts;
    std::vector<std::string> labels;
    const auto add = [&](const std::string& label, const std::string& text) {
      const auto says_it = [&](const std::string& warning) { return warning.ends_with(text); };
      if (text.empty() || std::ranges::any_of(found.warnings, says_it)) return;
      const auto place = static_cast<std::size_t>(std::ranges::find(texts, text) - texts.begin());
      if (place < texts.size()) {
        labels[place] += ", " + label;
      } else {
        texts.push_back(text);
        labels.push_back(label);
      }
    };
    for (std::size_t algorithm = 0; algorithm < found.algorithms.size(); ++algorithm) {
      const AlgorithmFindings& one = found.algorithms[algorithm];
      const std::string label = printable(study.spec(index).algorithms[algorithm].label);
      add(label, one.advice);
      if (item.baseline && item.problem->knows_optimum() && one.transient_note != one.advice)
        add(label, one.transient_note);
    }
    const std::string place = study.cases.size() > 1 ? fmt::format(" in case {}", index) : "";
    for (std::size_t note = 0; note < texts.size(); ++note) {
      lines.push_back(fmt::format("  {}{}: {}\n", labels[note], place, texts[note]));
    }
  }
  std::string text = lines.empty() ? "" : "\nNotes:\n";
  for (std::size_t line = 0; line < std::min(lines.size(), most_notes); ++line) text += lines[line];
  if (lines.size() > most_notes) {
    text += fmt::format("  {} more are in summary.json.\n", lines.size() - most_notes);
  }
  return text;
}

std::string fits_table(const Experiment& experiment, const std::vector<SizeFit>& fits) {
  if (fits.empty()) return "";
  std::vector<Row> rows{{"algorithm", "sizes", "c", "a", "a in theory"}};
  for (const SizeFit& fit : fits) {
    const std::optional<double> theory = fit.theory_exponent;
    std::string fixed;
    for (const std::size_t key : fit.fixed_keys) {
      fixed +=
          fmt::format("{}={} ", experiment.swept_keys[key],
                      abridged(parameter_text(experiment.cases[fit.cases[0]].parameters[key])));
    }
    if (!fixed.empty() && rows[0].back() != "with") rows[0].emplace_back("with");
    rows.push_back({fit.label, std::to_string(fit.cases.size()),
                    with_uncertainty(fit.fit.constant, fit.fit.constant_se),
                    with_uncertainty(fit.fit.exponent, fit.fit.exponent_se),
                    theory ? fmt::format("{}", *theory) : "-", fixed});
  }
  return "\nTransient time fitted to c n / (1 - lambda_2)^a:\n" + aligned(rows);
}

std::string milestone_cell(const Milestone& milestone) {
  const auto plain = [](double seconds) {
    return seconds < 99.5 ? fmt::format("{:.2g}", seconds) : fmt::format("{:.0f}", seconds);
  };
  if (!milestone.earliest) return plain(milestone.seconds);
  return fmt::format("{} ({} {})", plain(milestone.seconds), plain(*milestone.earliest),
                     milestone.latest ? "to " + plain(*milestone.latest) : "or later");
}

/// The lowest few powers of ten that anyone reaches in a case, with a row for each algorithm.
std::string milestones_table(const CaseSpec& spec, const CaseFindings& findings,
                             const std::string& place) {
  constexpr int most_columns = 4;
  std::set<int> exponents;
  for (const AlgorithmFindings& algorithm : findings.algorithms) {
    for (const Milestone& milestone : algorithm.milestones) exponents.insert(milestone.exponent);
  }
  if (exponents.empty()) return "";
  // Evenly spaced from the lowest up, and then shown from the highest down.
  const int step = std::max(1, static_cast<int>(exponents.size() + 1) / most_columns);
  std::erase_if(exponents, [&, lowest = *exponents.begin()](int exponent) {
    return (exponent - lowest) % step != 0 || exponent - lowest >= most_columns * step;
  });
  std::vector<Row> rows{{"algorithm"}};
  for (const AlgorithmSpec& algorithm : spec.algorithms) rows.push_back({algorithm.label});
  for (auto exponent = exponents.rbegin(); exponent != exponents.rend(); ++exponent) {
    rows[0].push_back(fmt::format("1e{}", *exponent));
    for (std::size_t index = 0; index < spec.algorithms.size(); ++index) {
      const std::vector<Milestone>& milestones = findings.algorithms[index].milestones;
      const auto found = std::ranges::find(milestones, *exponent, &Milestone::exponent);
      rows[index + 1].push_back(found == milestones.end() ? "-" : milestone_cell(*found));
    }
  }
  return fmt::format("\nSeconds until the error stays below{}{}:\n{}", place,
                     spec.trials > 1 ? ", with 95% intervals" : "", aligned(rows));
}

std::string milestones_tables(const Study& study, const Findings& findings) {
  constexpr std::size_t most_cases = 6;
  if (study.cases.size() > most_cases) return "";
  std::string text;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    text += milestones_table(study.spec(index), findings.cases[index],
                             study.cases.size() > 1 ? fmt::format(", in case {}", index) : "");
  }
  return text;
}

}  // namespace

std::string results_table(const Study& study, const Findings& findings) {
  const Experiment& experiment = study.experiment;
  const bool swept = !experiment.swept_keys.empty();
  const ResultColumns columns(study);
  Row header = experiment.swept_keys;
  if (swept) header.insert(header.begin(), "case");
  header.emplace_back("algorithm");
  columns.add_headings(header);

  std::vector<Row> rows{header};
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    Row case_cells;
    if (swept) case_cells.push_back(std::to_string(index));
    for (const std::string& json : experiment.cases[index].parameters) {
      case_cells.push_back(abridged(parameter_text(json)));
    }
    const std::optional<std::size_t> baseline = study.cases[index].baseline;
    for (std::size_t algorithm = 0; algorithm < study.cases[index].algorithms.size(); ++algorithm) {
      Row& row = rows.emplace_back(case_cells);
      const CaseSpec& spec = study.spec(index);
      const AlgorithmFindings& found = findings.cases[index].algorithms[algorithm];
      row.push_back(spec.algorithms[algorithm].label);
      if (columns.tuned) row.push_back(tuned_cell(spec.algorithms[algorithm], found.tuned));
      add_final_cells(row, found.curve, spec, columns);
      if (!study.cases[index].problem->knows_optimum()) continue;
      row.emplace_back(name_of(found.trend));
      if (baseline && algorithm != *baseline) add_transient_cells(row, found, spec);
    }
  }
  return aligned(rows) + milestones_tables(study, findings) + notes(study, findings) +
         (!columns.errors      ? fmt::format("\n{}\n", no_optimum_note)
          : columns.transients ? ""
                               : "\nAdd \"sgd\" to algorithms to measure transient times.\n") +
         fits_table(experiment, findings.fits);
}

}  // namespace edas
