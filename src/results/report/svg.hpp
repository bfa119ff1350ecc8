#pragma once

#include <string>
#include <string_view>

#include "results/report/text.hpp"

namespace edas::report {

inline constexpr double figure_width = 540;
inline constexpr double font_size = 14;
inline constexpr double line_height = 17;

/// A place in a figure, with y growing downwards.
struct Pixel {
  double x = 0;
  double y = 0;
};

/// SVG path data in relative steps of a tenth of a pixel, which takes half the bytes.
class Path {
 public:
  Path& move(Pixel to);
  Path& line(Pixel to);
  Path& segment(Pixel from, Pixel to) { return move(from).line(to); }
  /// Starts a piece at `at` and continues it with relative commands that return there.
  Path& stamp(Pixel at, std::string_view outline);

  /// Nothing for an empty path.
  std::string element(std::string_view attributes) const;

 private:
  void step(char command, Pixel to);

  std::string data_;
  char command_ = 0;
  long x_ = 0;
  long y_ = 0;
};

std::string svg_text(Pixel at, const Label& label, std::string_view attributes = {});
double label_width(const Label& label);

/// A whole file with a white background, which can also stand inside HTML.
std::string svg_document(double height, std::string_view description, std::string_view body,
                         double width = figure_width);

}  // namespace edas::report
