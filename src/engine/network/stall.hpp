#pragma once

#include <functional>
#include <optional>
#include <string>

#include "engine/network/network_model.hpp"

namespace edas {

/// For a link into an agent: the iteration whose message the agent needs and is not on its way.
using MissingMessage = std::function<std::optional<Round>(std::size_t agent, std::size_t link)>;

/// Sentences that say which agent waits for which, where the message cannot come in `rounds`
/// rounds. Empty when no one does.
std::string describe_stall(const Graph& graph, const NetworkModel& network, Round rounds,
                           const MissingMessage& missing);

}  // namespace edas
