#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/model/catalogue.hpp"
#include "files/graphs/graph_file.hpp"

namespace edas {

/// A value of `graph.format`.
struct GraphFormat {
  std::string name{};
  std::string description{};  ///< such as "an edge list"
  GraphFile (*read)(const GraphText&) = nullptr;
  /// Null for the formats that are only rows of cells. Each of those is tried on the whole file.
  bool (*announces_itself)(std::string_view text) = nullptr;
  /// They decide between formats that fit, and never more.
  std::vector<std::string> extensions{};
};

const Catalogue<GraphFormat>& graph_format_catalogue();

/// The format that a text's opening shows, or null. Throws InputError for one that is not read.
const GraphFormat* announced_format(std::string_view text, const std::string& source);

}  // namespace edas
