#include "parts/shards/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "base/support/philox.hpp"
#include "edas/error.hpp"
#include "edas/random.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

using Class = Labels::Class;

/// So few rows beside so many suggest a slip of the keyboard, not a class.
bool is_stray(const Class& label, std::size_t rows) {
  return !label.number && label.rows <= 2 && 20 * label.rows <= rows;
}

std::string describe(const Class& label) {
  return fmt::format(
      "{} ({}{})", label.number ? label.name : quote_cell(label.name), count_of(label.rows, "row"),
      !label.number && label.rows <= 2
          ? fmt::format(", {} line {}", label.rows == 1 ? "on" : "from", label.first_line)
          : "");
}

std::string describe(const std::vector<Class>& classes) {
  constexpr std::size_t most_shown = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(classes.size(), most_shown); ++i) {
    list += (i > 0 ? ", " : "") + describe(classes[i]);
  }
  if (classes.size() > most_shown) list += fmt::format(" and {} more", classes.size() - most_shown);
  return list;
}

std::string bare_name(std::string_view name) {
  return lower_case(name.substr(0, name.find_last_not_of(".;,") + 1));
}

std::size_t find_class(const std::vector<Class>& classes, const std::string& name,
                       const Dataset& data) {
  const std::optional<double> number = parse_number(name);
  const auto found = std::find_if(classes.begin(), classes.end(), [&](const Class& candidate) {
    return number ? candidate.number == number : candidate.name == name;
  });
  if (found != classes.end()) return found - classes.begin();
  throw InputError(
      fmt::format("problem.data.classes: no row of {} has the label {}. Choose among {}.",
                  data.source, quote_cell(name), describe(classes)));
}

[[noreturn]] void refuse_labels(const std::vector<Class>& classes, const Dataset& data,
                                bool regression) {
  std::size_t numbers = 0;
  const Class* first_text = nullptr;
  for (const Class& label : classes) {
    if (label.number) numbers += label.rows;
    if (!label.number && (first_text == nullptr || label.first_line < first_text->first_line)) {
      first_text = &label;
    }
  }
  if (first_text != nullptr && 2 * numbers > data.rows()) {
    throw InputError(fmt::format(
        "{}, line {}: the label column has {} among numbers. Correct it or, if it is a class, "
        "choose two with problem.data.classes.",
        data.source, first_text->first_line, quote_cell(first_text->name)));
  }
  if (classes.size() == 1) {
    throw InputError(
        fmt::format("{}: every row has the label {}, but {} needed. Check the file and "
                    "problem.data.label_column.",
                    data.source, describe(classes[0]),
                    regression ? "numbers or two classes are" : "two classes are"));
  }
  throw InputError(fmt::format(
      "problem.data.classes: {} has {} labels: {}. Name the +1 class and then the -1 class in this "
      "key, or check problem.data.label_column.",
      data.source, classes.size(), describe(classes)));
}

void report_left_out(std::vector<Class> classes, const Dataset& data, Selection& selection) {
  std::erase_if(classes, [&](const Class& label) {
    return std::ranges::count(selection.classes, label.name, &Class::name) > 0;
  });
  if (classes.empty()) return;
  selection.notes.push_back(fmt::format("Left out {} of other classes: {}.",
                                        count_of(data.rows() - selection.rows.size(), "row"),
                                        describe(classes)));
  std::erase_if(classes, [&](const Class& label) {
    const auto alike = [&](const Class& kept) {
      return bare_name(kept.name) == bare_name(label.name);
    };
    return std::ranges::none_of(selection.classes, alike) &&
           !is_stray(label, selection.rows.size());
  });
  if (classes.empty()) return;
  selection.warnings.push_back(fmt::format(
      "{}: left out as other classes, but possibly misspelt: {}.", data.source, describe(classes)));
}

Selection select_numbers(const Dataset& data) {
  Selection selection{std::vector<std::size_t>(data.rows()), data.labels.numbers()};
  std::iota(selection.rows.begin(), selection.rows.end(), std::size_t{0});
  return selection;
}

Selection select_classes(const Dataset& data, std::vector<Class> classes, bool many) {
  Selection selection{.classes = std::move(classes)};
  for (std::size_t row = 0; row < data.rows(); ++row) {
    const auto found = std::ranges::find_if(
        selection.classes, [&](const Class& label) { return data.labels.belongs(row, label); });
    if (found == selection.classes.end()) continue;
    const auto index = static_cast<double>(found - selection.classes.begin());
    selection.rows.push_back(row);
    selection.targets.push_back(many ? index : 1 - 2 * index);
  }
  return selection;
}

std::vector<Class> named_classes(const std::vector<Class>& classes, const Dataset& data,
                                 const std::vector<std::string>& names) {
  std::vector<Class> chosen;
  for (const std::string& name : names) {
    const Class& label = classes[find_class(classes, name, data)];
    if (std::ranges::count(chosen, label.name, &Class::name) > 0) {
      throw InputError(
          fmt::format("problem.data.classes: it names {} twice. Give two different labels, or more "
                      "for softmax and mlp.",
                      quote_cell(name)));
    }
    chosen.push_back(label);
  }
  return chosen;
}

