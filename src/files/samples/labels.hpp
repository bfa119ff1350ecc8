#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

/// The label of each row: a number, or a text.
class Labels {
 public:
  /// Rows that have the same label.
  struct Class {
    std::string name{};
    std::optional<double> number{};
    std::size_t rows = 0;
    std::size_t first_line = 0;  ///< of a text
  };

  void add_number(double number);
  void add_text(std::string_view text, std::size_t line);

  std::size_t size() const { return numbers_.size(); }
  bool all_numbers() const { return texts_.empty(); }
  /// Meaningless for a row whose label is a text.
  const std::vector<double>& numbers() const { return numbers_; }

  /// The numbers by value, then the texts alphabetically.
  std::vector<Class> classes() const;
  bool belongs(std::size_t row, const Class& candidate) const;

 private:
  std::vector<double> numbers_;  ///< for a text, its index in `texts_`
  std::vector<bool> is_text_;
  std::vector<Class> texts_;
  std::map<std::string, std::size_t, std::less<>> text_index_;
};

/// Unlike in a feature, "-", "." and "none" are ordinary names for a class.
bool is_missing_label(std::string_view cell);

}  // namespace edas
