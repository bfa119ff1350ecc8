// Rows of cells from delimited text. The usual order is
//
//   const std::string text = decode_text(read_file(path), source, spec.encoding, &notes);
//   RecordReader reader(text, source, choose_separator(text, spec.separator));
//   const Heading heading = read_heading(reader, spec.header, notes);  // files/text/heading.hpp
//   NumberReader numbers(source, spec.decimal);                        // files/text/cells.hpp
//   for (Record row; reader.next(row);) { ... numbers.read(row.cells[c], row.line, c) ... }
//   numbers.finish(reader.separator(), notes);
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

struct Record {
  std::size_t line = 0;     ///< where it starts, from 1
  std::string_view text{};  ///< as written
  /// Trimmed and unquoted, and at least one of them not empty. They point into the reader's text
  /// or into `unescaped`.
  std::vector<std::string_view> cells{};
  std::vector<std::unique_ptr<std::string>> unescaped{};
};

/// The number of cells up to the last that is not empty.
inline std::size_t filled_width(const Record& row) {
  std::size_t width = row.cells.size();
  while (row.cells[width - 1].empty()) --width;
  return width;
}

/// Streams the rows of decoded text, which must outlive it. A copy reads on from the same place,
/// which is the way to look ahead.
///
/// It passes over empty rows, Excel's "sep=" line, lines that start with #, %, "// " or a code
/// fence, and a # comment after the last cell. Quotes follow RFC 4180. A {...} that ends a line is
/// one cell, as NetworkX writes attributes, and so is a tuple such as (0, 1).
class RecordReader {
 public:
  static constexpr std::size_t most_cells = 4'000'000;

  /// `strict` is RFC 4180 alone, for the files that edas writes: a cell keeps its blanks, no line
  /// is a comment, and a line may end in \r, \n or both.
  enum class Dialect { lenient, strict };

  /// The separator ' ' stands for any run of spaces and tabs.
  RecordReader(std::string_view text, std::string source, char separator,
               Dialect dialect = Dialect::lenient);

  /// False at the end. Throws InputError on a broken quote.
  bool next(Record& record);

  /// The same, but a broken quote ends the reading. For guessing at a layout.
  bool next_if_sound(Record& record);
  /// What ended that reading; empty at the end of the text.
  const std::string& fault() const { return fault_; }

  /// Throws InputError("<source>, line <line>: <problem>").
  [[noreturn]] void fail(std::size_t line, std::string_view problem) const;

  const std::string& source() const { return source_; }
  char separator() const { return separator_; }
  std::size_t bytes_left() const { return rest_.size(); }
  /// How often `character` occurs in the text that is left, for sizing arrays.
  std::size_t count_ahead(char character) const;

  /// Of the comment lines passed so far. The last is given without its mark.
  std::size_t comment_lines() const { return comment_lines_; }
  std::size_t first_comment_line() const { return first_comment_line_; }
  std::string_view last_comment() const { return last_comment_; }

 private:
  bool pass_comment();
  bool split(Record& record);
  bool take_quoted(Record& record);
  void take_plain(Record& record);
  void pass_blanks();
  void find_line_end();
  void pass_line();

  std::string_view rest_;
  std::string source_;
  char separator_;
  bool strict_;
  std::size_t line_ = 1;
  const char* line_end_ = nullptr;
  std::size_t comment_lines_ = 0;
  std::size_t first_comment_line_ = 0;
  std::string_view last_comment_;
  std::string fault_;
};

/// The separator that `name` gives ("comma", "semicolon", "tab", "space" or "pipe"), or for an
/// empty name the one that the first lines of `text` show.
char choose_separator(std::string_view text, std::string_view name = {});

/// For example "commas".
std::string_view describe_separator(char separator);

}  // namespace edas
