#pragma once

#include <future>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "faces/python/host_calls.hpp"
#include "run/driver/run_study.hpp"

namespace edas::python {

struct Order {
  std::filesystem::path file{};  ///< empty when the experiment is `text`
  std::string text{};
  std::vector<std::string> settings{};
  std::shared_ptr<const Attachments> attachments{};
  bool only_check = false;
  std::filesystem::path folder{};
  std::size_t threads = 0;
  bool resume = false;
  bool force = false;
};

/// The contents of a result folder, by name. A check gives summary.json and its description.
using Files = std::map<std::string, std::string>;
constexpr const char* description_name = "description.txt";

/// A run or a check on a thread of its own, which knows nothing of Python. The host stays free to
/// answer Ctrl-C, and may leave a stopped run to wind down alone.
class BackgroundRun {
 public:
  BackgroundRun(Order order, std::shared_ptr<HostCalls> calls);
  ~BackgroundRun() { abandon(); }
  BackgroundRun(const BackgroundRun&) = delete;
  BackgroundRun& operator=(const BackgroundRun&) = delete;

  bool has_ended_by(HostCalls::Clock::time_point deadline) const;
  Progress progress() const;
  std::vector<std::string> take_warnings();

  /// Asks it to save its work and end.
  void stop();
  /// Stops it, and refuses its further calls.
  void abandon();
  /// Whether its end is worth waiting for, since it has trials to save.
  bool saves_trials() const;

  /// Once it has ended. Empty when the run to resume had finished. Throws what the run threw.
  Files take_files() { return files_.get(); }

 private:
  struct Shared;

  static Files carry_out(const Order& order, Shared& shared);

  std::shared_ptr<Shared> shared_;
  std::future<Files> files_;
};

}  // namespace edas::python
