// How a run answers Ctrl-C and SIGTERM. Only the command line installs the handlers.
#pragma once

#include <array>
#include <csignal>
#include <deque>
#include <stdexcept>
#include <string>

namespace edas {

/// Thrown once a run that was asked to stop has saved its work.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// While this lives, SIGINT, SIGTERM and SIGHUP print `farewell` and end the process with status
/// 128 + the signal, unless a DeferredStop lives too.
class SignalHandlers {
 public:
  explicit SignalHandlers(std::string farewell);
  ~SignalHandlers();
  SignalHandlers(const SignalHandlers&) = delete;
  SignalHandlers& operator=(const SignalHandlers&) = delete;

  const std::string& farewell() const { return farewells_.back(); }
  void set_farewell(std::string farewell);

 private:
  std::deque<std::string> farewells_;  ///< a handler may still be printing an earlier one
  std::array<struct sigaction, 5> earlier_{};
};

/// Marks a stretch with unsaved work, in which a signal only sets stop_signal().
class DeferredStop {
 public:
  DeferredStop();
  ~DeferredStop();
  DeferredStop(const DeferredStop&) = delete;
  DeferredStop& operator=(const DeferredStop&) = delete;
};

/// The signal that asked the run to stop, or 0.
int stop_signal();
/// Passes on a signal that another process received; 0 does nothing.
void request_stop(int signal);
/// Ends the process as the handlers do, for when a thread cannot be joined in time.
[[noreturn]] void exit_interrupted();

/// Marks a step at which tests can interrupt a run without timing it. With
/// EDAS_TEST_SIGNAL=SIGNAL@N in the environment, the Nth call raises that signal.
void interruption_point();

}  // namespace edas
