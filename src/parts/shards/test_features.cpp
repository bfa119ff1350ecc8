#include "parts/shards/test_features.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// For each feature of the test file, the training file's, if it has one.
using Places = std::vector<std::optional<std::size_t>>;

[[noreturn]] void refuse_test_file(const Dataset& test, const std::string& difference) {
  throw InputError(fmt::format("problem.test: {} {}. Save both files in the same form.",
                               test.source, difference));
}

Places places_by_column(const Dataset& training, const Dataset& test) {
  const auto is_named = [](const Dataset& data) {
    return std::ranges::none_of(data.origins, &std::string::empty, &FeatureOrigin::name);
  };
  const bool by_name = is_named(training) && is_named(test);
  const auto column_of = [&](const FeatureOrigin& origin) {
    return (by_name ? quote_cell(origin.name) : std::to_string(origin.column + 1)) +
           (origin.category ? " of categories" : "");
  };
  const auto require_columns = [&](const Dataset& of, const Dataset& in, const char* verb) {
    std::set<std::string> present;
    for (const FeatureOrigin& origin : in.origins) present.insert(column_of(origin));
    for (const FeatureOrigin& origin : of.origins) {
      if (present.contains(column_of(origin))) continue;
      refuse_test_file(test, fmt::format("{} the column {} among its features, unlike {}", verb,
                                         column_of(origin), training.source));
    }
  };
  require_columns(training, test, "lacks");
  require_columns(test, training, "has");

  const auto key_of = [&](const FeatureOrigin& origin) {
    return std::tuple(by_name ? origin.name : "", by_name ? 0 : origin.column, origin.category);
  };
  std::map<decltype(key_of({})), std::size_t> known;
  for (const FeatureOrigin& origin : training.origins) {
    if (!known.emplace(key_of(origin), known.size()).second)
      refuse_test_file(test, "has other columns, and their names are not all different");
  }
  Places places;
  for (const FeatureOrigin& origin : test.origins) {
    const auto found = known.find(key_of(origin));
    places.push_back(found == known.end() ? std::nullopt : std::optional(found->second));
  }
  return places;
}

void move_columns(const Places& places, std::size_t features, Dataset& test) {
  std::vector<double> values(test.rows() * features);
  for (std::size_t j = 0; j < places.size(); ++j) {
    const std::optional<std::size_t> place = places[j];
    if (!place) continue;
    for (std::size_t row = 0; row < test.rows(); ++row)
      values[row * features + *place] = test.values[row * places.size() + j];
  }
  test.values = std::move(values);
}

/// Returns how many features have no place.
std::size_t shift_indices(std::int64_t shift, std::size_t features, Dataset& test) {
  std::set<std::int64_t> unknown;
  std::size_t kept = 0;
  for (std::size_t row = 0, entry = 0; row < test.rows(); ++row) {
    for (; entry < test.first_entry[row + 1]; ++entry) {
      const std::int64_t place = test.column[entry] + shift;
      if (place < 0 || place >= static_cast<std::int64_t>(features)) {
        unknown.insert(place);
        continue;
      }
      test.column[kept] = static_cast<std::uint32_t>(place);
      test.values[kept++] = test.values[entry];
    }
    test.first_entry[row + 1] = kept;
  }
  test.column.resize(kept);
  test.values.resize(kept);
  return unknown.size();
}

}  // namespace

Dataset with_features_of(const Dataset& training, Dataset test) {
  const auto has_pixels = [](const Dataset& data) {
    return data.storage == Dataset::Storage::pixels;
  };
  std::size_t unknown = 0;
  std::string example;
  if (training.first_index && test.first_index) {
    unknown = shift_indices(std::int64_t{*test.first_index} - *training.first_index,
                            training.features, test);
  } else if (!training.origins.empty() && !test.origins.empty()) {
    if (training.origins == test.origins) return test;
    const Places places = places_by_column(training, test);
    move_columns(places, training.features, test);
    unknown = static_cast<std::size_t>(std::ranges::count(places, std::optional<std::size_t>()));
    for (std::size_t j = 0; j < places.size() && example.empty(); ++j) {
      if (!places[j])
        example = ", such as the category " + quote_cell(test.origins[j].category.value_or(""));
    }
  } else if (training.features != test.features) {
    refuse_test_file(test, fmt::format("has {}, but {} has {}", count_of(test.features, "feature"),
                                       training.source, training.features));
  } else if (has_pixels(training) != has_pixels(test)) {
    refuse_test_file(test, fmt::format("and {} would be scaled differently, since only one holds "
                                       "images in bytes",
                                       training.source));
  }
  test.features = training.features;
  if (unknown > 0) {
    test.warnings.push_back(fmt::format("{}: left out {} that the training samples do not have{}.",
                                        test.source, count_of(unknown, "feature"), example));
  }
  return test;
}

}  // namespace edas
