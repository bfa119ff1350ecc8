#include "files/samples/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/arrays/array_file.hpp"
#include "files/samples/label_array.hpp"
#include "files/text/cells.hpp"
#include "files/text/records.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

constexpr std::string_view array_key = "problem.data.array";
constexpr std::string_view label_array_key = "problem.data.label_array";

/// Formats of text that would otherwise be refused as a broken table.
void refuse_other_text(std::string_view text, const std::string& source) {
  const std::string opening =
      lower_case(text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()), 200));
  const std::size_t second = std::min(opening.find_first_not_of(" \t\n", 1), opening.size());
  const bool json = opening.starts_with('{') || opening.starts_with('[');
  std::string_view format;
  if (json && opening.substr(second).find_first_of("\"{[") == 0) {
    format = text.find("\"user_data\"") != text.npos ? "LEAF's JSON" : "JSON";
  } else if (opening.starts_with("%%matrixmarket")) {
    format = "Matrix Market";
  } else if (opening.starts_with("<?xml") || opening.starts_with("<table")) {
    format = "XML or HTML";
  }
  if (format.empty()) return;
  throw InputError(
      fmt::format("{}: the file is {}, from which edas reads no samples. Save them as CSV, or as "
                  "numpy.savez(FILE, X=X, y=y) does.",
                  source, format));
}

Dataset parse_text(std::string bytes, const LabelArray* labels, DataSpec spec) {
  const std::string source = spec.path.string();
  refuse_array_name(spec.array, array_key, source);
  std::vector<std::string> decoding;
  std::string text = decode_text(std::move(bytes), source, spec.text.encoding, &decoding);
  refuse_other_text(text, source);
  const bool arff = is_arff(text);
  if (arff) {
    text = arff_as_csv(text, source);
    spec.text = {.separator = "comma", .header = true};
  }

  RecordReader reader(text, source, ' ');
  if (arff || !is_libsvm(reader))
    reader = RecordReader(text, source, choose_separator(text, spec.text.separator));
  const bool libsvm = !arff && is_libsvm(reader);
  if (libsvm) refuse_column_keys(spec, "in LIBSVM format");
  if (libsvm && labels != nullptr) {
    throw InputError(fmt::format(
        "problem.data.labels: {} is in LIBSVM format, and has its own. Remove the key.", source));
  }
  Dataset data = libsvm ? parse_libsvm(reader, spec) : parse_table(reader, labels, spec);

  data.warnings.insert(data.warnings.begin(), decoding.begin(), decoding.end());
  if (arff)
    data.notes.insert(data.notes.begin(), source + ": ARFF, with its attributes as the header.");
  if (reader.comment_lines() > 0) {
    data.notes.push_back(fmt::format("{}: passed over {}, the first on line {}.", source,
                                     count_of(reader.comment_lines(), "comment"),
                                     reader.first_comment_line()));
  }
  return data;
}

Arrays label_file(std::string bytes, const DataSpec& spec) {
  const ArrayFormat* format = array_format_of(bytes);
  if (format != nullptr) return format->parse(std::move(bytes), spec.labels.string());
  throw InputError(
      fmt::format("problem.data.labels: {} is not an IDX, .npy, .npz or .mat file. Save the labels "
                  "as one, or put them in a column of the table and remove this key.",
                  spec.labels.string()));
}

