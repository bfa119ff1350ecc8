#pragma once

#include <string>

#include "files/arrays/array.hpp"
#include "files/samples/dataset.hpp"
#include "files/samples/missing_rows.hpp"

namespace edas {

/// Labels that stand apart from their samples: a vector of numbers or texts, or one-hot rows or
/// columns.
class LabelArray {
 public:
  /// Throws InputError for any other array.
  explicit LabelArray(const Array& array);

  static bool is_vector(const Array& array);
  /// Whether it has a label for each value of the first or the last index of `samples`.
  static bool could_label(const Array& labels, const Array& samples);

  std::size_t size() const { return size_; }
  std::string source() const { return array_.source(); }

  /// Gives `data` the label of a sample. False when it is missing, and `missing` has dropped the
  /// row.
  bool add(std::size_t sample, Dataset& data, MissingRows& missing) const;
  /// Throws InputError unless there is one label for each sample.
  void require_size(std::size_t samples, const std::string& their_source) const;

 private:
  const Array& array_;
  std::size_t size_ = 0;
  std::vector<double> numbers_;  ///< empty for texts
};

}  // namespace edas
