// The sections of an experiment file, as checked structs.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/model/time_scale.hpp"
#include "base/topology/topology.hpp"
#include "edas/options.hpp"

namespace edas {

using AgentPair = NodePair;

/// The user's answers to what a text file leaves ambiguous. Empty means "tell it from the content".
struct TextSpec {
  std::string encoding{};
  std::string separator{};  ///< "comma", "semicolon", "tab", "space" or "pipe"
  std::string decimal{};    ///< "point" or "comma"
  std::optional<bool> header{};
};

/// The random part of a graph that an iteration uses.
struct SampleSpec {
  enum class Type { whole, links, matching };
  Type type = Type::whole;
  double probability = 1;  ///< of each edge, for links
};

/// The number that a graph file is to give each link, from which its latency follows.
struct LengthSpec {
  std::string attribute{};  ///< of the edges
  bool geographic = false;  ///< or else the kilometres between the nodes

  bool wanted() const { return geographic || !attribute.empty(); }
};

struct GraphSpec {
  std::string type = "ring";
  std::size_t nodes = 0;  ///< 0 when it follows from the edges, the file or the matrix
  std::size_t rows = 0;   ///< grid and torus: always filled in, as are cols and nodes
  std::size_t cols = 0;
  std::string weights = "lazy_metropolis";
  double laziness = 0;
  bool directed = false;
  bool largest_component = false;
  Options options{};       ///< the numbers and words of the section, such as a family's own keys
  std::uint64_t seed = 1;  ///< graph.seed, by default the experiment's
  std::vector<AgentPair> edges{};
  std::vector<std::vector<double>> values{};
  std::filesystem::path path{};
  std::string format{};  ///< empty to tell it from the content
  std::string array{};   ///< empty for the only one that fits
  TextSpec text{};
  LengthSpec lengths{};
  SampleSpec sample{};
  std::vector<GraphSpec> graphs{};  ///< of a sequence
  bool in_sequence = false;         ///< and so free to be disconnected
};

/// A name, or an index from 0 (from the end when negative).
using ColumnChoice = std::variant<std::string, std::int64_t>;

struct DataSpec {
  std::filesystem::path path{};
  std::filesystem::path labels{};
  std::string array{};  ///< this and the next are empty for the only one that fits
  std::string label_array{};
  std::optional<ColumnChoice> label_column{};  ///< by default the last
  std::vector<ColumnChoice> ignore_columns{};
  std::vector<ColumnChoice> one_hot_columns{};
  bool one_hot_texts = false;  ///< every column of text is one-hot
  /// Empty, or the classes to keep; of two, the +1 class comes first. Numbers are given in their
  /// shortest decimal form.
  std::vector<std::string> classes{};
  bool bias = true;
  bool standardize = false;
  bool drop_missing = false;
  double pixel_scale = 1.0 / 255;
  TextSpec text{};
};

struct AttachedProblem;

struct ProblemSpec {
  std::string type = "near_sharp";

  // near_sharp and quadratic
  double noise = 0.1;
  std::size_t dimension = 1;           ///< always filled in
  std::vector<double> curvature{1.0};  ///< one for all agents, or one each
  /// One per agent: a single number for every coordinate, or `dimension` numbers. When empty they
  /// are drawn from N(0, centers_std^2).
  std::vector<std::vector<double>> centers{};
  double centers_std = 1;

  // Problems with data
  DataSpec data{};
  std::optional<DataSpec> test{};  ///< a file of test samples
  double test_fraction = 0;        ///< or the share of the data that is held out
  bool many_classes = false;       ///< a target is the index of its class
  bool regression = false;         ///< labels that are all numbers are targets, not classes
  std::string partition = "random";
  double concentration = 0.5;  ///< of the dirichlet partition
  std::optional<std::size_t> samples_per_agent{};
  std::size_t batch = 1;  ///< 0 is "full"
  double regularization = 1;
  std::vector<std::size_t> hidden{};  ///< the widths of a network's hidden layers

  // The weights of two more terms, for any built-in problem.
  double l1 = 0;
  double nonconvex = 0;
  bool has_penalties() const { return l1 > 0 || nonconvex > 0; }

