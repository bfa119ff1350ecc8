#include "base/support/interruption.hpp"

#include <unistd.h>

#include <atomic>
#include <cstdlib>

namespace edas {
namespace {

constexpr std::array handled_signals{SIGINT, SIGTERM, SIGHUP, SIGXFSZ, SIGPIPE};

std::atomic<int> received_signal{0};
std::atomic<int> deferrals{0};
std::atomic<const std::string*> current_farewell{nullptr};

void on_signal(int signal) {
  // Launchers often send a signal twice, so a second one must not cut the saving short.
  int none = 0;
  if (received_signal.compare_exchange_strong(none, signal) && deferrals == 0) exit_interrupted();
}

struct PlannedSignal {
  int signal = 0;
  long step = 0;
};

PlannedSignal planned_signal() {
  const char* plan = std::getenv("EDAS_TEST_SIGNAL");
  if (plan == nullptr) return {};
  char* rest = nullptr;
  const auto signal = static_cast<int>(std::strtol(plan, &rest, 10));
  return {signal, *rest == '@' ? std::strtol(rest + 1, nullptr, 10) : 0};
}

}  // namespace

SignalHandlers::SignalHandlers(std::string farewell) {
  received_signal = 0;
  set_farewell(std::move(farewell));
  for (std::size_t index = 0; index < handled_signals.size(); ++index) {
    const int signal = handled_signals[index];
    sigaction(signal, nullptr, &earlier_[index]);
    if (signal == SIGHUP && earlier_[index].sa_handler == SIG_IGN) continue;  // under nohup
    struct sigaction action {};
    // Ignored, a file-size limit and a closed pipe become write errors, which lose no work.
    action.sa_handler = signal == SIGXFSZ || signal == SIGPIPE ? SIG_IGN : on_signal;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

SignalHandlers::~SignalHandlers() {
  for (std::size_t index = 0; index < handled_signals.size(); ++index) {
    sigaction(handled_signals[index], &earlier_[index], nullptr);
  }
  current_farewell = nullptr;
  received_signal = 0;
}

void SignalHandlers::set_farewell(std::string farewell) {
  current_farewell = &farewells_.emplace_back(std::move(farewell));
}

DeferredStop::DeferredStop() { ++deferrals; }
DeferredStop::~DeferredStop() { --deferrals; }

int stop_signal() { return received_signal; }

void request_stop(int signal) {
  int none = 0;
  received_signal.compare_exchange_strong(none, signal);
}

void exit_interrupted() {
  if (const std::string* farewell = current_farewell) {
    [[maybe_unused]] const auto written = write(STDERR_FILENO, farewell->data(), farewell->size());
  }
  _exit(128 + received_signal);
}

void interruption_point() {
  static const PlannedSignal plan = planned_signal();
  static std::atomic<long> steps{0};
  if (plan.step > 0 && ++steps == plan.step) std::raise(plan.signal);
}

}  // namespace edas
