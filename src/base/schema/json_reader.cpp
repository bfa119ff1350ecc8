// Text to Value. nlohmann_json does the parsing; this adds lines, limits and plainer messages.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "base/schema/limits.hpp"
#include "base/schema/value.hpp"
#include "base/schema/wording.hpp"

namespace edas::config {
namespace {

struct ReadSoFar {
  int line = 1;
  /// Of the last character that is not a line end: the parser reads one past a number.
  int token_line = 1;
};

/// The parser's events carry no position, so its input counts the lines.
struct CountingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* next;
  ReadSoFar* position;

  reference operator*() const { return *next; }
  bool operator==(const CountingIterator& other) const { return next == other.next; }
  CountingIterator& operator++() {
    if (*next++ == '\n') {
      ++position->line;
    } else {
      position->token_line = position->line;
    }
    return *this;
  }
};

/// The likely cure for the parser's `complaint`, given the line on which it arose.
std::string syntax_cure(std::string_view complaint, std::string_view line) {
  const auto says = [&](std::string_view part) { return complaint.find(part) != line.npos; };
  const auto holds = [&](std::string_view part) { return line.find(part) != line.npos; };
  if (says("number overflow")) return "a number is too large; the limit is about 1e308";
  if (says("invalid string")) {
    if (says("backslash") || says("\\u")) return R"(write a backslash as \\, or use / in a path)";
    if (says("UTF-8")) return "the text is not UTF-8; save it as UTF-8";
    return R"(a text lacks its closing ", or holds a tab or line break (write \t or \n))";
  }
  if (says("missing closing '*/'")) return "a /* comment is never closed with */";
  if (says("invalid comment"))
    return "a comment starts with // or /*, and a fraction needs a decimal";
  if (says("unexpected end of input")) return "it ends too early; a closing } or ] is missing";
  if (says("invalid literal") || says("invalid number")) {
    if (holds("“") || holds("”")) return R"(replace the curly quotes with plain ")";
    if (holds("\u00A0")) return "replace the non-breaking spaces with plain ones";
    if (holds("'")) return R"(texts and keys take double quotes ", not single ones)";
    if (holds("#")) return "a comment starts with //, not #";
    return "put keys and texts in double quotes, write true, false and null in lower case, and "
           "numbers like 0.5 or 1e5";
  }
  if (says("; expected end of input")) return "there is more after the closing bracket; remove it";
  if (says("; expected ':'")) return "a : must follow the key";
  if (says("unexpected '}'; expected string") || says("unexpected ']'; expected '['")) {
    return "remove the comma before the closing bracket";
  }
  if (says("unexpected number literal; expected string")) {
    return "a key in double quotes must come here; numbers take a decimal point and no commas";
  }
  if (says("; expected string literal")) return "a key in double quotes must come here";
  if (says("; expected '}'")) return "a comma or a closing } is missing before this point";
  if (says("; expected ']'")) return "a comma or a closing ] is missing before this point";
  return "a value is missing";
}

/// Receives the parser's events.
class TreeBuilder {
 public:
  TreeBuilder(std::string_view text, Origin origin) : text_(text), fixed_origin_(origin) {}

