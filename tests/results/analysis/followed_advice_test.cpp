// Follows every piece of advice that gives a value, over drawn experiments, and holds the verdicts
// against much longer exact runs. EDAS_ADVICE_SEEDS sets how many are drawn, and prints the misses.
#include <cstdlib>
#include <functional>
#include <map>
#include <optional>
#include <regex>

#include "edas/error.hpp"
#include "results/analysis/drawn_experiment.hpp"

namespace edas::test {
namespace {

double final_error_of(const Verdict& run) {
  return run["final_error"].is_number() ? run["final_error"].get<double>() : HUGE_VAL;
}

bool has_blown_up(const Verdict& run) {
  const std::regex alarm("diverged at|was thrown|it is growing");
  const std::string label = run.results.cases[0].algorithms[0].label + " ";
  return std::ranges::any_of(run.results.warnings, [&](const std::string& warning) {
    return warning.starts_with(label) && std::regex_search(warning, alarm);
  });
}

using Promise = std::function<bool(const Verdict& before, const Verdict& after)>;

Promise ends_warning(const char* words) {
  return [=](const Verdict&, const Verdict& after) {
    return after.warnings() != doctest::Contains(words);
  };
}

bool lowers_error(const Verdict& before, const Verdict& after) {
  return final_error_of(after) < final_error_of(before);
}

struct Advice {
  const char* name;
  std::regex words;  ///< whose groups fill in the settings
  Settings settings;
  Promise is_kept;
};

const std::vector<Advice>& all_advice() {
  const auto stepsize = [](const std::string& cause) {
    return std::regex(cause + R"(.*? Set the stepsize to (\{.*?\}))");
  };
  const Promise calms = [](const Verdict&, const Verdict& after) { return !has_blown_up(after); };
  static const std::vector<Advice> advice{
      {"a smaller stepsize",
       stepsize("(?:too large for it|descent diverges)"),
       {"stepsize=$1"},
       calms},
      {"a diminishing stepsize", stepsize("leaves a floor"), {"stepsize=$1"}, lowers_error},
      {"a slower decay", stepsize("shrinks too fast"), {"stepsize=$1"}, lowers_error},
      {"a longer run",
       std::regex(R"(Raise (rounds|seconds) to ([\d.e+]*\d))"),
       {"$1=$2"},
       [](const Verdict&, const Verdict& after) { return after["transient_time"].is_number(); }},
      {"more recorded rounds",
       std::regex(R"(Set record to (\{.*?\}))"),
       {"record=$1"},
       [](const Verdict&, const Verdict& after) {
         return after.text("transient_time_note") != doctest::Contains("is recorded");
       }},
      {"a longer cosine",
       std::regex(R"(Raise (stepsize.iterations) to (\d+))"),
       {"$1=$2"},
       ends_warning("stepsize of 0")},
      {"laziness", std::regex(R"(Set (graph.laziness) to (0.5))"), {"$1=$2"}, ends_warning("-1/3")},
      {"an expiry",
       std::regex(R"(Set (network.expiry\w*) to ([\d.]*\d))"),
       {"$1=$2"},
       ends_warning("Set network.expiry")},
      {"the wait policy",
       std::regex(R"([Ss]et network.policy to "wait")"),
       {"network.policy=wait"},
       ends_warning("under the stale policy")},
      {"the stale policy",
       std::regex(R"(set network.policy to "stale" and use edas_robust)"),
       {"network.policy=stale", "algorithms.0=edas_robust"},
       [](const Verdict&, const Verdict& after) { return after["trend"] != "stalled"; }},
      {"another method",
       std::regex(R"(Use (edas_robust|gradient_push|diging))"),
       {"algorithms.0=$1"},
       [](const Verdict&, const Verdict& after) {
         return after.warnings() != doctest::Contains("assumes that") &&
                (!has_blown_up(after) || after.warnings() == doctest::Contains("stepsize"));
       }},
      {"the cause is a weight that drains",
       std::regex("push-sum weight, which drains"),
       {"network=null", "clock=null", "rounds=1000", R"(graph={"type": "ring", "nodes": 8})"},
       calms},
  };
  return advice;
}

class Scoreboard {
 public:
  explicit Scoreboard(bool prints_misses) : prints_misses_(prints_misses) {}

  void count(const std::string& claim, bool held, const Settings& settings,
             const std::string& detail) {
    scores_[claim].tried += 1;
    scores_[claim].held += held ? 1 : 0;
    if (held || !prints_misses_) return;
    std::string all;
    for (const std::string& setting : settings)
      all += std::regex_replace(setting, std::regex(R"(\s+)"), "") + " ";
    fmt::print("MISS {}: {}\n     {}\n", claim, all, detail);
  }

