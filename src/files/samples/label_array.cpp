#include "files/samples/label_array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Where the 1 stands in each row or, failing that, in each column. Nothing unless all else is 0.
std::vector<double> hot_places(const Array& array) {
  if (!array.has_numbers() || array.shape.size() != 2) return {};
  const std::size_t longer_side = std::max(array.rows(), array.columns());
  std::vector<std::array<std::size_t, 2>> ones;
  bool one_hot = true;
  for (std::size_t row = 0; row < array.rows() && one_hot; ++row) {
    array.for_each_in_row(row, [&](std::size_t column, double value) {
      if (value == 1) ones.push_back({row, column});
      one_hot = one_hot && (value == 1 || value == 0) && ones.size() <= longer_side;
    });
  }
  for (const std::size_t axis : {0, 1}) {
    if (!one_hot || ones.size() != array.shape[axis]) continue;
    std::vector<double> places(ones.size(), -1);
    for (const auto& one : ones) places[one[axis]] = static_cast<double>(one[1 - axis]);
    if (std::ranges::count(places, -1) == 0) return places;
  }
  return {};
}

std::size_t length_of(const Array& array) { return array.rows() * array.columns(); }

}  // namespace

bool LabelArray::is_vector(const Array& array) {
  return std::ranges::count_if(array.shape, [](std::size_t size) { return size > 1; }) <= 1;
}

bool LabelArray::could_label(const Array& labels, const Array& samples) {
  if (!labels.fault.empty() || samples.shape.empty()) return false;
  const std::size_t count = is_vector(labels) ? length_of(labels) : hot_places(labels).size();
  return count == samples.shape.front() || count == samples.shape.back();
}

LabelArray::LabelArray(const Array& array) : array_(array), size_(length_of(array)) {
  if (!is_vector(array)) {
    numbers_ = hot_places(array);
    size_ = numbers_.size();
    if (size_ > 0) return;
    array.fail(
        fmt::format("the labels are {} values, and not one-hot. Give one label for each sample.",
                    array.describe_shape()));
  }
  if (array.type.is_text()) return;
  require_memory(sizeof(double) * static_cast<double>(size_), source() + ": reading the labels",
                 "Use fewer.");
  numbers_.resize(size_);
  for (const Array::Entry& entry : array.entries) numbers_[entry.row + entry.column] = entry.value;
  for (std::size_t index = 0; index < size_ && !array.sparse; ++index)
    numbers_[index] = array.number(index);
}

bool LabelArray::add(std::size_t sample, Dataset& data, MissingRows& missing) const {
  if (!numbers_.empty()) {
    if (!missing.is_present(numbers_[sample], sample, data)) return false;
    data.labels.add_number(numbers_[sample]);
    return true;
  }
  const std::string text = array_.text(sample);
  if (is_missing_label(text)) {
    missing.found(data, fmt::format("sample {}", sample + 1), text);
    return false;
  }
  if (const auto number = parse_number(text)) {
    data.labels.add_number(*number);
  } else {
    data.labels.add_text(text, sample + 1);
  }
  return true;
}

void LabelArray::require_size(std::size_t samples, const std::string& their_source) const {
  if (samples == size_) return;
  throw InputError(
      fmt::format("{} has {}, but {} needs one label for each of its {}. Name the labels that "
                  "belong to it with problem.data.labels or problem.data.label_array.",
                  source(), count_of(size_, "label"), their_source, count_of(samples, "sample")));
}

}  // namespace edas
