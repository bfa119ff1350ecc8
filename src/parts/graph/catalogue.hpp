#pragma once

#include <functional>
#include <string>

#include "base/model/catalogue.hpp"
#include "base/schema/rule.hpp"
#include "base/schema/section.hpp"
#include "parts/graph/drawing.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

/// How the graphs of one type are made. The kinds are in families.hpp, random_graphs.hpp and
/// user_graphs.hpp.
struct GraphRecipe {
  /// Connected. May throw InputError.
  std::function<Graph(const GraphSpec&)> build{};
  /// Before it is built: expected for a random graph, and unknown for a file.
  std::function<std::optional<GraphSize>(const GraphSpec&)> size{};
  /// Where a formula gives them: the eigenvalues of the undirected graph's Laplacian (degrees less
  /// adjacency), with 0 first.
  std::function<std::vector<double>(const GraphSpec&)> laplacian_eigenvalues{};
};

/// A value of `graph.type`.
struct GraphEntry {
  std::string name{};
  std::string description{};
  config::OtherWords other_words{};
  config::Fields keys{};  ///< numbers and words reach the recipe through GraphSpec::options
  GraphRecipe recipe{};

  // The rest are optional.

  Drawing (*drawing)(const GraphSpec&) = nullptr;
  /// Enforces what ties its keys together, and fills in what follows from them.
  void (*read)(const config::Section&, GraphSpec&) = nullptr;
  bool may_be_directed = false;
  bool has_own_weights = false;
  bool has_phases = false;  ///< it changes of itself, and so cannot be sampled or be in a sequence
  /// W is the same when the rows, or the columns, are reversed.
  bool mirror_symmetric = false;
};

const Catalogue<GraphEntry>& graph_catalogue();

/// The keys that every graph takes, in a sequence or not.
config::Fields common_graph_keys();

}  // namespace edas
