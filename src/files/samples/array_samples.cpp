// Samples from an array: one for each value of its first index, or else of its last.
#include <fmt/format.h>

#include <algorithm>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/samples/columns.hpp"
#include "files/samples/label_array.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Bytes are pixels in a stack of images, and in IDX, which alone gives bytes a byte order. In
/// another matrix they may be counts or flags.
bool holds_pixels(const Array& samples) {
  return !samples.sparse && samples.type.kind == 'u' && samples.type.size == 1 &&
         (samples.shape.size() > 2 || samples.type.big_endian);
}

void take_pixels(Array& samples, const LabelArray& labels, MissingRows& missing, Dataset& data) {
  for (std::size_t row = 0; row < samples.rows(); ++row) {
    if (!labels.add(row, data, missing) || data.rows() == row + 1) continue;
    // The image moves down, over those that were dropped.
    std::copy_n(&samples.bytes[row * data.features], data.features,
                &samples.bytes[(data.rows() - 1) * data.features]);
  }
  samples.bytes.resize(data.rows() * data.features);
  data.pixels = std::move(samples.bytes);
}

void take_numbers(const Array& samples, const LabelArray* labels, const Columns& columns,
                  MissingRows& missing, Dataset& data) {
  const std::size_t values =
      samples.sparse ? samples.entries.size() : samples.rows() * data.features;
  require_memory(16 * static_cast<double>(values + 2 * samples.rows()),
                 data.source + ": reading the samples", "Use a smaller file.");
  data.values.reserve(values);
  if (samples.sparse) data.first_entry = {0};
  const std::vector<std::size_t>& left_out = columns.not_features();
  for (std::size_t row = 0; row < samples.rows(); ++row) {
    const std::size_t start = data.values.size();
    bool complete = true;
    double label = 0;
    samples.for_each_in_row(row, [&](std::size_t column, double value) {
      if (column == columns.label()) label = value;
      const auto next_out = std::lower_bound(left_out.begin(), left_out.end(), column);
      if (!complete || (next_out != left_out.end() && *next_out == column)) return;
      complete = missing.is_present(value, row, data);
      data.values.push_back(value);
      if (samples.sparse)
        data.column.push_back(static_cast<std::uint32_t>(column - (next_out - left_out.begin())));
    });
    complete = complete && (labels != nullptr ? labels->add(row, data, missing)
                                              : missing.is_present(label, row, data));
    if (complete && labels == nullptr) data.labels.add_number(label);
    if (!complete) data.values.resize(start);
    if (samples.sparse) data.column.resize(data.values.size());
    if (samples.sparse && complete) data.first_entry.push_back(data.values.size());
  }
}

/// MATLAB's users often have a sample in each column. The number of labels shows it.
void turn_samples_to_rows(Array& samples, const LabelArray& labels, Dataset& data) {
  if (samples.shape.size() > 1 && samples.shape.back() == labels.size()) {
    if (samples.rows() != labels.size()) {
      samples.transpose();
      data.notes.push_back(data.source +
                           ": the samples are its columns, as the number of labels shows.");
    } else if (samples.shape.size() == 2) {
      data.warnings.push_back(data.source +
                              " is square, and its rows were taken for the samples. If its columns "
                              "are, save it transposed.");
    }
  }
  labels.require_size(samples.rows(), data.source);
}

}  // namespace

Dataset dataset_of_array(Array samples, const LabelArray* labels, const DataSpec& spec) {
  Dataset data{.source = samples.source()};
  if (samples.type.is_text())
    samples.fail("it holds texts. Save the samples as numbers, or as CSV.");
  if (samples.shape.size() < 2 && spec.array.empty()) {
    samples.fail(
        "it has one dimension, like a label file. Give the samples as the rows of a matrix "
        "here, and the labels as problem.data.labels.");
  }
  if (labels == nullptr && (samples.shape.size() != 2 || samples.columns() < 2)) {
    samples.fail(
        fmt::format("the array of {} has no column of labels. Name them with problem.data.labels.",
                    samples.describe_shape()));
  }
  if (!spec.one_hot_columns.empty())
    refuse_column_keys({.path = spec.path, .one_hot_columns = spec.one_hot_columns}, "an array");
  if (labels != nullptr) turn_samples_to_rows(samples, *labels, data);

  const bool pixels = labels != nullptr && holds_pixels(samples);
  if (pixels) refuse_column_keys(spec, "a stack of images");
  const Columns columns(samples.columns(), {}, labels == nullptr, spec, data.source);
  data.features = samples.columns() - columns.not_features().size();
  if (data.features == 0) samples.fail("no feature is left. Shorten problem.data.ignore_columns.");
  data.storage = pixels           ? Dataset::Storage::pixels
                 : samples.sparse ? Dataset::Storage::sparse
                                  : Dataset::Storage::dense;
  MissingRows missing(spec.drop_missing);
  if (pixels) {
    take_pixels(samples, *labels, missing, data);
  } else {
    take_numbers(samples, labels, columns, missing, data);
  }
  missing.finish(data);

  data.notes.push_back(
      fmt::format("{}: {} of {}; the labels are {}.", data.source, count_of(data.rows(), "sample"),
                  count_of(data.features, pixels ? "pixel" : "feature"),
                  labels != nullptr ? "from " + labels->source()
                                    : columns.describe(columns.label().value_or(0))));
  if (labels == nullptr && !spec.label_column) {
    data.warnings.push_back(
        data.source +
        ": its last column was taken for the labels. Confirm that with problem.data.label_column, "
        "or name their file with problem.data.labels.");
  }
  columns.warn_of_odd_features(data);
  return data;
}

}  // namespace edas
