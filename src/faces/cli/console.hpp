#pragma once

#include <mutex>
#include <string>
#include <string_view>

#include "run/driver/coordinator.hpp"

namespace edas {

/// For example "42s", "3m 05s" or "2h 10m".
std::string format_duration(double seconds);

/// Standard error: messages, and progress as a bar on a terminal or as sparse lines in a log. It
/// may be used from any thread.
class Console {
 public:
  Console();
  ~Console() { erase_bar(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void say(std::string_view text);
  void warn(std::string_view text);
  void show(const Progress& progress);
  void end_progress();

 private:
  void erase_bar();

  std::mutex mutex_;
  bool terminal_;
  bool bar_shown_ = false;
  bool was_tuning_ = false;
  double next_update_;
};

}  // namespace edas