  Value read() {
    // The parser would take a zero byte for the end, and ignore the rest.
    if (const std::size_t zero = text_.find('\0'); zero != text_.npos) {
      position_.token_line += static_cast<int>(std::ranges::count(text_.substr(0, zero), '\n'));
      throw Mistake(here(), "", "a zero byte is not JSON; save the file as UTF-8 text");
    }
    // One of these comes before each value, and counting them is far quicker than parsing.
    const auto values =
        std::ranges::count_if(text_, [](char c) { return c == ',' || c == '[' || c == '{'; });
    if (static_cast<std::size_t>(values) > limits::values) {
      throw Mistake(
          fixed_origin_, "",
          fmt::format("there are more than {} values, or brackets nested absurdly deep; keep a "
                      "large graph or matrix in a file of its own, named by graph.path",
                      limits::values));
    }
    nlohmann::json::sax_parse(CountingIterator{text_.data(), &position_},
                              CountingIterator{text_.data() + text_.size(), &position_}, this,
                              nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
    return result_;
  }

  bool null() { return add({}, here()); }
  bool boolean(bool flag) { return add(flag, here()); }
  bool number_integer(std::int64_t number) { return add(static_cast<double>(number), here()); }
  bool number_unsigned(std::uint64_t number) { return add(number, here()); }
  bool number_float(double number, const std::string& /*text*/) { return add(number, here()); }
  bool string(std::string& text) { return add(text, here()); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(); }
  bool start_array(std::size_t /*size*/) { return open(); }
  bool end_object() { return close(Value::object(std::move(open_.back().members))); }
  bool end_array() { return close(Value::list(std::move(open_.back().items))); }

  bool key(std::string& name) {
    if (name.size() > limits::key_bytes) {
      throw Mistake(here(), shortened(name),
                    fmt::format("a key may have at most {} bytes", limits::key_bytes));
    }
    Container& object = open_.back();
    object.members.emplace_back(name, Value().from(here()));
    const auto [first, is_new] = object.key_lines.emplace(name, position_.token_line);
    if (is_new) return true;
    throw Mistake(here(), shortened(current_key()),
                  fmt::format("this key is repeated (first on line {}); keep one", first->second));
  }

  bool parse_error(std::size_t offset, const std::string& token, const std::exception& error) {
    std::string complaint = error.what();
    const std::string quotation = "last read: '" + token + "'";
    if (const std::size_t at = complaint.find(quotation); at != complaint.npos) {
      complaint.erase(at, quotation.size());
    }
    const std::string_view line = line_near(offset);
    throw Mistake(here(), "",
                  fmt::format("not valid JSON{}: {}",
                              line.empty() ? "" : fmt::format(" near `{}`", printable(line)),
                              syntax_cure(complaint, line)));
  }

 private:
  struct Container {
    Origin origin = no_origin;
    Value::Items items{};
    Value::Members members{};
    std::map<std::string, int> key_lines{};
  };

  Origin here() const { return fixed_origin_ != no_origin ? fixed_origin_ : position_.token_line; }

  bool open() {
    if (open_.size() == limits::nesting) {
      throw Mistake(here(), "",
                    fmt::format("brackets are nested more than {} deep, which no experiment needs",
                                limits::nesting));
    }
    open_.push_back({here()});
    return true;
  }

  bool close(const Value& container) {
    const Origin origin = open_.back().origin;
    open_.pop_back();
    return add(container, origin);
  }

  bool add(const Value& value, Origin origin) {
    if (open_.empty()) {
      result_ = value.from(origin);
    } else if (open_.back().members.empty()) {
      open_.back().items.push_back(value.from(origin));
    } else {
      Value& member = open_.back().members.back().second;
      member = value.from(member.origin());
    }
    return true;
  }

  std::string current_key() const {
    std::string key;
    for (const Container& container : open_) {
      key = dotted(key, container.members.empty() ? std::to_string(container.items.size())
                                                  : container.members.back().first);
    }
    return key;
  }

  /// The part of the line round the last character read, in whole characters.
  std::string_view line_near(std::size_t offset) const {
    const std::size_t last = text_.substr(0, offset).find_last_not_of(" \t\r\n");
    if (last == text_.npos) return {};
    std::size_t begin =
        std::max(text_.rfind('\n', last) + 1, last - std::min<std::size_t>(last, 40));
    std::size_t end = std::min({text_.find('\n', last), text_.size(), last + 20});
    const auto continues = [&](std::size_t i) { return (text_[i] & 0xC0) == 0x80; };
    while (begin < last && (continues(begin) || text_[begin] == ' ')) ++begin;
    while (end > begin && end < text_.size() && continues(end)) --end;
    return text_.substr(begin, end - begin);
  }

  static std::string printable(std::string_view line) {
    std::string text(line);
    std::ranges::replace_if(
        text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
    return text;
  }

  std::string_view text_;
  Origin fixed_origin_;
  ReadSoFar position_;
  std::vector<Container> open_;
  Value result_;
};

}  // namespace

Value read_json(std::string_view text, Origin origin) { return TreeBuilder(text, origin).read(); }

std::string as_utf8(std::string_view text) {
  using nlohmann::json;
  return json::parse(json(text).dump(-1, ' ', false, json::error_handler_t::replace));
}

}  // namespace edas::config
