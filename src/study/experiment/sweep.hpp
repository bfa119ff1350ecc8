#pragma once

#include <string>
#include <vector>

#include "study/experiment/assign.hpp"

namespace edas::config {

/// Keys that vary together.
struct Axis {
  Words keys{};
  std::vector<Value::Items> rows{};  ///< each with one value per key
};

/// An experiment before it is checked.
struct Draft {
  Value base{};  ///< all but these two, which have the same form
  std::vector<Axis> sweep{};
  std::vector<Axis> tune{};
};

/// `section` is "sweep" or "tune". These throw Mistake.
Axis read_axis(const std::string& section, const std::string& keys, const Value& values,
               const Rule& root);
std::vector<Axis> read_sweep(const std::string& section, const Value& sweep, const Rule& root);

/// Takes a key out. The keys joined to it go on varying.
void stop_sweeping(std::vector<Axis>& sweep, const std::string& key);

/// Refuses a key that is swept twice, and a sweep that is too large.
std::size_t count_cases(const Draft& draft);

/// Null when there is no axis.
Value sweep_as_value(const std::vector<Axis>& sweep);
Words swept_keys(const std::vector<Axis>& sweep);
/// The value of each swept key in a case.
Value::Items swept_values(const std::vector<Axis>& sweep, std::size_t case_index);

/// The experiment of one case, yet to be checked. Throws Mistake.
Value case_of(const Draft& draft, const Rule& root, std::size_t case_index);

Draft with_absolute_paths(Draft draft, const Rule& root, const PathBase& base);

}  // namespace edas::config