/// `apart` is empty unless the labels have a file of their own.
Dataset dataset_of_arrays(Arrays& arrays, Arrays& apart, const DataSpec& spec) {
  if (spec.array.empty() && are_columns(arrays) && (!apart.empty() || spec.label_array.empty())) {
    if (apart.empty()) return dataset_of_columns(arrays, nullptr, spec);
    const LabelArray labels(
        choose_array(apart, spec.label_array, label_array_key, LabelArray::is_vector));
    return dataset_of_columns(arrays, &labels, spec);
  }
  Arrays& candidates = apart.empty() ? arrays : apart;
  const auto may_label = [&](const Array& labels, const Array& samples) {
    return &labels != &samples && (spec.label_array.empty() || labels.name == spec.label_array) &&
           LabelArray::could_label(labels, samples);
  };
  const auto is_table = [](const Array& array) {
    return array.has_numbers() && array.rows() > 1 && array.columns() > 1;
  };
  const auto has_labels = [&](const Array& samples) {
    return std::ranges::any_of(candidates,
                               [&](const Array& labels) { return may_label(labels, samples); });
  };
  const bool in_a_column =
      apart.empty() && spec.label_array.empty() && (arrays.size() == 1 || spec.label_column);
  Array& samples = choose_array(arrays, spec.array, array_key, [&](const Array& array) {
    return is_table(array) && (in_a_column || has_labels(array));
  });
  if (in_a_column) return dataset_of_array(std::move(samples), nullptr, spec);
  const LabelArray labels(
      choose_array(candidates, spec.label_array, label_array_key,
                   [&](const Array& array) { return may_label(array, samples); }));
  if (apart.empty() && spec.label_array == samples.name) {
    throw InputError(fmt::format("{}: {} holds the samples. Name another array.", label_array_key,
                                 samples.source()));
  }
  return dataset_of_array(std::move(samples), &labels, spec);
}

/// The samples are in `text` or in `arrays`.
struct Contents {
  std::string text{};
  Arrays arrays{};
  Arrays apart{};
};

Dataset dataset_of(Contents contents, const DataSpec& spec) {
  auto& [text, arrays, apart] = contents;
  try {
    if (!arrays.empty()) return dataset_of_arrays(arrays, apart, spec);
    if (apart.empty()) {
      refuse_array_name(spec.label_array, label_array_key, spec.path.string());
      return parse_text(std::move(text), nullptr, spec);
    }
    const LabelArray labels(
        choose_array(apart, spec.label_array, label_array_key, LabelArray::is_vector));
    return parse_text(std::move(text), &labels, spec);
  } catch (const ArrayQuestion& question) {
    // Nothing is moved out of the contents until the arrays have been chosen.
    question.ask_again([&](const std::string& name) {
      DataSpec answered = spec;
      (question.key() == array_key ? answered.array : answered.label_array) = name;
      dataset_of(contents, answered);
    });
  }
}

}  // namespace

void refuse_column_keys(const DataSpec& spec, std::string_view format) {
  const char* key = spec.label_column               ? "label_column"
                    : !spec.ignore_columns.empty()  ? "ignore_columns"
                    : !spec.one_hot_columns.empty() ? "one_hot"
                                                    : nullptr;
  if (key == nullptr) return;
  throw InputError(fmt::format("problem.data.{}: applies to tables, but {} is {}. Remove the key.",
                               key, spec.path.string(), format));
}

Dataset parse_dataset(std::string bytes, std::string label_bytes, const DataSpec& spec) {
  const std::string source = spec.path.string();
  if (is_idx(bytes) && spec.labels.empty()) {
    throw InputError(
        fmt::format("problem.data.labels: {} is an IDX file, which holds no labels. Give the file "
                    "that does, such as train-labels-idx1-ubyte.gz.",
                    source));
  }
  Contents contents;
  if (!spec.labels.empty()) contents.apart = label_file(std::move(label_bytes), spec);
  if (const ArrayFormat* format = array_format_of(bytes)) {
    contents.arrays = format->parse(std::move(bytes), source);
  } else {
    contents.text = std::move(bytes);
  }
  return dataset_of(std::move(contents), spec);
}

Dataset read_dataset(const DataSpec& spec) {
  std::string bytes = read_input(spec.path, "problem.data.path");
  return parse_dataset(std::move(bytes),
                       spec.labels.empty() ? "" : read_input(spec.labels, "problem.data.labels"),
                       spec);
}

}  // namespace edas