std::vector<Class> two_classes(const std::vector<Class>& classes, const Dataset& data,
                               bool regression) {
  if (classes.size() != 2 || (regression && classes[0].number))
    refuse_labels(classes, data, regression);
  const bool first_is_greater = classes[0].number && !classes[1].number &&
                                lower_case(classes[0].name) > lower_case(classes[1].name);
  return first_is_greater ? classes : std::vector{classes[1], classes[0]};
}

/// Every label becomes a class, so a wrong column or a slip would pass unseen.
void require_plausible_classes(const std::vector<Class>& classes, const Dataset& data) {
  constexpr std::size_t few_classes = 20;
  constexpr std::size_t most_classes = 10'000;
  if (classes.size() == 1) refuse_labels(classes, data, false);
  if (classes.size() <= std::clamp(data.rows() / 2, few_classes, most_classes)) return;
  throw InputError(
      fmt::format("{}: its {} have {} different labels, which are too many to be classes. Check "
                  "problem.data.label_column, or use least_squares.",
                  data.source, count_of(data.rows(), "row"), classes.size()));
}

void warn_of_odd_classes(const Dataset& data, Selection& selection) {
  std::set<std::string> seen;
  std::vector<Class> odd;
  for (const Class& label : selection.classes) {
    if (!seen.insert(bare_name(label.name)).second || is_stray(label, data.rows()))
      odd.push_back(label);
  }
  if (odd.empty()) return;
  selection.warnings.push_back(fmt::format(
      "{}: taken as classes of their own, but possibly misspelt: {}.", data.source, describe(odd)));
}

}  // namespace

Selection select_rows(const Dataset& data, const ProblemSpec& problem) {
  const std::vector<std::string>& names = problem.data.classes;
  if (problem.regression && names.empty() && data.labels.all_numbers()) {
    Selection selection = select_numbers(data);
    selection.notes.emplace_back("The labels are the targets.");
    return selection;
  }
  const std::vector<Class> classes = data.labels.classes();
  const bool many = problem.many_classes;
  if (many && names.empty()) require_plausible_classes(classes, data);
  Selection selection = select_classes(data,
                                       !names.empty() ? named_classes(classes, data, names)
                                       : many         ? classes
                                              : two_classes(classes, data, problem.regression),
                                       many);
  const std::vector<Class>& chosen = selection.classes;
  selection.notes.push_back(
      many ? fmt::format("The {} classes are, in order, {}.", chosen.size(), describe(chosen))
           : fmt::format("The +1 class is {}{}, and the -1 class is {}.", describe(chosen[0]),
                         names.empty() ? ", as the greater label" : "", describe(chosen[1])));
  if (many && names.empty()) warn_of_odd_classes(data, selection);
  report_left_out(classes, data, selection);
  return selection;
}

Selection select_test_rows(const Dataset& test, const Selection& training,
                           const ProblemSpec& problem) {
  if (training.classes.empty() && test.labels.all_numbers()) return select_numbers(test);
  Selection selection = select_classes(test, training.classes, problem.many_classes);
  const bool chosen = !problem.data.classes.empty();
  if (selection.rows.empty() || (!chosen && selection.rows.size() < test.rows())) {
    throw InputError(fmt::format(
        "problem.test: {} has the labels {}, but the training samples have {}. Label both files "
        "alike, or name the classes to keep in problem.data.classes.",
        test.source, describe(test.labels.classes()),
        training.classes.empty() ? "numbers" : describe(training.classes)));
  }
  report_left_out(test.labels.classes(), test, selection);
  return selection;
}

Selection hold_out(Selection& selection, double share, std::uint64_t seed) {
  const std::size_t rows = selection.rows.size();
  auto wanted = static_cast<std::size_t>(std::llround(share * static_cast<double>(rows)));
  if (wanted == 0 || wanted == rows) {
    throw InputError(
        fmt::format("problem.test.fraction: {} of {} leaves none to {} on. Use a {} one.", share,
                    count_of(rows, "sample"), wanted == 0 ? "test" : "train",
                    wanted == 0 ? "larger" : "smaller"));
  }
  const std::vector<std::size_t> all_rows = std::exchange(selection.rows, {});
  const std::vector<double> all_targets = std::exchange(selection.targets, {});
  Selection held{.classes = selection.classes};
  Random random(seed, purpose::test_split);
  for (std::size_t index = 0; index < rows; ++index) {
    const bool is_held = random.below(rows - index) < wanted;
    wanted -= is_held ? 1 : 0;
    (is_held ? held : selection).rows.push_back(all_rows[index]);
    (is_held ? held : selection).targets.push_back(all_targets[index]);
  }
  return held;
}

}  // namespace edas