  void check() const {
    for (const auto& [claim, score] : scores_) {
      const std::string line = fmt::format("{}: {} of {}", claim, score.held, score.tried);
      fmt::print("{}\n", line);
      // One miss is allowed among the first few.
      CHECK_MESSAGE(score.tried - score.held <= std::max(1, score.tried / 10), line);
    }
    CHECK(scores_.size() >= 15);
  }

 private:
  struct Score {
    int tried = 0;
    int held = 0;
  };

  bool prints_misses_;
  std::map<std::string, Score> scores_;
};

/// Empty for an experiment that edas refuses, such as dsmt on a graph with no spectrum.
std::optional<Verdict> verdict_of(const Settings& settings) {
  try {
    return Verdict(settings);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// What is said of the first algorithm, or of no algorithm.
std::string said_of(const Verdict& run) {
  std::string said =
      fmt::format("{} {}", run.text("advice").c_str(), run.text("transient_time_note").c_str());
  for (const std::string& warning : run.results.warnings) {
    if (!warning.starts_with("sgd ")) said += "\n" + warning;
  }
  return said;
}

void follow_advice(const Settings& settings, const Verdict& run, Scoreboard& board) {
  const std::string said = said_of(run);
  std::string unclaimed = said;
  for (const Advice& advice : all_advice()) {
    std::smatch found;
    if (!std::regex_search(said, found, advice.words)) continue;
    unclaimed = std::regex_replace(unclaimed, advice.words, "");
    Settings followed = settings;
    for (const std::string& setting : advice.settings) followed.push_back(found.format(setting));
    const std::optional<Verdict> after = verdict_of(followed);
    board.count(advice.name, after && advice.is_kept(run, *after), followed,
                after ? said_of(*after) : "refused");
  }
  // New advice must come with its promise above.
  CHECK_MESSAGE(!std::regex_search(unclaimed, std::regex(R"((Set|Raise) [\w. ]+ to [\d{"])")),
                said);
  const std::string everything = said + run.warnings().c_str();
  CHECK_MESSAGE(!std::regex_search(everything, std::regex(R"(\b(nan|inf)\b)")), everything);
}

void hold_against_exact(const Settings& settings, const Verdict& run, Scoreboard& board) {
  constexpr int longer = 100;
  const auto rounds = run.results.cases[0].algorithms[1].curve.back().round;
  const std::optional<Verdict> exact =
      verdict_of(settings + Settings{"method=exact", "record.per_decade=200",
                                     fmt::format("rounds={}", longer * rounds)});
  if (!exact || run["status"] != "ok") return;
  const AlgorithmResult& truth = exact->results.cases[0].algorithms[0];
  const auto expected_at = [&](double round) {
    const auto row = std::ranges::lower_bound(truth.curve, round, {}, &ResultRow::round);
    return row == truth.curve.end() ? HUGE_VAL : row->error;
  };
  const double now = expected_at(static_cast<double>(rounds));
  const double later = expected_at(10.0 * static_cast<double>(rounds));
  const std::string detail = fmt::format("{} -> {} -> {}", expected_at(0), now, later);
  constexpr double rounding = 1e-20;
  const std::map<std::string, bool> trends{{"converging", later < now || later < rounding},
                                           {"levelled", later > now / 3 && later < 3 * now},
                                           {"growing", later > now || now > 100 * expected_at(0)}};
  // After its end a schedule says nothing of how the run would have gone on.
  const bool goes_on = std::ranges::none_of(settings, [](const std::string& setting) {
    return std::regex_search(setting, std::regex("cosine"));
  });
  if (!goes_on) return;
  if (const auto trend = trends.find(run["trend"]); trend != trends.end())
    board.count("the trend " + trend->first, trend->second, settings, detail);

  const auto& interval = run["transient_time_interval"];
  if (!run["transient_time"].is_number() || !interval.is_array() || !interval[1].is_number())
    return;
  // The exact time is known only to the 1.2% between its recorded rounds.
  const double time = static_cast<double>(truth.transient_time.value_or(never));
  board.count("a transient time",
              time >= interval[0].get<double>() && time <= 1.012 * interval[1].get<double>() + 1,
              settings, fmt::format("{} against {}; {}", interval.dump(), time, detail));
}

TEST_CASE("advice does what it says, and verdicts hold in longer runs, nine times in ten") {
  const char* asked = std::getenv("EDAS_ADVICE_SEEDS");
  const unsigned long seeds = asked != nullptr ? std::strtoul(asked, nullptr, 10) : 600;
  Scoreboard board(asked != nullptr);
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const DrawnExperiment drawn(seed);
    const std::optional<Verdict> run = verdict_of(drawn.settings);
    board.count("a drawn experiment runs", run.has_value(), drawn.settings, "");
    if (!run) continue;
    follow_advice(drawn.settings, *run, board);
    if (drawn.may_be_exact) hold_against_exact(drawn.settings, *run, board);
  }
  board.check();
}

}  // namespace
}  // namespace edas::test
