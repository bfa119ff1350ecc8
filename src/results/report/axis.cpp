#include "results/report/axis.hpp"

#include <algorithm>
#include <cmath>

#include "results/report/svg.hpp"

namespace edas::report {
namespace {

constexpr double zero_offset = 9;
constexpr double zero_room = 28;
/// Values are held within these sizes, so that padding and differences stay finite.
constexpr double largest = 1e280;
constexpr double smallest = 1e-280;

/// The least of 1, 2 and 5 times a power of ten that is at least `size`.
double round_step(double size) {
  const double power = std::pow(10, std::floor(std::log10(size)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= size * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

std::vector<double> multiples(double step, double least, double greatest) {
  std::vector<double> values;
  const double first = std::ceil(least / step);
  for (int count = 0; count < 100 && (first + count) * step <= greatest; ++count) {
    values.push_back((first + count) * step);
  }
  return values;
}

/// Scientific notation without idle zeros, and without a leading "1×" when `bare`.
Label tidy_scientific(double value, bool bare) {
  Label label = format_scientific(value, 9);
  const std::size_t times = label.text.find("×");
  if (times == std::string::npos) return label;
  std::size_t end = label.text.find_last_not_of('0', times - 1);
  if (label.text[end] != '.') ++end;
  label.text.erase(end, times - end);
  if (bare && label.text == "1×10") label.text = "10";
  return label;
}

}  // namespace

void Extent::include(double value) {
  if (!std::isfinite(value)) return;
  value = std::clamp(value, -largest, largest);
  least = std::min(least, value);
  greatest = std::max(greatest, value);
  if (value > 0) least_positive = std::min(least_positive, std::max(value, smallest));
  whole_numbers = whole_numbers && value == std::floor(value);
}

Axis::Axis(const Extent& extent, Scale scale, Direction direction, double length)
    : logarithmic_(scale == Scale::logarithmic && extent.greatest > 0),
      direction_(direction),
      length_(length) {
  if (logarithmic_) {
    low_ = std::log10(extent.least_positive);
    high_ = std::max(low_, std::log10(extent.greatest));
    if (extent.least <= 0) start_ = zero_room;
  } else if (!extent.empty()) {
    low_ = extent.least;
    high_ = extent.greatest;
  }
  const double size = std::max(std::abs(low_), std::abs(high_));
  if (logarithmic_ && high_ - low_ < 1e-4) {
    low_ -= 0.35;
    high_ += 0.35;
  } else if (!logarithmic_ && size < smallest) {
    high_ = 1;
  } else if (!logarithmic_ && high_ - low_ < size * 1e-7) {
    const double reach = extent.whole_numbers ? std::ceil(size / 2) : size / 2;
    low_ -= reach;
    high_ += reach;
  }
  const double padding = (high_ - low_) * (direction == Direction::vertical ? 0.04 : 0.03);
  low_ -= padding;
  high_ += padding;

  if (logarithmic_) {
    choose_logarithmic_ticks();
    if (extent.whole_numbers && direction == Direction::horizontal) {
      std::erase_if(ticks_, [](const Tick& tick) {
        return tick.label.exponent.empty() && tick.label.text.find('.') != std::string::npos;
      });
    }
  } else {
    choose_even_ticks(low_, high_, extent.whole_numbers);
  }
  if (start_ > 0) ticks_.insert(ticks_.begin(), {zero_offset, {"0"}});
}

Axis Axis::of_slots(std::size_t count, double length) {
  Axis axis;
  axis.length_ = length;
  axis.low_ = -0.5;
  axis.high_ = static_cast<double>(count) - 0.5;
  return axis;
}

void Axis::prefer_ticks(const std::vector<double>& values) {
  std::vector<Tick> ticks = labelled(values);
  if (crowded(ticks)) return;
  ticks_ = std::move(ticks);
  minor_ticks_.clear();
}

double Axis::offset(double value) const {
  if (logarithmic_ && value <= 0 && start_ > 0) return zero_offset;
  const double scaled = logarithmic_ ? std::log10(std::max(value, smallest)) : value;
  const double share = std::fmin(std::fmax((scaled - low_) / (high_ - low_), -100), 100);
  return start_ + share * (length_ - start_);
}

void Axis::choose_logarithmic_ticks() {
  const double decade = (length_ - start_) / (high_ - low_);
  if (std::floor(high_) - std::ceil(low_) >= 2) {
    const double least_gap = direction_ == Direction::vertical ? 26 : 48;
    const double step = std::max(1.0, round_step(least_gap / decade));
    for (const double power : multiples(step, low_, high_)) {
      ticks_.push_back({offset(std::pow(10, power)), tidy_scientific(std::pow(10, power), true)});
    }
  } else {
    ticks_ = labelled(multiples_of_powers({1, 2, 5}));
    if (crowded(ticks_)) {
      ticks_ = labelled(multiples_of_powers({1, 3}));
    } else if (ticks_.size() < 4) {
      const std::vector<Tick> finer = labelled(multiples_of_powers({1, 1.5, 2, 3, 5, 7}));
      if (!crowded(finer)) ticks_ = finer;
    }
    if (ticks_.size() < 3 || high_ - low_ < 0.5) {
      choose_even_ticks(std::pow(10, low_), std::pow(10, high_), false);
      return;
    }
  }
  if (decade < 5) return;
  const std::vector<double> every_digit{1, 2, 3, 4, 5, 6, 7, 8, 9};
  for (const double value : multiples_of_powers(decade >= 45 ? every_digit : std::vector{1.0})) {
    minor_ticks_.push_back(offset(value));
  }
}

void Axis::choose_even_ticks(double least, double greatest, bool whole_numbers) {
  double step = round_step((greatest - least) / 8);
  if (whole_numbers) step = std::max(step, 1.0);
  ticks_ = labelled(multiples(step, least, greatest));
  while (crowded(ticks_)) {
    step = round_step(step * 1.5);
    const std::vector<Tick> fewer = labelled(multiples(step, least, greatest));
    if (fewer.size() < 2) {
      ticks_ = {ticks_.front(), ticks_.back()};
      return;
    }
    ticks_ = fewer;
  }
}

std::vector<double> Axis::multiples_of_powers(const std::vector<double>& factors) const {
  std::vector<double> values;
  for (auto power = static_cast<int>(std::floor(low_)); power <= high_; ++power) {
    for (const double factor : factors) {
      const double place = power + std::log10(factor);
      if (place >= low_ && place <= high_) values.push_back(factor * std::pow(10, power));
    }
  }
  return values;
}

/// All in one notation.
std::vector<Tick> Axis::labelled(const std::vector<double>& values) const {
  const bool scientific = std::any_of(values.begin(), values.end(), [](double value) {
    return !format_number(value, 9).exponent.empty();
  });
  std::vector<Tick> ticks;
  ticks.reserve(values.size());
  for (const double value : values) {
    ticks.push_back({offset(value),
                     scientific ? tidy_scientific(value, logarithmic_) : format_number(value, 9)});
  }
  return ticks;
}

bool Axis::crowded(const std::vector<Tick>& ticks) const {
  const auto touch = [this](const Tick& first, const Tick& second) {
    const double needed = direction_ == Direction::vertical
                              ? line_height + 3
                              : (label_width(first.label) + label_width(second.label)) / 2 + 10;
    return second.offset - first.offset < needed;
  };
  return std::adjacent_find(ticks.begin(), ticks.end(), touch) != ticks.end();
}

}  // namespace edas::report
