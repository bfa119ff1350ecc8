#include "files/text/records.hpp"

#include <doctest/doctest.h>

#include "edas/random.hpp"
#include "files/text/cells.hpp"
#include "files/text/heading.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

using namespace edas;
using namespace edas::test;

namespace {

/// Each row as "line:[cell][cell] ".
std::string rows_of(std::string_view text, char separator) {
  RecordReader reader(text, "f", separator);
  std::string rows;
  for (Record row; reader.next(row); rows += ' ') {
    rows += std::to_string(row.line) + ':';
    for (const std::string_view cell : row.cells) rows.append("[").append(cell).append("]");
  }
  return rows;
}

/// The names, the line of the first row of data, and the number of titles.
std::string heading_of(std::string_view text, std::optional<bool> header = {}) {
  RecordReader reader(text, "f", choose_separator(text));
  std::vector<std::string> notes;
  std::string found;
  for (const std::string& name : read_heading(reader, header, notes).names) found += name + '|';
  Record row;
  reader.next(row);
  return found + " line " + std::to_string(row.line) + " titles " + std::to_string(notes.size());
}

std::vector<double> numbers_of(const std::vector<std::string>& cells, std::string_view decimal) {
  NumberReader reader("f", decimal);
  std::vector<double> values;
  values.reserve(cells.size());
  for (const auto& cell : cells) {
    values.push_back(reader.read(cell, values.size() + 1, 0).value_or(-99));
  }
  std::vector<std::string> notes;
  reader.finish(';', notes);
  return values;
}

}  // namespace

TEST_CASE("rows keep their line numbers past comments, empty rows and quoted line ends") {
  CHECK(rows_of("sep=,\n# a\n\n a , b \n,,\n% b\n\"x\ny\",\"\"\"q\"\", r\"\n1,\n", ',') ==
        "4:[a][b] 7:[x\ny][\"q\", r] 9:[1][] ");
  CHECK(rows_of("  1 \t 2  # note\n\"New York\" 5\" #x\n", ' ') == "1:[1][2] 2:[New York][5\"] ");
  CHECK(rows_of("\t1\t\t a b \n", '\t') == "1:[][1][][a b] ");
  CHECK(rows_of("0 1 {'w': 1, 'c': '#f'}", ' ') == "1:[0][1][{'w': 1, 'c': '#f'}] ");
}

TEST_CASE("a # in data is no comment") {
  CHECK(rows_of("#N/A,1\n#DIV/0!,2", ',') == "1:[#N/A][1] 2:[#DIV/0!][2] ");
  CHECK(rows_of("Sample #,no # of rooms,#tag,C#", ',') == "1:[Sample #][no # of rooms][#tag][C#] ");
  CHECK(rows_of("1,a # note\n1,2 #x, y", ',') == "1:[1][a] 2:[1][2] ");
}

TEST_CASE("a broken quote names its line and column") {
  CHECK(input_error_of([] { rows_of("1,2\n3,\"a\n4,5\n", ','); }) ==
        Mentions("f, line 2: the quote that opens column 2 is never closed"));
  CHECK(input_error_of([] { rows_of("\"a\"b,1", ','); }) ==
        Mentions("line 1: text follows the closing quote of column 1"));
}

TEST_CASE("any quoted cells read back as they were written") {
  Random random(1, 0);
  const std::string_view alphabet = "a1,;\t \"\n#%{}";
  for (int trial = 0; trial < 500; ++trial) {
    const char separator = alphabet[2 + random.below(4)];
    std::string text;
    std::string expected = "1:";
    for (int column = 0; column < 3; ++column) {
      std::string cell = "<";
      while (random.below(6) > 0) cell += alphabet[random.below(alphabet.size())];
      expected += '[' + cell + ">]";
      if (column > 0) text += separator;
      text += '"';
      for (const char c : cell) text.append(c == '"' ? 2 : 1, c);
      text += ">\"";
    }
    CHECK(rows_of(text, separator) == expected + ' ');
  }
}

