#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/samples/dataset.hpp"

namespace edas {

/// What each column of a table or an array is for, by the keys of problem.data.
class Columns {
 public:
  /// `names` has one for each column, or none. Throws InputError.
  Columns(std::size_t count, std::vector<std::string> names, bool holds_labels,
          const DataSpec& spec, std::string source);

  std::size_t count() const { return count_; }
  const std::string& source() const { return source_; }
  /// Empty without a header.
  std::string name(std::size_t column) const {
    return column < names_.size() ? names_[column] : "";
  }
  std::optional<std::size_t> label() const { return label_; }
  /// The label's and the ignored ones, in order. A sparse array may have too many others to list.
  const std::vector<std::size_t>& not_features() const { return not_features_; }
  bool is_feature(std::size_t column) const;
  void ignore(std::size_t column);

  /// Throws an InputError that starts with `key`.
  std::size_t find(const ColumnChoice& choice, std::string_view key) const;
  /// For example `column 2 ("age")`.
  std::string describe(std::size_t column) const;

  /// Of features that seem to be labels or ids, by their names or since they count the rows.
  void warn_of_odd_features(Dataset& data) const;

 private:
  std::size_t count_;
  std::vector<std::string> names_;
  std::string source_;
  bool label_chosen_;
  std::optional<std::size_t> label_;
  std::vector<std::size_t> not_features_;
};

}  // namespace edas
