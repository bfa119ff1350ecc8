#include "files/samples/categories.hpp"

#include <fmt/format.h>

#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

/// Those with more texts than numbers, so that a slip among numbers is still refused.
std::vector<std::size_t> text_columns(RecordReader rows, const Columns& columns) {
  std::vector<std::ptrdiff_t> lead;
  for (Record row; rows.next(row);) {
    lead.resize(std::max(lead.size(), row.cells.size()));
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (!is_missing(row.cells[column])) lead[column] += is_value(row.cells[column]) ? -1 : 1;
    }
  }
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < lead.size(); ++column) {
    if (lead[column] > 0 && columns.is_feature(column)) found.push_back(column);
  }
  return found;
}

}  // namespace

OneHotColumns choose_one_hot(const std::vector<std::size_t>& of_text, const Columns& columns,
                             const DataSpec& spec) {
  OneHotColumns found;
  for (const std::size_t column : of_text) found[column];
  for (const ColumnChoice& choice : spec.one_hot_columns) {
    const std::size_t column = columns.find(choice, "one_hot");
    if (!columns.is_feature(column)) {
      throw InputError(
          fmt::format("problem.data.one_hot: {} of {} is not a feature. Take it off the list.",
                      columns.describe(column), columns.source()));
    }
    found[column];
  }
  return found;
}

void number_categories(OneHotColumns& one_hot) {
  for (auto& [column, categories] : one_hot) {
    std::size_t next = 0;
    for (auto& [name, place] : categories) place = next++;
  }
}

OneHotColumns find_categories(RecordReader rows, const Columns& columns, const DataSpec& spec) {
  OneHotColumns found = choose_one_hot(
      spec.one_hot_texts ? text_columns(rows, columns) : std::vector<std::size_t>(), columns, spec);
  for (Record row; !found.empty() && rows.next(row);) {
    for (auto& [column, categories] : found) {
      if (column < row.cells.size() && !is_missing_label(row.cells[column]))
        categories.emplace(row.cells[column], 0);
    }
  }
  number_categories(found);
  return found;
}

std::vector<FeatureOrigin> feature_origins(const Columns& columns, const OneHotColumns& one_hot) {
  std::vector<FeatureOrigin> origins;
  for (std::size_t column = 0; column < columns.count(); ++column) {
    if (!columns.is_feature(column)) continue;
    const auto found = one_hot.find(column);
    if (found == one_hot.end()) {
      origins.push_back({column, columns.name(column)});
      continue;
    }
    for (const auto& category : found->second)
      origins.push_back({column, columns.name(column), category.first});
  }
  return origins;
}

void note_categories(const std::string& column, const Categories& categories, std::size_t rows,
                     Dataset& data) {
  std::vector<std::string> names;
  std::map<std::string, std::string> first_like;
  for (const auto& [name, place] : categories) {
    names.push_back(name);
    const auto [first, is_new] = first_like.emplace(without_case_or_accents(name), name);
    if (is_new || names.size() > first_like.size() + 1) continue;  // one example is enough
    data.warnings.push_back(fmt::format(
        "{}: in {}, {} and {} look alike, but are different features. If they are one, spell "
        "them the same.",
        data.source, column, quote_cell(first->second), quote_cell(name)));
  }
  const bool unique = names.size() == rows;
  (unique ? data.warnings : data.notes)
      .push_back(fmt::format(
          "{}: {} became {}, for {}.{}", data.source, column,
          count_of(names.size(), "one-hot feature"), quote_some(names),
          unique ? " Each row has its own, so it may belong in problem.data.ignore_columns." : ""));
}

}  // namespace edas
