#include "parts/shards/partition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/support/philox.hpp"
#include "base/support/words.hpp"
#include "edas/error.hpp"
#include "edas/random.hpp"

namespace edas {
namespace {

using Samples = std::vector<std::size_t>;

std::vector<std::size_t> shard_bounds(std::size_t available, const ProblemSpec& problem,
                                      std::size_t agents) {
  const std::size_t most = available / agents;
  if (most == 0) {
    throw InputError(
        fmt::format("graph.nodes: each of {} agents needs a sample, but {} has only {} to use. Use "
                    "fewer agents or more data.",
                    agents, problem.data.path.string(), available));
  }
  const std::size_t each = problem.samples_per_agent.value_or(most);
  if (each == 0 || each > most) {
    throw InputError(fmt::format(
        "problem.samples_per_agent: {} for each of {} cannot come from the {} that {} has to use. "
        "Use 1 to {}, or leave the key out to split them all.",
        each, count_of(agents, "agent"), count_of(available, "sample"), problem.data.path.string(),
        most));
  }
  const std::size_t larger_shards = problem.samples_per_agent ? 0 : available % agents;
  std::vector<std::size_t> first(agents + 1);
  for (std::size_t i = 0; i <= agents; ++i) first[i] = i * each + std::min(i, larger_shards);
  return first;
}

void shuffle(Samples& samples, Random& random) {
  for (std::size_t i = 0; i + 1 < samples.size(); ++i) {
    std::swap(samples[i], samples[i + random.below(samples.size() - i)]);
  }
}

/// The logarithm of a Gamma(shape, 1) draw, by Marsaglia and Tsang's method. The draws themselves
/// underflow at the small shapes that give the most skewed shards.
double log_gamma_draw(double shape, Random& random) {
  const double boost = shape < 1 ? std::log1p(-random.uniform()) / std::max(shape, 1e-300) : 0;
  const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  while (true) {
    const double normal = random.normal();
    const double root = 1 + normal / std::sqrt(9 * d);
    if (root <= 0) continue;
    const double cube = root * root * root;
    if (std::log1p(-random.uniform()) < normal * normal / 2 + d * (1 - cube + std::log(cube))) {
      return std::log(d * cube) + boost;
    }
  }
}

/// Samples by class, in their given order. Targets with many values are cut at their deciles,
/// unless they `are_classes`.
std::vector<Samples> group_by_target(const Samples& samples, const std::vector<double>& targets,
                                     bool are_classes) {
  constexpr std::size_t most_classes = 20;
  std::vector<double> sorted = targets;
  std::sort(sorted.begin(), sorted.end());
  std::vector<double> tops;
  std::unique_copy(sorted.begin(), sorted.end(), std::back_inserter(tops));
  if (tops.size() > most_classes && !are_classes) {
    tops.clear();
    for (std::size_t tenth = 1; tenth <= 10; ++tenth) {
      tops.push_back(sorted[tenth * sorted.size() / 10 - 1]);
    }
    tops.erase(std::unique(tops.begin(), tops.end()), tops.end());
  }
  std::vector<Samples> groups(tops.size());
  for (const std::size_t sample : samples) {
    const auto top = std::lower_bound(tops.begin(), tops.end(), targets[sample]);
    groups[top - tops.begin()].push_back(sample);
  }
  return groups;
}

/// One of the groups that still have samples, with chances in proportion to exp(log_shares).
Samples& draw_group(std::vector<Samples>& groups, const double* log_shares, Random& random) {
  double largest = std::numeric_limits<double>::lowest();
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (!groups[g].empty()) largest = std::max(largest, log_shares[g]);
  }
  double total = 0;
  std::size_t drawn = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (groups[g].empty()) continue;
    const double share = std::exp(log_shares[g] - largest);
    total += share;
    if (random.uniform() * total <= share) drawn = g;
  }
  return groups[drawn];
}

/// Each agent draws its mix of classes. They then take one sample each in turn, so that a class
/// that runs out does so for all alike.
void deal_dirichlet(Partition& partition, const std::vector<double>& targets,
                    const ProblemSpec& problem, Random& random) {
  std::vector<Samples> groups = group_by_target(partition.samples, targets, problem.many_classes);
  const std::size_t agents = partition.first.size() - 1;
  std::vector<double> log_shares;
  for (std::size_t agent = 0; agent < agents; ++agent) {
    for (const Samples& group : groups) {
      const double commonness =
          static_cast<double>(groups.size() * group.size()) / static_cast<double>(targets.size());
      log_shares.push_back(
          log_gamma_draw(std::min(problem.concentration * commonness, 1e12), random));
    }
  }
  for (std::size_t turn = 0; turn < partition.first[1]; ++turn) {
    for (std::size_t agent = 0; agent < agents; ++agent) {
      const std::size_t slot = partition.first[agent] + turn;
      if (slot == partition.first[agent + 1]) break;
      Samples& group = draw_group(groups, &log_shares[agent * groups.size()], random);
      partition.samples[slot] = group.back();
      group.pop_back();
    }
  }
}

}  // namespace

Partition partition_samples(const std::vector<double>& targets, const ProblemSpec& problem,
                            std::size_t agents, std::uint64_t seed) {
  Partition partition{Samples(targets.size()), shard_bounds(targets.size(), problem, agents)};
  Samples& samples = partition.samples;
  std::iota(samples.begin(), samples.end(), std::size_t{0});
  Random random(seed, purpose::partition);
  if (problem.partition != "contiguous") shuffle(samples, random);
  if (problem.partition == "dirichlet") {
    deal_dirichlet(partition, targets, problem, random);
  }
  samples.resize(partition.first.back());
  if (problem.partition == "by_label") {
    std::stable_sort(samples.begin(), samples.end(),
                     [&](std::size_t a, std::size_t b) { return targets[a] < targets[b]; });
  }
  return partition;
}

}  // namespace edas
