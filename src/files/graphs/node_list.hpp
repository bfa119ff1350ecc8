#pragma once

#include "files/graphs/graph_file.hpp"

namespace edas {

/// A node of a format that declares its nodes: GraphML, GML or JSON.
struct DeclaredNode {
  std::string id{};
  std::string label{};
  std::array<std::optional<double>, 2> position{};
  GlobePlace place{};

  /// Takes a label or a coordinate under any of its usual names, and ignores other attributes.
  void set(std::string_view attribute, std::string_view value);
};

/// The declared nodes. Its faults are thrown as a `Fault`, to which the reader adds the place.
class NodeList {
 public:
  struct Fault {
    std::string problem;
  };

  explicit NodeList(std::size_t file_bytes) : ids_(file_bytes) {}

  void declare(const DeclaredNode& node);
  NodePair find_ends(std::string_view source, std::string_view target) const;

  /// Names the nodes by their labels if these tell them all apart, and otherwise by their ids.
  void move_into(GraphFile& file);

 private:
  NodeNames ids_;
  NodeNames labels_{0};
  std::vector<Position> positions_;
  std::vector<GlobePlace> places_;
};

}  // namespace edas
