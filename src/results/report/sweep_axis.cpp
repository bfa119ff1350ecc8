#include "results/report/sweep_axis.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace edas::report {
namespace {

/// Numbers the distinct values of some parameters in order of first appearance, for each case.
std::vector<std::size_t> number_values(const RunResults& results,
                                       const std::vector<std::size_t>& places) {
  std::map<std::vector<std::string_view>, std::size_t> numbers;
  std::vector<std::size_t> of_case;
  for (const Case& run : results.cases) {
    std::vector<std::string_view> values;
    values.reserve(places.size());
    for (const std::size_t place : places) values.emplace_back(run.parameters[place].text);
    of_case.push_back(numbers.emplace(values, numbers.size()).first->second);
  }
  return of_case;
}

/// Keys that vary together go on a number line if all are numbers and one tells the values apart.
/// The length of the run is the last choice, as it mostly just keeps pace with another key.
const std::size_t* numeric_key(const RunResults& results, const std::vector<std::size_t>& places,
                               std::size_t value_count) {
  const std::size_t* chosen = nullptr;
  bool settled = false;
  for (const std::size_t& place : places) {
    std::set<double> values;
    for (const Case& run : results.cases) {
      if (!known(run.parameters[place].number)) return nullptr;
      values.insert(run.parameters[place].number);
    }
    if (settled || values.size() != value_count) continue;
    const std::string& key = results.cases.front().parameters[place].key;
    settled = key != "rounds" && key != "seconds" && key != "trials";
    if (settled || chosen == nullptr) chosen = &place;
  }
  return chosen;
}

void place_cases(const RunResults& results, const std::vector<std::size_t>& places,
                 SweepAxis& axis) {
  const std::vector<std::size_t> values = number_values(results, places);
  const std::size_t value_count = *std::max_element(values.begin(), values.end()) + 1;
  const std::vector<Parameter>& first = results.cases.front().parameters;
  Chart& chart = axis.blank;
  if (const std::size_t* place = numeric_key(results, places, value_count)) {
    for (const Case& run : results.cases) axis.x_of_case.push_back(run.parameters[*place].number);
    const std::set<double> distinct(axis.x_of_case.begin(), axis.x_of_case.end());
    chart.x_title = first[*place].key;
    chart.x_values.assign(distinct.begin(), distinct.end());
    chart.x_scale = scale_for(chart.x_values);
    return;
  }
  for (const std::size_t place : places) append_item(chart.x_title, ", ", first[place].key);
  for (std::size_t index = 0; index < values.size(); ++index) {
    axis.x_of_case.push_back(static_cast<double>(values[index]));
    if (values[index] < chart.categories.size()) continue;
    std::string& category = chart.categories.emplace_back();
    for (const std::size_t place : places) {
      append_item(category, ", ", results.cases[index].parameters[place].text);
    }
  }
}

}  // namespace

SweepAxis build_axis(const RunResults& results, const std::vector<std::size_t>& places) {
  SweepAxis axis;
  place_cases(results, places, axis);
  std::vector<std::size_t> others;
  for (std::size_t place = 0; place < results.cases.front().parameters.size(); ++place) {
    if (std::find(places.begin(), places.end(), place) == places.end()) others.push_back(place);
  }
  const std::vector<std::size_t> slice_of_case = number_values(results, others);
  for (std::size_t index = 0; index < slice_of_case.size(); ++index) {
    if (slice_of_case[index] == axis.slices.size()) {
      Slice& slice = axis.slices.emplace_back();
      for (const std::size_t place : others) {
        slice.fixed.push_back(results.cases[index].parameters[place]);
      }
    }
    axis.slices[slice_of_case[index]].cases.push_back(index);
  }
  for (Slice& slice : axis.slices) {
    std::stable_sort(slice.cases.begin(), slice.cases.end(), [&](std::size_t a, std::size_t b) {
      return axis.x_of_case[a] < axis.x_of_case[b];
    });
  }
  return axis;
}

Scale scale_for(const std::vector<double>& increasing) {
  const double least = increasing.front();
  const double greatest = increasing.back();
  if (least <= 0 || greatest < 8 * least || increasing.size() < 3) return Scale::linear;
  const std::size_t count = increasing.size();
  const double median = (increasing[count / 2] + increasing[(count - 1) / 2]) / 2;
  const double off_linear = std::abs((median - least) / (greatest - least) - 0.5);
  const double off_logarithmic =
      std::abs(std::log(median / least) / std::log(greatest / least) - 0.5);
  return off_logarithmic < off_linear ? Scale::logarithmic : Scale::linear;
}

}  // namespace edas::report
