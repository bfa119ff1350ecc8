// What the agents did with their time in the first trial. Times are in seconds with a clock, and in
// rounds without.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

enum class Doing { compute, send, wait, sleep };
constexpr std::array<std::string_view, 4> doing_names{"compute", "send", "wait", "sleep"};

/// A message is late when it is still under way while its receiver is ready for it.
enum class Fate { on_time, late, lost };
constexpr std::array<std::string_view, 3> fate_names{"on_time", "late", "lost"};

/// The opening stretch of the first agents.
struct Timeline {
  struct Span {
    std::uint32_t agent = 0;
    Doing doing = Doing::compute;
    double from = 0;
    double until = 0;
  };
  struct Message {
    std::uint32_t sender = 0;
    std::uint32_t receiver = 0;
    Fate fate = Fate::on_time;
    double sent = 0;
    double arrives = 0;  ///< as `sent` for one that is lost
  };

  std::size_t agents = 0;
  double until = 0;
  std::vector<Span> spans{};
  std::vector<Message> messages{};
  bool has_all_messages = true;
};

struct AgentActivity {
  double iterations = 0;
  double waiting = 0;           ///< its share of the time
  std::optional<double> age{};  ///< the mean of the messages that it used
  /// Under wait, its share of all the waiting, traced back to who was at work or whose message was
  /// under way. Under stale, its share of the sum of the mean ages at which each agent is heard.
  double blame = 0;
  bool holds_up = false;
};

struct Activity {
  std::vector<std::string> labels{};  ///< of the algorithms that have this timing
  double until = 0;                   ///< the stretch that `agents` covers
  std::vector<AgentActivity> agents{};
  Timeline timeline{};
};

}  // namespace edas
