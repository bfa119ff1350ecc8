#include "faces/cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "base/support/terminal.hpp"

namespace edas {
namespace {

constexpr double bar_seconds = 0.2;
// Lines in a log come after 5, 10, 20 ... seconds, and then every five minutes.
constexpr double first_line_seconds = 5;
constexpr double longest_line_seconds = 300;
constexpr std::size_t bar_width = 30;

bool can_redraw() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string format_duration(double seconds) {
  if (seconds < 9.995) return fmt::format("{:.2f}s", seconds);
  const auto whole = std::llround(std::min(seconds, 1e15));
  if (whole < 60) return fmt::format("{}s", whole);
  if (whole < 3600) return fmt::format("{}m {:02}s", whole / 60, whole % 60);
  if (whole < 86400) return fmt::format("{}h {:02}m", whole / 3600, whole / 60 % 60);
  return fmt::format("{}d {:02}h", whole / 86400, whole / 3600 % 24);
}

Console::Console()
    : terminal_(can_redraw()), next_update_(terminal_ ? bar_seconds : first_line_seconds) {}

void Console::erase_bar() {
  if (std::exchange(bar_shown_, false)) std::fputs("\r\x1b[K", stderr);
}

void Console::end_progress() {
  const std::lock_guard lock(mutex_);
  erase_bar();
}

void Console::say(std::string_view text) {
  const std::lock_guard lock(mutex_);
  erase_bar();
  print_lines(stderr, fmt::format("{}\n", text));
}

void Console::warn(std::string_view text) { say(fmt::format("warning: {}", text)); }

void Console::show(const Progress& progress) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(was_tuning_, progress.is_tuning) && !progress.is_tuning)
    next_update_ = terminal_ ? bar_seconds : first_line_seconds;
  if (progress.seconds < next_update_) return;
  next_update_ = progress.seconds +
                 (terminal_ ? bar_seconds : std::min(progress.seconds, longest_line_seconds));
  std::string line =
      fmt::format("{:3.0f}%{} after {}", std::floor(100 * progress.share),
                  progress.is_tuning ? " of the tuning" : "", format_duration(progress.seconds));
  if (progress.seconds_left) line += ", ETA " + format_duration(*progress.seconds_left);
  if (!terminal_) {
    print_lines(stderr, line + '\n');
    return;
  }
  // A line that wrapped could not be drawn over.
  const std::size_t columns = terminal_columns() - 1;
  if (columns >= line.size() + bar_width + 3) {
    const auto filled = static_cast<std::size_t>(progress.share * bar_width);
    line = fmt::format("[{:<{}}] {}", std::string(filled, '#'), bar_width, line);
  }
  std::fputs(fmt::format("\r{}\x1b[K", line.substr(0, columns)).c_str(), stderr);
  bar_shown_ = true;
}

}  // namespace edas