TEST_CASE("the separator is told from the content") {
  const std::vector<std::pair<std::string, char>> cases{
      {"1,2\n3,4", ','},
      {"1, 2, 3\n4, 5, 6", ','},
      {"1,\t2\n3,\t4", ','},
      {"Router 1,Router 2\nRouter 2,Router 3", ','},
      {"1.5,2.5,a;b\n3.5,4.5,c;d", ','},
      {"\"a;b\",1\n\"c;d\",2", ','},
      {"My data; with a long title\na,b\n1,2", ','},
      {"1,5;2,5;a\n3,5;4,5;b", ';'},
      {"1,5;a\n2,5;b", ';'},
      {"sep=;\n1,2", ';'},
      {"a|b\n1|2", '|'},
      {"1,5\t2,5\n3\t4", '\t'},
      {"New York\tSan Jose\nSan Jose\tEl Paso", '\t'},
      {"1\t\t3\n4\t5\t6", '\t'},
      {"1\t\t2\n1000\t3", ' '},
      {"1 2\n3\t4\n5\t6", ' '},
      {"1 2\t3\n4 5\t6", ' '},
      {"1,5 2,5 a\n3,5 4,5 b", ' '},
      {"# a, b, c\n1   2\n3  4", ' '},
      {"a b {'w': 1, 'c': 2}\nb c {'w': 1, 'c': 2}", ' '}};
  for (const auto& example : cases) {
    CAPTURE(example.first);
    CHECK(choose_separator(example.first) == example.second);
  }
  CHECK(choose_separator("1,2", "semicolon") == ';');
}

TEST_CASE("titles and the header are told from the rows") {
  CHECK(heading_of("1,2,a\n3,4,b") == " line 1 titles 0");
  CHECK(heading_of("x,y,c\n1,2,a") == "x|y|c| line 2 titles 0");
  CHECK(heading_of("x,y,\n1,2,\n3,4,") == "x|y| line 2 titles 0");
  CHECK(heading_of("Survey 2020\n\n1,2\n3,4") == " line 3 titles 1");
  CHECK(heading_of("Survey,,\nRows,2,\nx,y,c\n1,2,a\n3,4,b") == "x|y|c| line 4 titles 2");
  CHECK(heading_of("size,size,\nx,y,c\n-,cm,-\n1,2,0\n3,4,1") == "x|y|c| line 4 titles 2");
  CHECK(heading_of("Three word title\nx y c\n1 2 a\n3 4 b") == "x|y|c| line 3 titles 1");
  CHECK(heading_of("# x y\n1 2") == "x|y| line 2 titles 0");
  CHECK(heading_of("\"x\" \"y\"\n\"1\" 5 6\n\"2\" 7 8") == "|x|y| line 2 titles 0");
  CHECK(heading_of("a,b\nc,d") == " line 1 titles 0");
  CHECK(heading_of("a,b\nc,d", true) == "a|b| line 2 titles 0");
  CHECK(heading_of("x,y\n1,2", false) == " line 1 titles 0");
}

TEST_CASE("a faulty first row is left for its reader to refuse") {
  for (const std::string first : {"1,2", "oops,2,3", "NA,NA,NA", "1,2,3,4", "7"}) {
    CAPTURE(first);
    CHECK(heading_of(first + "\n1,2,3\n4,5,6") == " line 1 titles 0");
  }
  CHECK(input_error_of([] { heading_of("x,y,c\n1,5,2,5,a\n3,5,4,5,b"); }) ==
        Mentions("line 1: the header has 3 cells, but the rows have 5"));
}

TEST_CASE("a number is the whole cell, and finite") {
  CHECK(parse_number("+1.5e2") == 150);
  CHECK(parse_number("\u22120.1") == -0.1);
  CHECK(parse_number(".5") == 0.5);
  CHECK(parse_number("1e-999") == 0);
  for (const char* cell :
       {"", "+", "+-1", "1x", "1 2", "0x10", "inf", "nan", "1e999", "1e", "5%"}) {
    CAPTURE(cell);
    CHECK_FALSE(is_number(cell));
  }
}

TEST_CASE("a file has one decimal mark, and an ambiguous one is refused") {
  using Values = std::vector<double>;
  CHECK(numbers_of({"3", "1,234", "2,5e1"}, "") == Values{3, 1.234, 25});
  CHECK(numbers_of({"0,125"}, "") == Values{0.125});
  CHECK(numbers_of({"1,234", "-1,234,567.5", "1,23"}, "point") == Values{1234, -1234567.5, -99});
  CHECK(numbers_of({"1,234", "1.234,5", "1.5"}, "comma") == Values{1.234, 1234.5, -99});
  const auto error = [](const std::vector<std::string>& cells) {
    return input_error_of([&] { numbers_of(cells, ""); });
  };
  CHECK(error({"7", "1,234"}) == Mentions("line 2, column 1: \"1,234\" may have a decimal comma"));
  CHECK(error({"1.5", "2,5"}) == Mentions("\"2,5\" has another decimal mark than line 1"));
  CHECK(error({"2,5", "1.500"}) == Mentions("another decimal mark"));
  CHECK(error({"1,234.5"}) == Mentions("grouped thousands"));
}

TEST_CASE("a cell in a message is short and harmless") {
  CHECK(quote_cell("a\x1b[0m") == "\"a\\x1b[0m\"");
  CHECK(quote_cell(std::string(59, 'a') + "éé") == '"' + std::string(59, 'a') + "...\"");
}
