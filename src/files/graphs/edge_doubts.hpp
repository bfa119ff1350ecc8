// Almost any text splits into pairs of words. These checks look at all the rows that were read as
// edges, for signs that they are something else.
#pragma once

#include <string>

#include "files/graphs/edge_layout.hpp"

namespace edas {

struct EdgeRows {
  const RecordReader& reader;
  const EdgeLayout& layout;
  const Record& first;     ///< the first edge's
  const GraphFile& file;   ///< with its nodes in order of appearance
  const NodeNames& extra;  ///< the words in columns that are no ends
};

struct Doubt {
  std::string text{};   ///< empty when there is none; it names the key that settles it
  bool stops = false;   ///< and otherwise the rows are read as edges, with a warning
  Fit fit = Fit::none;  ///< of an edge list when it stops: none leaves the cause to other readers
};

/// Of a matrix, a list of neighbours, or names that were split at their spaces.
Doubt doubt_format(const EdgeRows& rows);

/// Of a row that may be an edge or a heading.
Doubt doubt_heading(const EdgeRows& rows);

/// Whether the nodes' names show that the first row is a header, or that it is none.
std::optional<bool> header_shown_by_names(const EdgeRows& rows);

/// Whether the first column could number the rows, with the ends after it. `reader` is at the first
/// edge.
bool may_be_numbered(RecordReader reader, const EdgeLayout& layout);

}  // namespace edas
