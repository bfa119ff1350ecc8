#include "parts/shards/shards.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <tuple>

#include "base/support/memory.hpp"
#include "base/support/words.hpp"
#include "edas/error.hpp"
#include "files/samples/dataset.hpp"
#include "parts/shards/describe.hpp"
#include "parts/shards/partition.hpp"
#include "parts/shards/selection.hpp"
#include "parts/shards/standardize.hpp"
#include "parts/shards/test_features.hpp"

namespace edas {
namespace {

using Rows = std::vector<std::size_t>;
using Storage = Shards::Storage;

/// The keys that decide what reading the files gives.
auto reading_keys(const DataSpec& spec) {
  return std::tie(spec.path, spec.labels, spec.array, spec.label_array, spec.label_column,
                  spec.ignore_columns, spec.one_hot_columns, spec.one_hot_texts, spec.drop_missing,
                  spec.text.encoding, spec.text.separator, spec.text.decimal, spec.text.header);
}

void append(std::vector<std::string>& to, const std::vector<std::string>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

void copy_pixels(const Dataset& data, const Rows& rows, const DataSpec& spec, Shards& shards) {
  shards.storage = Storage::pixels;
  shards.pixels_per_row = data.features;
  shards.pixel_scale = spec.pixel_scale;
  shards.pixels.reserve(rows.size() * data.features);
  const auto* pixels = reinterpret_cast<const std::uint8_t*>(data.pixels.data());
  for (const std::size_t row : rows) {
    const std::uint8_t* image = pixels + row * data.features;
    shards.pixels.insert(shards.pixels.end(), image, image + data.features);
  }
}

void copy_sparse(const Dataset& data, const Rows& rows, const DataSpec& spec, Shards& shards) {
  shards.storage = Storage::sparse;
  shards.first_entry = {0};
  std::size_t entries = rows.size();
  for (const std::size_t row : rows) entries += data.first_entry[row + 1] - data.first_entry[row];
  shards.values.reserve(entries);
  shards.column.reserve(entries);
  for (const std::size_t row : rows) {
    for (std::size_t k = data.first_entry[row]; k < data.first_entry[row + 1]; ++k) {
      shards.values.push_back(data.values[k]);
      shards.column.push_back(data.column[k]);
    }
    if (spec.bias) {
      shards.values.push_back(1);
      shards.column.push_back(static_cast<std::uint32_t>(data.features));
    }
    shards.first_entry.push_back(shards.values.size());
  }
}

void copy_dense(const Dataset& data, const Rows& rows, const DataSpec& spec, Shards& shards) {
  const double bytes = 8 * static_cast<double>(rows.size()) * static_cast<double>(shards.dimension);
  const bool expands = data.storage != Storage::dense && spec.standardize;
  require_memory(
      bytes + 8 * static_cast<double>(data.values.size()),
      fmt::format("problem.data{}: a full table of {} by {}", expands ? ".standardize" : "",
                  count_of(rows.size(), "sample"), count_of(shards.dimension, "feature")),
      expands ? "Set it to false, which keeps the data compact."
              : "Lower problem.samples_per_agent.");
  if (expands && bytes > 1e9) {
    shards.warnings.push_back(fmt::format(
        "problem.data.standardize turns the data into a full table of {}.", format_bytes(bytes)));
  }
  shards.storage = Storage::dense;
  shards.values.assign(rows.size() * shards.dimension, 0);
  double* target = shards.values.data();
  for (const std::size_t row : rows) {
    if (data.storage == Storage::dense) {
      std::copy_n(&data.values[row * data.features], data.features, target);
    } else if (data.storage == Storage::pixels) {
      for (std::size_t j = 0; j < data.features; ++j) {
        target[j] = static_cast<std::uint8_t>(data.pixels[row * data.features + j]);
      }
    } else {
      for (std::size_t k = data.first_entry[row]; k < data.first_entry[row + 1]; ++k) {
        target[data.column[k]] = data.values[k];
      }
    }
    if (spec.bias) target[data.features] = 1;
    target += shards.dimension;
  }
}

void store_features(const Dataset& data, const Rows& rows, const DataSpec& spec, Shards& shards) {
  if (data.storage != Storage::pixels && spec.pixel_scale != DataSpec().pixel_scale) {
    shards.warnings.push_back(
        data.source + " is no stack of images in bytes, so problem.data.pixel_scale is not used.");
  }
  const double cells = static_cast<double>(data.rows()) * static_cast<double>(data.features);
  const bool mostly_zero =
      data.storage == Storage::sparse && 2 * static_cast<double>(data.values.size()) < cells;
  if (data.storage == Storage::pixels && !spec.standardize) {
    copy_pixels(data, rows, spec, shards);
  } else if (mostly_zero && !spec.standardize) {
    copy_sparse(data, rows, spec, shards);
  } else {
    copy_dense(data, rows, spec, shards);
  }
}

/// The reader names the keys of problem.data, but these ones have twins in problem.test.
std::string with_test_keys(std::string message) {
  for (const std::string key : {"path", "labels", "array", "label_array"}) {
    const std::string named = "problem.data." + key;
    for (std::size_t at = 0; (at = message.find(named, at)) != message.npos;)
      message.replace(at, named.size(), "problem.test." + key);
  }
  return message;
}

Shards test_shard(const Dataset& data, Selection selection, const DataSpec& spec) {
  Shards test{.dimension = data.features + (spec.bias ? 1 : 0),
              .first_row = {0, selection.rows.size()},
              .targets = std::move(selection.targets),
              .notes = std::move(selection.notes),
              .warnings = std::move(selection.warnings)};
  store_features(data, selection.rows, spec, test);
  test.notes.push_back(
      fmt::format("The test set is {} of {}.", count_of(test.rows(), "sample"), data.source));
  return test;
}

}  // namespace

struct DataStore::Files {
  std::deque<std::pair<DataSpec, Dataset>> read;

