#include "files/graphs/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "edas/error.hpp"
#include "files/arrays/array_file.hpp"
#include "files/graphs/catalogue.hpp"
#include "files/graphs/settle.hpp"
#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

Topology graph_of_text(const GraphText& input, const GraphFormat* announced) {
  if (announced == nullptr && input.guessing()) return settle_format(input);
  // JSON that is not rows is a list of edges too, so it needs no other name.
  const bool agrees = input.guessing() || (input.spec.format == "edges" && announced != nullptr &&
                                           announced->read == read_node_link);
  const GraphFormat& format = agrees ? *announced : graph_format_catalogue()[input.spec.format];
  if (announced != nullptr && announced != &format) {
    throw InputError(fmt::format("graph.format: {} is {}, not {}. Remove the key.", input.source,
                                 announced->description, format.description));
  }
  return graph_of_file(format.read(input), input.spec);
}

/// Rows of numbers from JSON or an array may mean whatever the same rows mean in a text.
Topology graph_of_rows(const std::string& lines, const std::string& source, GraphSpec spec) {
  spec.text = {.separator = "space", .header = false};
  if (!spec.format.empty() && graph_format_catalogue()[spec.format].read == read_node_link)
    spec.format = "edges";
  return graph_of_text({lines, source, spec}, nullptr);
}

constexpr std::size_t widest_edge = 3;  // two ends and a weight

bool is_square(const Array& array) {
  return array.shape.size() == 2 && array.rows() == array.columns();
}

bool may_list_edges(const Array& array) {
  return !array.sparse && array.shape.size() == 2 && std::min(array.rows(), array.columns()) > 1 &&
         (array.columns() <= widest_edge || array.rows() == 2);
}

/// Among several arrays, a square one wins over the positions or edges that are saved with it.
Array array_of_graph(const ArrayFormat& format, std::string bytes, const GraphSpec& spec) {
  Arrays arrays = format.parse(std::move(bytes), spec.path.string());
  return std::move(choose_array(arrays, spec.array, "graph.array", [](const Array& array) {
    return array.has_numbers() && is_square(array) && array.rows() > 1;
  }));
}

Topology graph_of_array(Array array, const GraphSpec& spec) {
  const bool as_matrix = spec.format.empty()
                             ? !may_list_edges(array)
                             : graph_format_catalogue()[spec.format].read == read_adjacency_matrix;
  if (as_matrix || array.sparse || array.shape.size() != 2) {
    return graph_of_file(graph_of_adjacency(matrix_of_array(array), spec), spec);
  }
  // PyTorch Geometric has an edge in each column.
  if (array.rows() == 2 && array.columns() > 2) {
    if (array.columns() == widest_edge) {
      array.fail("2 x 3 may be three edges, or two with weights. Save the edges as rows of two.");
    }
    array.transpose();
  }
  std::string lines;
  for (std::size_t index = 0; index < array.rows() * array.columns(); ++index) {
    if (!array.type.is_text() && !std::isfinite(array.number(index))) {
      array.fail(fmt::format("row {} has {}. Remove it.", index / array.columns() + 1,
                             array.number(index)));
    }
    lines += array.type.is_text() ? in_quotes(array.text(index))
                                  : fmt::format("{}", array.number(index));
    lines += (index + 1) % array.columns() == 0 ? '\n' : ' ';
  }
  return graph_of_rows(lines, array.source(), spec);
}

/// The code page that an XML declaration names, if any. Unicode is told from the bytes, as a file
/// that was saved again often keeps its old declaration.
std::string declared_code_page(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string head = lower_case(bytes.substr(0, std::min<std::size_t>(bytes.find('>'), 200)));
  const std::size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (open == std::string::npos) return "";
  const std::string name = head.substr(open + 1, head.find(head[open], open + 1) - open - 1);
  return name.starts_with("utf") || name.ends_with("ascii") ? "" : name;
}

/// Decodes the bytes for `read`, and puts the notes on that before its own.
template <typename Read>
auto decode_and_read(std::string bytes, const GraphSpec& spec, Read read) {
  const std::string source = spec.path.string();
  refuse_array_name(spec.array, "graph.array", source);
  const std::string encoding =
      spec.text.encoding.empty() ? declared_code_page(bytes) : spec.text.encoding;
  std::vector<std::string> notes;
  const std::string text = decode_text(std::move(bytes), source, encoding, &notes);
  auto content = read(GraphText{text, source, spec}, announced_format(text, source));
  content.notes.insert(content.notes.begin(), notes.begin(), notes.end());
  return content;
}

}  // namespace

Topology parse_graph(std::string bytes, const GraphSpec& spec) {
  if (const ArrayFormat* format = array_format_of(bytes)) {
    return graph_of_array(array_of_graph(*format, std::move(bytes), spec), spec);
  }
  return decode_and_read(
      std::move(bytes), spec, [](const GraphText& input, const GraphFormat* format) {
        const bool json = format != nullptr && format->read == read_node_link;
        const auto lines = json ? json_rows_as_lines(input.text, input.source) : std::nullopt;
        return lines ? graph_of_rows(*lines, input.source + " (with a line for each list)",
                                     input.spec)
                     : graph_of_text(input, format);
      });
}

Matrix parse_matrix(std::string bytes, const GraphSpec& spec) {
  if (const ArrayFormat* format = array_format_of(bytes)) {
    return matrix_of_array(array_of_graph(*format, std::move(bytes), spec));
  }
  return decode_and_read(
      std::move(bytes), spec, [](const GraphText& input, const GraphFormat* format) {
        if (format == nullptr) return read_matrix_table(input);
        if (format->read == read_node_link) return read_json_matrix(input.text, input.source);
        if (format->read == read_market_graph) {
          Matrix matrix = read_matrix_market(input.text, input.source, input.spec.text);
          if (!matrix.pattern) return matrix;
        }
        throw InputError(
            input.source +
            ": this holds a graph's edges, not the entries of W. Set graph.type to \"file\".");
      });
}

}  // namespace edas
