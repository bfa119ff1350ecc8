#include "files/graphs/settle.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/topology/components.hpp"
#include "edas/error.hpp"
#include "files/graphs/catalogue.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// What one format makes of a file.
struct Reading {
  const GraphFormat* format = nullptr;
  Fit fit = Fit::none;
  bool has_its_extension = false;
  std::optional<Topology> graph{};
  std::string fault{};  ///< why there is no graph, or what must be answered before it is used

  /// The file's extension decides among formats that fit, and then the fit. A fault outranks a
  /// graph only where the content has shown its format.
  auto rank() const {
    const bool sound = graph && fit > Fit::poor;
    const bool usable = graph && fault.empty();
    return std::tuple(sound && has_its_extension, sound || usable || fit == Fit::shown,
                      !graph && has_its_extension, fit);
  }

  bool agrees_with(const Reading& other) const {
    return graph && other.graph && graph->first_link == other.graph->first_link &&
           graph->sender == other.graph->sender && graph->names == other.graph->names;
  }

  std::string describe() const {
    const std::size_t nodes = graph ? graph->nodes() : 0;
    return fmt::format("{} ({}, {})", format->description, count_of(nodes, "node"),
                       count_of(graph ? graph->edges : 0, "edge"));
  }
};

void take_file(GraphFile file, const GraphSpec& spec, Reading& reading) {
  if (file.names.empty()) {
    throw InputError(spec.path.string() + ": the file holds no nodes or edges. Check graph.path.");
  }
  reading.fault = file.question.empty() ? missing_lengths(file, spec) : file.question;
  reading.graph = link_file(std::move(file), spec);
}

Topology take_graph(Reading& reading) {
  if (!reading.graph || !reading.fault.empty()) throw InputError(reading.fault);
  return std::move(*reading.graph);
}

Reading try_format(const GraphFormat& format, GraphText input) {
  const std::string extension = lower_case(input.spec.path.extension().string());
  Reading reading{.format = &format,
                  .has_its_extension = std::ranges::count(format.extensions, extension) > 0};
  input.fit = &reading.fit;
  try {
    take_file(format.read(input), input.spec, reading);
  } catch (const InputError& unfit) {
    reading.fault = unfit.what();
  }
  return reading;
}

/// Whether the file's author may well have meant `other`.
bool casts_doubt(const Reading& other, const Reading& chosen, const GraphSpec& spec) {
  if (!other.graph || other.agrees_with(chosen)) return false;
  const bool outweighed =
      chosen.fit == Fit::shown ||
      (chosen.has_its_extension && chosen.fit > Fit::poor && !other.has_its_extension);
  if (other.fit < (outweighed ? Fit::assumed : Fit::possible)) return false;
  return spec.largest_component || spec.in_sequence || find_components(*other.graph).connected();
}

}  // namespace

Topology settle_format(const GraphText& input) {
  std::vector<Reading> readings;
  for (const GraphFormat& format : graph_format_catalogue()) {
    if (format.announces_itself == nullptr) readings.push_back(try_format(format, input));
  }
  Reading& edges = readings.front();
  Reading& best = *std::ranges::max_element(readings, {}, &Reading::rank);
  // As edges, the same graph keeps its weights and needs no note.
  const bool as_edges = &best == &edges || (edges.fit > Fit::poor && edges.agrees_with(best));
  Reading& chosen = as_edges ? edges : best;

  std::string others;
  for (const Reading& other : readings) {
    if (!chosen.graph || !casts_doubt(other, chosen, input.spec)) continue;
    others += fmt::format(", or to \"{}\" if it is {}", other.format->name, other.describe());
  }
  const std::string note =
      fmt::format("{} is read as {}. Set graph.format to \"{}\" to confirm that{}.", input.source,
                  chosen.describe(), chosen.format->name, others);
  Topology graph = take_graph(chosen);
  if (!edges.graph && edges.fit > chosen.fit) graph.notes.push_back(edges.fault);
  if (!as_edges || !others.empty()) graph.notes.insert(graph.notes.begin(), note);
  return graph;
}

Topology graph_of_file(GraphFile file, const GraphSpec& spec) {
  Reading reading;
  take_file(std::move(file), spec, reading);
  return take_graph(reading);
}

}  // namespace edas
