// What a host program, such as Python, hands over in memory beside an experiment's text.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace edas {

/// A call gets up to about so many numbers, so that its own cost is spread thinly.
constexpr std::size_t most_call_numbers = std::size_t{1} << 20;

/// A request for stochastic gradients. A row is one agent in one trial.
struct GradientCall {
  std::span<const double> x;  ///< row by row, as is `gradient`
  std::span<const std::int64_t> agents;
  /// Like x. Each row has the very numbers that a built-in problem takes its noise from.
  std::span<const double> normals;
  /// Fixed by the experiment's seed and the rows' agents, trials and samples.
  std::array<std::uint64_t, 4> seed;
  std::span<double> gradient;
};

/// A problem that the host computes. Any thread may call its functions, which may throw.
struct AttachedProblem {
  std::size_t dimension = 0;
  std::vector<double> optimum{};
  std::function<void(const GradientCall&)> gradient{};
  std::function<double(std::span<const double> x)> loss{};
};

struct Attachments {
  /// The bytes of graph and data files, by the relative path that the experiment gives them.
  std::map<std::filesystem::path, std::string> files{};
  /// By `problem.name`.
  std::map<std::string, std::shared_ptr<const AttachedProblem>> problems{};
  /// The host made the text from an object, so its line numbers would tell the user nothing.
  bool text_is_generated = false;
};

}  // namespace edas
