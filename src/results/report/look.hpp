#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "results/model/run_results.hpp"
#include "results/report/svg.hpp"

namespace edas::report {

/// How a series is drawn. Dashes and markers repeat what the colour says, for print in grey.
struct Look {
  std::string_view colour = "#000";
  std::string_view dashes{};
  std::string_view marker{};  ///< an outline for Path::stamp
  bool filled = true;
  double width = 1.7;

  std::string line(const Path& path) const;
  std::string markers(const std::vector<Pixel>& places) const;
  /// A short line with one marker, for a legend.
  std::string sample(Pixel left, bool with_line) const;
};

inline constexpr double sample_width = 36;

Look series_look(std::size_t index);
/// For a theoretical or fitted line: thin, grey and without markers.
Look guide_look(std::size_t index);

/// Gives each label one look throughout a report. Centralised SGD, the yardstick, is black.
class Looks {
 public:
  explicit Looks(const RunResults& results);
  const Look& operator[](const std::string& label) const { return looks_.at(label); }

 private:
  std::map<std::string, Look> looks_;
};

/// Marks that stand for an event rather than a value.
enum class Sign { transient, diverged, unreached };

std::string draw_sign(Sign sign, Pixel at, std::string_view colour);

}  // namespace edas::report