  const Dataset& get(const DataSpec& spec) {
    for (const auto& [known, data] : read) {
      if (reading_keys(known) == reading_keys(spec)) return data;
    }
    return read.emplace_back(spec, read_dataset(spec)).second;
  }

  const Dataset& get_test(const DataSpec& spec) {
    try {
      return get(spec);
    } catch (const InputError& error) {
      throw InputError(with_test_keys(error.what()));
    }
  }
};

DataStore::DataStore() : files_(std::make_unique<Files>()) {}
DataStore::~DataStore() = default;

Shards DataStore::shards(const ProblemSpec& problem, std::size_t agents, std::uint64_t seed) {
  const Dataset& data = files_->get(problem.data);
  Selection selection = select_rows(data, problem);
  Shards test;
  if (problem.test_fraction > 0) {
    test = test_shard(data, hold_out(selection, problem.test_fraction, seed), problem.data);
  } else if (problem.test) {
    const Dataset apart = with_features_of(data, files_->get_test(*problem.test));
    test = test_shard(apart, select_test_rows(apart, selection, problem), problem.data);
    append(test.warnings, apart.warnings);
    if (reading_keys(*problem.test) == reading_keys(problem.data))
      test.warnings.emplace_back(
          "problem.test names the training samples, so it tests nothing new.");
  }
  Partition partition = partition_samples(selection.targets, problem, agents, seed);

  Shards shards{.dimension = data.features + (problem.data.bias ? 1 : 0),
                .first_row = std::move(partition.first),
                .classes = selection.classes.size(),
                .notes = data.notes,
                .warnings = data.warnings};
  // However sparse the data, x* and each agent's iterate and message are full vectors.
  require_memory(8 * static_cast<double>(shards.dimension) * (2 * static_cast<double>(agents) + 1),
                 fmt::format("{}: a model of {} on {}", data.source,
                             count_of(shards.dimension, "feature"), count_of(agents, "agent")),
                 "Use fewer features or agents.");
  append(shards.notes, selection.notes);
  append(shards.warnings, selection.warnings);

  Rows rows = std::move(partition.samples);
  shards.targets.reserve(rows.size());
  for (std::size_t& row : rows) {
    shards.targets.push_back(selection.targets[row]);
    row = selection.rows[row];
  }
  describe_partition(selection, problem, shards);
  store_features(data, rows, problem.data, shards);
  if (problem.data.standardize) standardize(shards, test, data.features);
  append(shards.notes, test.notes);
  append(shards.warnings, test.warnings);
  if (test.rows() > 0) shards.test = std::make_shared<const Shards>(std::move(test));
  return shards;
}

double Shards::bytes() const {
  const auto held = [](const auto&... arrays) {
    return ((arrays.size() * sizeof arrays[0]) + ...);
  };
  return static_cast<double>(held(pixels, column, values, targets, first_entry)) +
         (test ? test->bytes() : 0);
}

}  // namespace edas
