// JSON to and from the text of summary.json.
#include "results/stored/summary_parts.hpp"

namespace edas::summary {
namespace {

constexpr int deepest_nesting = 256;

std::string compact(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Indents objects, but keeps a list without objects on one line, or edge lists would fill pages.
void append_indented(std::string& text, const Json& value, std::size_t indent) {
  const auto is_object = [](const Json& item) { return item.is_object(); };
  if (value.empty() ||
      (!value.is_object() && std::none_of(value.begin(), value.end(), is_object))) {
    text += compact(value);
    return;
  }
  text += value.is_object() ? '{' : '[';
  for (auto item = value.begin(); item != value.end(); ++item) {
    text += item == value.begin() ? "\n" : ",\n";
    text.append(indent + 2, ' ');
    if (value.is_object()) text += compact(item.key()) + ": ";
    append_indented(text, *item, indent + 2);
  }
  text += '\n';
  text.append(indent, ' ');
  text += value.is_object() ? '}' : ']';
}

/// Copying and printing JSON recurse, so the depth is bounded before anything is parsed.
bool nested_too_deeply(std::string_view json) {
  long depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char symbol = json[at];
    if (symbol == '"') {
      quoted = !quoted;
    } else if (quoted) {
      if (symbol == '\\') ++at;
    } else if (symbol == '[' || symbol == '{') {
      if (++depth > deepest_nesting) return true;
    } else if (symbol == ']' || symbol == '}') {
      --depth;
    }
  }
  return false;
}

}  // namespace

std::string to_text(const Json& document) {
  std::string text;
  append_indented(text, document, 0);
  return text + '\n';
}

Json from_text(std::string_view json, const std::string& source) {
  if (nested_too_deeply(json)) {
    refuse_damaged(source, fmt::format("it is nested more than {} deep", deepest_nesting));
  }
  try {
    return Json::parse(json);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    refuse_damaged(source,
                   "it is not JSON (" + shorten(what.substr(what.find(' ') + 1), 160) + ")");
  }
}

}  // namespace edas::summary
