#include "parts/shards/describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "base/support/words.hpp"

namespace edas {
namespace {

std::string describe_classes_by_agent(const Shards& shards) {
  constexpr std::size_t most_shown = 12;
  std::string counts;
  double least_share = 1;
  double greatest_share = 0;
  for (std::size_t agent = 0; agent < shards.agents(); ++agent) {
    const std::span targets(&shards.targets[shards.first_row[agent]],
                            shards.first_row[agent + 1] - shards.first_row[agent]);
    const std::ptrdiff_t positive = std::ranges::count(targets, 1.0);
    const double share = static_cast<double>(positive) / static_cast<double>(targets.size());
    least_share = std::min(least_share, share);
    greatest_share = std::max(greatest_share, share);
    if (agent < most_shown)
      counts += fmt::format(" {}/{}", positive, std::ssize(targets) - positive);
  }
  if (shards.agents() > most_shown) {
    counts += fmt::format(" ... The +1 class is {:.0f}% to {:.0f}% of a shard", 100 * least_share,
                          100 * greatest_share);
  }
  return "Samples of the +1/-1 class, agent by agent:" + counts + ".";
}

std::string describe_many_classes(const Shards& shards) {
  std::vector<std::size_t> held;
  double leading_shares = 0;
  for (std::size_t agent = 0; agent < shards.agents(); ++agent) {
    std::map<double, double> counts;
    const std::size_t size = shards.first_row[agent + 1] - shards.first_row[agent];
    double most = 0;
    for (const double target : std::span(shards.targets).subspan(shards.first_row[agent], size))
      most = std::max(most, ++counts[target]);
    held.push_back(counts.size());
    leading_shares += most / static_cast<double>(size);
  }
  const auto [fewest, most] = std::ranges::minmax(held);
  return fmt::format(
      "An agent holds {}{} of the classes, and its commonest is {:.0f}% of its samples on average.",
      fewest < most ? fmt::format("{} to ", fewest) : "", most,
      100 * leading_shares / static_cast<double>(shards.agents()));
}

}  // namespace

void describe_partition(const Selection& selection, const ProblemSpec& problem, Shards& shards) {
  const std::size_t least = shards.rows() / shards.agents();
  shards.notes.push_back(fmt::format(
      "The {} partition gives each agent {}{}, and uses {} the {}.", problem.partition,
      shards.rows() % shards.agents() == 0 ? "" : fmt::format("{} or ", least),
      count_of(shards.first_row[1], "sample"),
      shards.rows() == selection.rows.size() ? "all" : fmt::format("{} of", shards.rows()),
      selection.rows.size()));
  if (selection.classes.empty()) return;
  shards.notes.push_back(problem.many_classes ? describe_many_classes(shards)
                                              : describe_classes_by_agent(shards));
  const auto as_first = [&](double target) { return target == shards.targets[0]; };
  if (std::all_of(shards.targets.begin(), shards.targets.end(), as_first)) {
    shards.warnings.push_back(fmt::format(
        "Every sample in use is of {} class. Raise problem.samples_per_agent, or change "
        "problem.partition.",
        problem.many_classes ? "one" : fmt::format("the {:+}", shards.targets[0])));
  }
}

}  // namespace edas
