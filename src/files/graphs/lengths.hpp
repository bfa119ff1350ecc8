// The lengths of a file's links, from an attribute of its edges or from its nodes' places.
#pragma once

#include <array>
#include <cmath>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/model/specs.hpp"

namespace edas {

struct GraphFile;

/// Longitude and latitude, in degrees. NaN where the file gives none.
struct GlobePlace {
  std::array<double, 2> degrees{NAN, NAN};
  bool from_drawing = false;  ///< the file calls them x and y
};

/// What a reader has found of the attribute that the spec asks for.
class EdgeLengths {
 public:
  explicit EdgeLengths(const GraphSpec& spec = {})
      : wanted_(spec.lengths.attribute), decimal_mark_(spec.text.decimal == "comma" ? ',' : '.') {}

  bool wanted() const { return !wanted_.empty(); }
  /// Offers an attribute of the file's edge number `edge`.
  void offer(std::size_t edge, std::string_view name, std::string_view value);
  /// The same for all the attributes in a Python dictionary, as NetworkX writes them.
  void offer_dictionary(std::size_t edge, std::string_view text);

  bool found() const { return !values_.empty(); }
  double of(std::size_t edge) const { return edge < values_.size() ? values_[edge] : NAN; }
  /// The names of those that hold a number.
  std::vector<std::string> on_offer() const { return {numeric_.begin(), numeric_.end()}; }

 private:
  std::string wanted_;
  char decimal_mark_;
  std::vector<double> values_;
  std::set<std::string> numeric_;
};

/// Sets `graph.length`, for the graph that links the file's edges. Of parallel edges the shortest
/// counts.
void measure_links(const GraphFile& file, const GraphSpec& spec, Topology& graph);

/// The error for a file that gives none of the lengths that the spec asks for; else empty.
std::string missing_lengths(const GraphFile& file, const GraphSpec& spec);

}  // namespace edas
