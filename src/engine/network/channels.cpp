#include "engine/network/channels.hpp"

#include <algorithm>

namespace edas {

int exchanges_of(const std::vector<MessagePart>& parts) {
  return std::ranges::any_of(parts, [](const MessagePart& part) { return part.exchange == 1; }) ? 2
                                                                                                : 1;
}

std::unique_ptr<Channels> make_round_channels(const ChannelSetup& setup) {
  if (setup.network.ideal()) return make_ideal_channels(setup);
  if (setup.network.policy() == NetworkSpec::Policy::stale) return make_stale_channels(setup);
  return make_wait_channels(setup);
}

double channel_bytes(const BatchSize& size, double parts, const NetworkSpec& network) {
  if (size.messages > 0) return timetabled_channel_bytes(size, parts);
  if (!network.may_have_faults()) return ideal_channel_bytes(size, parts);
  if (network.policy == NetworkSpec::Policy::wait) return wait_channel_bytes(size, parts);
  return stale_channel_bytes(size, parts, network.longest_delay());
}

}  // namespace edas
