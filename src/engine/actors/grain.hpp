#pragma once

#include <algorithm>

#include "base/kernels/tile.hpp"
#include "base/model/attachments.hpp"
#include "engine/actors/scenario.hpp"

namespace edas {

/// How agents are gathered into groups, which are stepped as one vector, and groups into blocks,
/// which are oneTBB tasks. It follows from the sizes alone, so sums never depend on the threads.
class Grain {
 public:
  /// A group's few vectors stay in the first-level cache from one statement to the next.
  static constexpr std::size_t cached_numbers = 1024;
  static constexpr std::size_t fewest_block_agents = 8;

  /// Of a group's vector, before there is a graph. A group has up to four agents that fill it
  /// alone.
  static double most_group_numbers(double agents, double agent_numbers, bool has_costly_calls) {
    const double usual = has_costly_calls ? most_call_numbers : cached_numbers;
    return std::min(agents * agent_numbers,
                    agent_numbers > usual ? agent_numbers : std::max(usual, 4 * agent_numbers));
  }

  /// Who acts in a round.
  enum class Acting {
    all,
    some,       ///< and the others sit through the turn under a mask
    timetabled  ///< likewise, and each that acts has the timetable's work to do
  };

  Grain(std::size_t agents, const Shape& shape, const Scenario& scenario, Acting acting)
      : agents_(agents) {
    const std::size_t group_numbers =
        scenario.has_costly_calls ? most_call_numbers : cached_numbers;
    // A block takes several microseconds, well above the cost of a task.
    // A cell with a timetable is many times the work, but only some act in each round.
    const std::size_t block_numbers =
        std::max((acting == Acting::timetabled ? 1 : 16) * cached_numbers, group_numbers);
    // Groups start on a pack, and where they can on a block of four random words.
    // That shares out the cost of a turn too, which is worth more room unless some agents would
    // only sit through it.
    const std::size_t longest = acting == Acting::all ? group_numbers : group_numbers / 4;
    std::size_t multiple = shape.stride <= longest ? 4 : 1;
    if (shape.stride % pack_size != 0) multiple = pack_size;
    const std::size_t largest =
        std::max(multiple, group_numbers / shape.stride / multiple * multiple);
    group_size_ = round_up(divide_up(agents, divide_up(agents, largest)), multiple);
    const std::size_t block_agents = std::max(
        (acting == Acting::timetabled ? 2 : 1) * fewest_block_agents, block_numbers / shape.stride);
    block_groups_ = divide_up(groups(), divide_up(agents, block_agents));
  }

  std::size_t group_size() const { return group_size_; }
  std::size_t groups() const { return divide_up(agents_, group_size_); }
  std::size_t blocks() const { return divide_up(groups(), block_groups_); }

  AgentRange group(std::size_t index) const {
    return {index * group_size_, std::min(group_size_, agents_ - index * group_size_)};
  }
  /// A block has the groups first_group(block) ... first_group(block + 1) - 1.
  std::size_t first_group(std::size_t block) const {
    return std::min(groups(), block * block_groups_);
  }

 private:
  std::size_t agents_;
  std::size_t group_size_;
  std::size_t block_groups_;
};

}  // namespace edas
