// GML is a list of keys, each followed by a number, a "string" or a [ list ].
#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/graphs/node_list.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

constexpr int deepest_gml_nesting = 100;
constexpr std::string_view gml_blanks = " \t\n\f\v";

/// Splits the text into brackets, strings with their quotes, and words.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : rest_(text) {}

  /// Empty at the end. A string that is never closed runs to the end.
  std::string_view next() {
    take(rest_.find_first_not_of(gml_blanks));
    while (rest_.starts_with('#')) {
      take(rest_.find('\n'));
      take(rest_.find_first_not_of(gml_blanks));
    }
    if (rest_.starts_with('[') || rest_.starts_with(']')) return take(1);
    if (rest_.starts_with('"')) return take(std::min(rest_.find('"', 1), rest_.size()) + 1);
    return take(rest_.find_first_of(" \t\n\f\v[]\""));
  }

 private:
  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

bool is_key(std::string_view token) {
  const char first = token.empty() ? ' ' : token[0];
  return (first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first == '_';
}

/// Both point into the text. The value "[" opens a list.
struct Item {
  std::string_view key{};
  std::string_view value{};

  bool is_list() const { return value == "["; }
  bool is(std::string_view name) const { return lower_case(key) == name; }
  std::string text() const {
    if (!value.starts_with('"')) return std::string(value);
    return decode_entities(trim(value.substr(1, value.size() - 2)));
  }
};

class GmlReader {
 public:
  explicit GmlReader(const GraphText& input)
      : text_(input.text),
        source_(input.source),
        tokens_(text_),
        nodes_(text_.size()),
        file_{.lengths = EdgeLengths(input.spec)} {}

  GraphFile read() {
    bool found = false;
    for_each_item({}, [&](const Item& item) {
      if (!item.is("graph") || !item.is_list()) return skip(item);
      if (found) fail(item.key, "a second graph starts here. Keep one in each file.");
      found = true;
      // Edges may come before the nodes that they join, so the list is read twice.
      const Tokens start = tokens_;
      for_each_item(item, [&](const Item& part) { read_all_but_edges(part); });
      tokens_ = start;
      for_each_item(
          item, [&](const Item& part) { return part.is("edge") ? read_edge(part) : skip(part); });
    });
    nodes_.move_into(file_);
    return std::move(file_);
  }

 private:
  [[noreturn]] void fail(std::string_view place, std::string_view problem) const {
    throw InputError(fmt::format("{}, line {}: {}", source_,
                                 1 + std::count(text_.data(), place.data(), '\n'), problem));
  }

  /// False at the end of `list`, which for the whole file has no key.
  bool next_item(const Item& list, Item& item) {
    item.key = tokens_.next();
    if (item.key == (list.key.empty() ? "" : "]")) return false;
    if (item.key.empty()) {
      fail(list.key,
           fmt::format("the list {} is never closed. Add its ], or restore the file if it "
                       "was cut short.",
                       quote_cell(list.key)));
    }
    if (!is_key(item.key)) {
      fail(item.key, fmt::format("{} stands where a GML key should. Check the quotes and brackets "
                                 "before it.",
                                 quote_cell(item.key)));
    }
    item.value = tokens_.next();
    if (item.value.empty() || item.value == "]") {
      fail(item.key, fmt::format("the key {} has no value. Give it one, or restore the file if it "
                                 "was cut short.",
                                 quote_cell(item.key)));
    }
    if (item.value.starts_with('"') && !item.value.substr(1).ends_with('"')) {
      fail(item.value, "this quote is never closed. Close it.");
    }
    return true;
  }

  /// `visit` must read or skip each item that is a list.
  template <typename Visit>
  void for_each_item(const Item& list, Visit visit) {
    if (!list.key.empty() && !list.is_list()) {
      fail(list.key, fmt::format("{} must be followed by a list in [ ].", quote_cell(list.key)));
    }
    if (++depth_ > deepest_gml_nesting) {
      fail(list.key, fmt::format("lists are nested past the limit of {}.", deepest_gml_nesting));
    }
    for (Item item; next_item(list, item);) {
      try {
        visit(item);
      } catch (const NodeList::Fault& fault) {
        fail(item.key, fault.problem);
      }
    }
    --depth_;
  }

  void skip(const Item& item) {
    if (item.is_list()) for_each_item(item, [&](const Item& part) { skip(part); });
  }

  void set_id(std::string& id, const Item& item) const {
    if (!id.empty()) {
      fail(item.key, fmt::format("{} is given twice. Keep one.", quote_cell(item.key)));
    }
    id = item.text();
  }

  void read_all_but_edges(const Item& item) {
    if (item.is("node")) return read_node(item);
    if (!item.is("directed")) return skip(item);
    if (item.text() != "0" && item.text() != "1") {
      fail(item.key, fmt::format("directed is {}. Write 0 or 1.", quote_cell(item.text())));
    }
    direction_ = item.text() == "1" ? Direction::one_way : Direction::both_ways;
  }

  void read_node(const Item& list) {
    DeclaredNode node;
    const auto describe = [&](const Item& item) {
      return item.is_list() ? skip(item) : node.set(item.key, item.text());
    };
    for_each_item(list, [&](const Item& item) {
      if (item.is_list() && item.is("graphics")) return for_each_item(item, describe);
      return !item.is_list() && item.is("id") ? set_id(node.id, item) : describe(item);
    });
    nodes_.declare(node);
  }

  void read_edge(const Item& list) {
    std::string source;
    std::string target;
    for_each_item(list, [&](const Item& item) {
      if (item.is_list()) return skip(item);
      if (item.is("source")) return set_id(source, item);
      if (item.is("target")) return set_id(target, item);
      if (names_weight(item.key)) file_.has_weights = true;
      if (file_.lengths.wanted()) file_.lengths.offer(file_.edges.size(), item.key, item.text());
    });
    file_.add_edge(nodes_.find_ends(source, target), direction_);
  }

  std::string_view text_;
  const std::string& source_;
  Tokens tokens_;
  int depth_ = 0;
  Direction direction_ = Direction::both_ways;
  NodeList nodes_;
  GraphFile file_;
};

}  // namespace

bool looks_like_gml(std::string_view text) {
  // A few keys such as Creator and Version may come first.
  Tokens tokens(text);
  for (int count = 0; count < 10; ++count) {
    const Item item{tokens.next(), tokens.next()};
    if (!is_key(item.key)) return false;
    if (item.is_list()) return item.is("graph");
  }
  return false;
}

GraphFile read_gml(const GraphText& input) { return GmlReader(input).read(); }

}  // namespace edas
