#pragma once

#include <vector>

#include "support/rig.hpp"

namespace edas::test {

/// x after `iterations` of the rig's algorithm, written as its paper writes it, with dense
/// matrices. A centralised method's x stands for every agent.
std::vector<double> dense_iterates(const Rig& rig, std::size_t trial, Round iterations);

}  // namespace edas::test
