#include "files/samples/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

bool names_label(const std::string& name) {
  constexpr std::array<std::string_view, 7> names{"label",   "labels",   "class",     "target",
                                                  "outcome", "response", "classlabel"};
  return std::ranges::count(names, loose_name(name)) > 0;
}

bool names_id(const std::string& name) {
  constexpr std::array<std::string_view, 6> names{"id", "index", "idx", "row", "rowid", "level0"};
  const std::string lower = lower_case(name);
  return std::ranges::count(names, loose_name(name)) > 0 || lower.starts_with("unnamed: ") ||
         lower.ends_with("_id") || lower.ends_with(" id") || lower.ends_with(".id") ||
         (name.size() > 2 && name[name.size() - 3] >= 'a' &&
          (name.ends_with("Id") || name.ends_with("ID")));
}

bool first_feature_counts_rows(const Dataset& data) {
  constexpr std::size_t fewest_rows = 5;  // below this it may be chance
  if (data.storage != Dataset::Storage::dense || data.rows() < fewest_rows || data.features < 2)
    return false;
  for (std::size_t row = 1; row < data.rows(); ++row) {
    if (data.values[row * data.features] != data.values[0] + static_cast<double>(row)) return false;
  }
  return true;
}

}  // namespace

Columns::Columns(std::size_t count, std::vector<std::string> names, bool holds_labels,
                 const DataSpec& spec, std::string source)
    : count_(count),
      names_(std::move(names)),
      source_(std::move(source)),
      label_chosen_(spec.label_column.has_value()) {
  for (const ColumnChoice& choice : spec.ignore_columns) ignore(find(choice, "ignore_columns"));
  if (!holds_labels) {
    if (!spec.label_column) return;
    throw InputError(
        "problem.data.label_column: the labels come from an array of their own. Remove the key.");
  }
  std::size_t label = count - 1;
  while (label > 0 && !is_feature(label)) --label;
  if (spec.label_column) label = find(*spec.label_column, "label_column");
  if (!is_feature(label)) {
    throw InputError(
        fmt::format("problem.data.ignore_columns: {} of {} holds the label. Take it off the list.",
                    describe(label), source_));
  }
  ignore(label);
  label_ = label;
}

bool Columns::is_feature(std::size_t column) const {
  return !std::binary_search(not_features_.begin(), not_features_.end(), column);
}

void Columns::ignore(std::size_t column) {
  if (!is_feature(column)) return;
  not_features_.insert(std::lower_bound(not_features_.begin(), not_features_.end(), column),
                       column);
}

std::size_t Columns::find(const ColumnChoice& choice, std::string_view key) const {
  const auto refuse = [&](const std::string& problem) {
    return InputError(fmt::format("problem.data.{}: {} {}", key, source_, problem));
  };
  const auto columns = static_cast<std::int64_t>(count_);
  if (const auto* index = std::get_if<std::int64_t>(&choice)) {
    if (*index >= -columns && *index < columns) return *index < 0 ? *index + columns : *index;
    throw refuse(fmt::format("has no column of index {}. Use 0 to {}, or -1 for the last.", *index,
                             columns - 1));
  }
  const auto& name = std::get<std::string>(choice);
  if (names_.empty()) {
    throw refuse(
        fmt::format("has no header in which to find {}. Give an index from 0 or, for a text, set "
                    "problem.data.header to true.",
                    quote_cell(name)));
  }
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t c = 0; c < names_.size(); ++c) {
    if (names_[c] == name) exact.push_back(c);
    if (loose_name(names_[c]) == loose_name(name)) loose.push_back(c);
  }
  const std::vector<std::size_t>& found = exact.empty() ? loose : exact;
  if (found.size() == 1) return found[0];
  throw refuse(found.empty() ? fmt::format("has no column {}. Choose among {}.", quote_cell(name),
                                           quote_some(names_))
                             : fmt::format("has {} columns named {}. Give an index, such as {}.",
                                           found.size(), quote_cell(name), found[0]));
}

std::string Columns::describe(std::size_t column) const {
  const bool named = column < names_.size() && !names_[column].empty();
  return fmt::format("column {}{}", column + 1,
                     named ? " (" + quote_cell(names_[column]) + ")" : "");
}

void Columns::warn_of_odd_features(Dataset& data) const {
  const auto warn = [&](std::size_t column, std::string_view sign, std::string_view other_cure) {
    data.warnings.push_back(
        fmt::format("{}: {} {}, but is used as a feature. {}To leave it out, add {} to "
                    "problem.data.ignore_columns.",
                    source_, describe(column), sign, other_cure, column));
  };
  std::size_t first = 0;
  while (!is_feature(first)) ++first;
  const bool counts_rows = first_feature_counts_rows(data);
  if (counts_rows) warn(first, "counts the rows", "");

  // Beside an x, a y is a coordinate.
  const bool y_is_label = label_ && !label_chosen_ && !names_.empty() &&
                          !names_label(names_[*label_]) &&
                          std::ranges::count(names_, "x", loose_name) == 0;
  for (std::size_t column = 0; column < names_.size(); ++column) {
    if (!is_feature(column) || (counts_rows && column == first)) continue;
    if (names_label(names_[column]) || (y_is_label && loose_name(names_[column]) == "y")) {
      warn(column, "is named like a label",
           fmt::format("If it is the label, set problem.data.label_column to {}. ", column));
    } else if (names_id(names_[column])) {
      warn(column, "is named like an id", "");
    }
  }
}

}  // namespace edas
