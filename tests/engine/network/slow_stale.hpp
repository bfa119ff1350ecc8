#pragma once

#include "engine/network/fates.hpp"

namespace edas::test {

/// The stale policy for a problem of dimension 1: one trial, one message at a time, and each
/// algorithm written out with a variable for every neighbour.
class SlowStale {
 public:
  SlowStale(const Rig& rig, std::size_t trial);

  void run_round();
  std::vector<double> iterates() const;

  double messages = 0;
  double iterations = 0;  ///< of all agents together

 private:
  using Values = std::array<double, 3>;
  struct Message {
    std::size_t link;
    Round sent, arrives;
    int exchange;
    Values values;
  };
  struct Link {
    std::array<std::optional<Message>, 2> newest;  ///< by exchange
    Values unused{};                               ///< shares and increments in the mailbox
    Values used{};                                 ///< gradient_push's last sums
    double flow = 0;
    Round last_heard = 0;
  };
  struct Node {
    double x = 0, u = 0, w = 1, y = 0, g = 0, c = 0, xl = 0, yl = 0, z = 0, phi = 0, owed = 0;
    Values sent{};
    std::vector<double> sums;  ///< edas_robust's S in every round
    int exchange = 0;
  };

  void send(std::size_t i);
  void deliver(const Message& message);
  void combine(std::size_t i);

  std::vector<std::size_t> links_into(std::size_t i) const;
  bool expired(std::size_t link) const;
  double share(std::size_t sender) const;
  double average(std::size_t i, std::size_t part, bool pull = false) const;
  double pushed(std::size_t i, std::size_t part);

  const Rig& rig_;
  const Graph& graph_;
  std::string name_;
  std::size_t trial_;
  Fates fates_;
  double eta_;
  Round round_ = 0;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::vector<Message> in_flight_;
};

}  // namespace edas::test
