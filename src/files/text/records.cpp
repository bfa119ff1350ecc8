#include "files/text/records.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool starts_comment(std::string_view text) {
  return text.starts_with('#') && !starts_with_spreadsheet_error(text);
}

/// Of the bracket at `open`, which is given back when there is none within a tuple's length.
std::size_t closing_bracket(std::string_view line, std::size_t open) {
  constexpr std::size_t longest_tuple = 500;
  int depth = 0;
  for (std::size_t at = open; at < std::min(line.size(), open + longest_tuple); ++at) {
    if (line[at] == '(') ++depth;
    if (line[at] == ')' && --depth == 0) return at;
  }
  return open;
}

}  // namespace

RecordReader::RecordReader(std::string_view text, std::string source, char separator,
                           Dialect dialect)
    : rest_(text),
      source_(std::move(source)),
      separator_(separator),
      strict_(dialect == Dialect::strict) {
  if (!strict_ && (rest_.starts_with("sep=") || rest_.starts_with("\"sep="))) {
    find_line_end();
    if (line_end_ - rest_.data() <= 7) pass_line();
  }
}

void RecordReader::fail(std::size_t line, std::string_view problem) const {
  throw InputError(fmt::format("{}, line {}: {}", source_, line, problem));
}

std::size_t RecordReader::count_ahead(char character) const {
  return static_cast<std::size_t>(std::count(rest_.begin(), rest_.end(), character));
}

bool RecordReader::next(Record& record) {
  if (next_if_sound(record)) return true;
  if (!fault_.empty()) fail(record.line, fault_);
  return false;
}

bool RecordReader::next_if_sound(Record& record) {
  while (!rest_.empty() && fault_.empty()) {
    find_line_end();
    if (!strict_ && pass_comment()) continue;
    const char* start = rest_.data();
    record.line = line_;
    record.cells.clear();
    record.unescaped.clear();
    if (!split(record)) return false;
    record.text = {start, line_end_};
    pass_line();
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    if (std::any_of(record.cells.begin(), record.cells.end(), filled)) return true;
  }
  return false;
}

void RecordReader::find_line_end() {
  const auto ends_line = [](char c) { return c == '\n' || c == '\r'; };
  line_end_ = strict_ ? std::find_if(rest_.data(), rest_.data() + rest_.size(), ends_line)
                      : rest_.data() + std::min(rest_.find('\n'), rest_.size());
}

void RecordReader::pass_line() {
  rest_.remove_prefix(line_end_ - rest_.data());
  rest_.remove_prefix(std::min<std::size_t>(rest_.starts_with("\r\n") ? 2 : 1, rest_.size()));
  ++line_;
}

void RecordReader::pass_blanks() {
  if (strict_) return;
  while (!rest_.empty() && (rest_[0] == ' ' || (rest_[0] == '\t' && separator_ != '\t'))) {
    rest_.remove_prefix(1);
  }
}

bool RecordReader::pass_comment() {
  const std::string_view line = trim({rest_.data(), line_end_});
  if (!starts_comment(line) && !line.starts_with('%') && !line.starts_with("// ") &&
      !line.starts_with("```")) {
    return false;
  }
  if (comment_lines_++ == 0) first_comment_line_ = line_;
  last_comment_ = trim(line.substr(std::min(line.find_first_not_of("#%/`"), line.size())));
  pass_line();
  return true;
}

bool RecordReader::split(Record& record) {
  while (record.cells.size() < most_cells) {
    pass_blanks();
    if (separator_ == ' ' && (rest_.data() == line_end_ || starts_comment(rest_))) return true;
    if (rest_.starts_with('"')) {
      if (!take_quoted(record)) return false;
    } else {
      take_plain(record);
    }
    if (rest_.data() == line_end_) return true;
    if (separator_ != ' ') rest_.remove_prefix(1);
  }
  fault_ = fmt::format("the row has more than the limit of {} cells.", most_cells);
  return false;
}

bool RecordReader::take_quoted(Record& record) {
  const std::size_t column = record.cells.size() + 1;
  bool escaped = false;
  std::size_t close = rest_.find('"', 1);
  for (; close < rest_.size() && rest_.substr(close + 1).starts_with('"'); escaped = true) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    fault_ =
        fmt::format("the quote that opens column {} is never closed. Close or remove it.", column);
    return false;
  }
  std::string_view cell = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  if (rest_.data() > line_end_) {
    line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
    find_line_end();
  }
  if (escaped) {
    std::string& plain = *record.unescaped.emplace_back(std::make_unique<std::string>());
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
    cell = plain;
  }
  record.cells.push_back(strict_ ? cell : trim(cell));

  const bool spaced = !strict_ && !rest_.empty() && is_blank(rest_[0]);
  pass_blanks();
  if (spaced && starts_comment(rest_)) rest_.remove_prefix(line_end_ - rest_.data());
  if (rest_.data() == line_end_ || (separator_ == ' ' ? spaced : rest_[0] == separator_)) {
    return true;
  }
  fault_ = fmt::format(
      "text follows the closing quote of column {}. Inside quotes, write a quote as \"\".", column);
  return false;
}

void RecordReader::take_plain(Record& record) {
  const std::string_view line(rest_.data(), line_end_);
  if (strict_) {
    rest_.remove_prefix(record.cells.emplace_back(line.substr(0, line.find(separator_))).size());
    return;
  }
  std::size_t end = 0;
  std::size_t mark = std::string_view::npos;  // the first # or { that starts a word
  for (; end < line.size(); ++end) {
    if (line[0] == '(' && line[end] == '(') end = closing_bracket(line, end);
    const char c = line[end];
    if (c == separator_ || (c == '\t' && separator_ == ' ')) break;
    if ((c == '#' || c == '{') && mark > end && (end == 0 || is_blank(line[end - 1]))) mark = end;
  }
  std::string_view cell = line.substr(0, end);
  if (mark < end && line[mark] == '{') {
    if (line.ends_with('}')) {
      cell = line;
      end = line.size();
    }
  } else if (mark < end && mark > 0) {
    // "Sample #" and "total # of rooms," are names, not comments.
    const bool ends_row = end == line.size() && line.substr(mark).starts_with("# ");
    if (ends_row || is_number(trim(line.substr(0, mark)))) {
      cell = line.substr(0, mark);
      end = line.size();
    }
  }
  record.cells.push_back(trim(cell));
  rest_.remove_prefix(end);
}

}  // namespace edas
