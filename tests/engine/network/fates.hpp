#pragma once

#include <map>
#include <optional>

#include "support/rig.hpp"

namespace edas::test {

/// One trial's faults, worked out one draw at a time from their documented addresses.
class Fates {
 public:
  Fates(const Rig& rig, std::size_t trial) : rig_(rig), trial_(trial) {}

  bool awake(std::size_t agent, Round round) const;
  /// Empty when the message is lost. Stream 1 is for the older of two messages sent at once.
  std::optional<Round> delay(std::size_t link, Round round, std::uint32_t stream = 0);

 private:
  std::int32_t draw(std::uint32_t for_purpose, std::size_t item, Round round,
                    std::uint32_t stream = 0) const;
  bool in_burst(std::size_t link, Round round);

  const Rig& rig_;
  std::size_t trial_;
  std::map<std::size_t, std::vector<bool>> bursts_;
};

/// Settings for a random connected graph with a random mixture of every kind of fault.
std::vector<std::string> random_faulty_setting(std::uint64_t seed, const std::string& policy,
                                               bool directed);

}  // namespace edas::test
