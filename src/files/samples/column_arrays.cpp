// A table that is stored as one named array for each column, as a data frame is.
#include <fmt/format.h>

#include <algorithm>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/samples/categories.hpp"
#include "files/samples/label_array.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

std::vector<std::string> names_of_arrays(const std::vector<Array>& arrays) {
  std::vector<std::string> names;
  names.reserve(arrays.size());
  for (const Array& array : arrays) names.push_back(array.name);
  return names;
}

std::string category_at(const Array& column, std::size_t row) {
  if (column.type.is_text()) return column.text(row);
  return std::isnan(column.number(row)) ? "" : fmt::format("{}", column.number(row));
}

OneHotColumns categories_of(const std::vector<Array>& arrays, const Columns& columns,
                            const DataSpec& spec) {
  std::vector<std::size_t> of_text;
  for (std::size_t column = 0; column < arrays.size(); ++column) {
    if (columns.is_feature(column) && arrays[column].type.is_text()) of_text.push_back(column);
  }
  OneHotColumns one_hot =
      choose_one_hot(spec.one_hot_texts ? of_text : std::vector<std::size_t>(), columns, spec);
  for (const std::size_t column : of_text) {
    if (one_hot.contains(column)) continue;
    throw InputError(
        fmt::format("{}: {} holds text. Convert it to numbers, or name it in problem.data.one_hot, "
                    "problem.data.label_column or problem.data.ignore_columns.",
                    columns.source(), columns.describe(column)));
  }
  for (auto& [column, categories] : one_hot) {
    for (std::size_t row = 0; row < arrays[column].rows(); ++row) {
      if (std::string name = category_at(arrays[column], row); !is_missing_label(name))
        categories.emplace(std::move(name), 0);
    }
  }
  number_categories(one_hot);
  return one_hot;
}

/// False when a value is missing, and the row is dropped.
bool add_features(const std::vector<Array>& arrays, std::size_t row, const Columns& columns,
                  const OneHotColumns& one_hot, MissingRows& missing, Dataset& data) {
  for (std::size_t column = 0; column < arrays.size(); ++column) {
    if (!columns.is_feature(column)) continue;
    const auto place = [&] {
      return fmt::format("sample {}, {}", row + 1, columns.describe(column));
    };
    const auto hot = one_hot.find(column);
    if (hot == one_hot.end()) {
      const double value = data.values.emplace_back(arrays[column].number(row));
      if (!std::isfinite(value)) return missing.refuse_or_drop(value, place(), data);
      continue;
    }
    const std::string name = category_at(arrays[column], row);
    const auto found = hot->second.find(name);
    if (found == hot->second.end()) {
      missing.found(data, place(), name);
      return false;
    }
    for (std::size_t j = 0; j < hot->second.size(); ++j)
      data.values.push_back(j == found->second ? 1 : 0);
  }
  return true;
}

}  // namespace

bool are_columns(const std::vector<Array>& arrays) {
  return std::ranges::all_of(arrays, [&](const Array& array) {
    return array.fault.empty() && !array.name.empty() && array.shape.size() == 1 &&
           array.shape == arrays.front().shape;
  });
}

Dataset dataset_of_columns(const std::vector<Array>& arrays, const LabelArray* labels,
                           const DataSpec& spec) {
  Dataset data{.source = arrays.front().file};
  const std::size_t rows = arrays.front().rows();
  const Columns columns(arrays.size(), names_of_arrays(arrays), labels == nullptr, spec,
                        data.source);
  const OneHotColumns one_hot = categories_of(arrays, columns, spec);
  data.origins = feature_origins(columns, one_hot);
  data.features = data.origins.size();
  if (data.features == 0) {
    throw InputError(data.source +
                     ": the table has no feature beside the label. Add a column, or shorten "
                     "problem.data.ignore_columns.");
  }
  require_memory(
      sizeof(double) * static_cast<double>(rows) * static_cast<double>(data.features + 2),
      data.source + ": reading the samples", "Use a smaller table.");
  data.values.reserve(rows * data.features);

  const std::size_t label = columns.label().value_or(0);
  const LabelArray targets = labels != nullptr ? *labels : LabelArray(arrays[label]);
  targets.require_size(rows, data.source);
  MissingRows missing(spec.drop_missing);
  for (std::size_t row = 0; row < rows; ++row) {
    if (add_features(arrays, row, columns, one_hot, missing, data)) targets.add(row, data, missing);
    data.values.resize(data.rows() * data.features);
  }
  missing.finish(data);

  data.notes.push_back(
      fmt::format("{}: a table with {} of {}; the label is {}.", data.source,
                  count_of(data.rows(), "row"), count_of(data.features, "feature"),
                  labels != nullptr ? "from " + labels->source() : columns.describe(label)));
  for (const auto& [column, categories] : one_hot)
    note_categories(columns.describe(column), categories, rows, data);
  columns.warn_of_odd_features(data);
  return data;
}

}  // namespace edas
