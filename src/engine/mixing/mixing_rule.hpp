#pragma once

#include <vector>

#include "edas/algorithm.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

/// By agent.
std::vector<std::uint32_t> out_degrees(const Graph& graph);

/// A Mixing on a graph, as  own(i) * v_i + sum over links of link(i, l) * (v_j - v_i),  or with
/// plain v_j when it is not by differences. Differences make the rows sum to exactly 1, which
/// matters: EDAS adds up any error in a row sum until it diverges.
class MixingRule {
 public:
  MixingRule(const Graph& graph, Mixing mixing);

  bool by_differences() const { return mixing_ != Mixing::push && mixing_ != Mixing::total; }

  double own(std::size_t agent) const {
    if (mixing_ == Mixing::push) return 1 / (out_degree_[agent] + 1.0);
    return mixing_ == Mixing::total || mixing_ == Mixing::flow ? 0 : 1;
  }

  double link(std::size_t agent, std::size_t index) const {
    if (mixing_ == Mixing::push) return own(graph_->sender[index]);
    if (mixing_ == Mixing::pull) {
      return 1 / (graph_->first_link[agent + 1] - graph_->first_link[agent] + 1.0);
    }
    return mixing_ == Mixing::total ? 1 : graph_->weight[index];
  }

 private:
  const Graph* graph_;
  Mixing mixing_;
  std::vector<std::uint32_t> out_degree_;
};

/// A rule's weights written out, for channels that go link by link.
class MixingTable {
 public:
  /// With `own_from_diagonal`, W's rows are written out in place of their differences.
  MixingTable(const Graph& graph, Mixing mixing, bool own_from_diagonal = false);

  bool by_differences() const { return by_differences_; }
  double own(std::size_t agent) const { return own_.empty() ? shared_own_ : own_[agent]; }
  /// By link.
  const double* links() const { return links_.empty() ? graph_->weight.data() : links_.data(); }

 private:
  const Graph* graph_;
  bool by_differences_;
  double shared_own_ = 0;
  // On a large graph, a table that repeated the graph's own would cost time as well as memory.
  std::vector<double> own_;
  std::vector<double> links_;
};

}  // namespace edas
