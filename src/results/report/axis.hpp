#pragma once

#include <limits>
#include <string>
#include <vector>

#include "results/report/text.hpp"

namespace edas::report {

/// The values that an axis has to hold.
struct Extent {
  double least = std::numeric_limits<double>::infinity();
  double least_positive = std::numeric_limits<double>::infinity();
  double greatest = -std::numeric_limits<double>::infinity();
  bool whole_numbers = true;

  /// Ignores what is not finite.
  void include(double value);
  bool empty() const { return least > greatest; }
};

struct Tick {
  double offset = 0;
  Label label{};
};

enum class Scale { linear, logarithmic };
enum class Direction { horizontal, vertical };

/// Maps values to offsets in pixels from the origin, and chooses ticks whose labels never touch.
/// A logarithmic axis that has to hold zero gives it a place of its own, below a break.
class Axis {
 public:
  Axis(const Extent& extent, Scale scale, Direction direction, double length);

  /// An unlabelled slot for each of the values 0 to count - 1.
  static Axis of_slots(std::size_t count, double length);

  /// Puts the ticks at these increasing values instead, if all their labels fit.
  void prefer_ticks(const std::vector<double>& values);

  /// Finite, but outside 0 to length() for a value that the axis does not hold.
  double offset(double value) const;
  double length() const { return length_; }
  /// Where the scale proper begins: above 0 when zero has its own place.
  double start() const { return start_; }
  const std::vector<Tick>& ticks() const { return ticks_; }
  const std::vector<double>& minor_ticks() const { return minor_ticks_; }

 private:
  Axis() = default;

  void choose_logarithmic_ticks();
  void choose_even_ticks(double least, double greatest, bool whole_numbers);
  std::vector<double> multiples_of_powers(const std::vector<double>& factors) const;
  std::vector<Tick> labelled(const std::vector<double>& values) const;
  bool crowded(const std::vector<Tick>& ticks) const;

  bool logarithmic_ = false;
  Direction direction_ = Direction::horizontal;
  double length_ = 0;
  double start_ = 0;
  double low_ = 0;  ///< this and high_ are powers of ten on a logarithmic axis
  double high_ = 1;
  std::vector<Tick> ticks_;
  std::vector<double> minor_ticks_;
};

}  // namespace edas::report