  Options options{};  ///< the numbers and words of the section, such as a registered problem's keys
  std::shared_ptr<const AttachedProblem> attached{};
};

struct StepsizeSpec {
  std::string type{};
  Options options{};
  std::vector<double> iterations{};  ///< the list under `at`
};

struct AlgorithmEntry;
struct AlgorithmSpec;

struct TunedValue {
  std::string key{};  ///< as `tune` names it
  std::string json{};
  /// -1 or 1 when it is the least or the greatest number tried, and the key could go further.
  int edge = 0;
};

struct Candidate {
  std::vector<TunedValue> values{};
  std::shared_ptr<const AlgorithmSpec> algorithm{};
};

struct AlgorithmSpec {
  std::string type{};  ///< the catalogue's name, never an alias
  std::string label{};
  StepsizeSpec stepsize{};  ///< its own, or else the experiment's
  Options options{};
  std::shared_ptr<const AlgorithmEntry> entry{};  ///< as its keys configure it
  /// What `tune` tries for it. Until one has won, the rest of this struct is the first.
  std::vector<Candidate> candidates{};
};

/// A delay in rounds. A draw above `max` counts as `max`.
struct DelaySpec {
  enum class Type { uniform, geometric, lognormal };
  Type type = Type::uniform;  ///< a constant is uniform with min = max
  Round min = 0;
  Round max = 0;
  double mean = 1;    ///< geometric on 0, 1, ..., before the cap
  double median = 1;  ///< lognormal, rounded to the nearest round
  double sigma = 1;

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the implied 0 for a pointer
  auto operator<=>(const DelaySpec&) const = default;
};

/// A time in seconds, which may be random.
struct DurationSpec {
  enum class Type { uniform, exponential, lognormal };
  Type type = Type::uniform;  ///< a constant is uniform with min = max
  double min = 0;
  double max = 0;
  double scale = 0;  ///< the mean of an exponential, or the median of a lognormal
  double sigma = 0;

  bool operator==(const DurationSpec&) const = default;
};

struct LossSpec {
  double rate = 0;  ///< the long-run share of messages lost
  /// 0 for independent losses; else the mean rounds of a burst, in which every message is lost.
  double burst_length = 0;
  std::optional<double> burst_seconds{};
};

struct LinkSpec {
  AgentPair link{};  ///< sender and receiver
  bool one_way = false;
  std::optional<DelaySpec> delay{};
  std::optional<LossSpec> loss{};
  std::optional<DurationSpec> latency{};
};

/// An agent or a link that is down in the rounds from <= k < until.
struct OutageSpec {
  std::optional<std::uint32_t> agent{};
  AgentPair link{};
  bool one_way = false;
  Round from = 0;
  Round until = never;
  std::optional<double> from_seconds{};
  std::optional<double> until_seconds{};
};

/// A number for all agents, a list with one each, or {"3": value} for the agents that differ.
struct PerAgentSpec {
  double all = 1;
  std::optional<std::vector<double>> each{};
  std::vector<std::pair<std::uint32_t, double>> some{};
};

struct NetworkSpec {
  enum class Policy { wait, stale };
  Policy policy = Policy::wait;
  DelaySpec delay{};
  LossSpec loss{};
  PerAgentSpec activity{};
  PerAgentSpec period{};
  std::vector<LinkSpec> links{};
  std::vector<OutageSpec> outages{};
  std::optional<Round> timeout{};
  std::optional<Round> expiry{};
  std::optional<double> timeout_seconds{};
  std::optional<double> expiry_seconds{};

  Round longest_delay() const {
    Round longest = delay.max;
    for (const LinkSpec& link : links) {
      if (link.delay) longest = std::max(longest, link.delay->max);
    }
    return longest;
  }

  /// False only for a network that is ideal on any graph.
  bool may_have_faults() const {
    const auto varies = [](const PerAgentSpec& value) {
      return value.all != 1 || value.each || !value.some.empty();
    };
    return delay.max > 0 || loss.rate > 0 || varies(activity) || varies(period) || !links.empty() ||
           !outages.empty();
  }
};

struct ClockSpec {
  DurationSpec compute{};  ///< for one gradient
  PerAgentSpec speed{};
  DurationSpec latency{};
  double seconds_per_length = 0;  ///< in place of `latency`, when the graph's links have lengths
  PerAgentSpec bandwidth{.all = std::numeric_limits<double>::infinity()};
  std::optional<double> tick{};
};

struct RecordSpec {
  Round every = 0;  ///< 0 when `per_decade` applies
  Round per_decade = 200;
  std::optional<double> every_seconds{};
  bool automatic = false;  ///< thinned out until the metrics are cheap enough
};

/// A start that is drawn for each trial.
struct RandomStartSpec {
  std::optional<double> deviation{};  ///< empty for the problem's own, which differs by coordinate
  bool per_agent = false;
};

/// One case of an experiment. With a clock, each count of rounds is filled in from its twin in
/// seconds, and `time` with them, once the study has chosen the tick.
struct CaseSpec {
  std::uint64_t seed = 1;
  std::size_t trials = 1;
  Round rounds = 0;
  bool exact = false;
  std::vector<double> initial{0.0};  ///< one number for every coordinate, or a whole vector
  std::optional<RandomStartSpec> random_start{};
  RecordSpec record{};
  std::optional<std::vector<std::string>> metrics{};
  std::string tune_by{};  ///< empty for the default
  bool saves_iterates = false;
  GraphSpec graph{};
  ProblemSpec problem{};
  std::vector<AlgorithmSpec> algorithms{};
  NetworkSpec network{};
  std::optional<ClockSpec> clock{};
  std::optional<double> seconds{};
  TimeScale time{};
};

}  // namespace edas
