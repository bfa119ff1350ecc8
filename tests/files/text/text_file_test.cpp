#include "files/text/text_file.hpp"

#include <doctest/doctest.h>

#include "support/files.hpp"
#include "support/gzip.hpp"
#include "support/mentions.hpp"

using namespace edas;
using namespace edas::test;
using namespace std::string_literals;

namespace {

std::string widen(std::u16string_view text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const std::uint32_t code : text) {
    for (std::size_t byte = 0; byte < width; ++byte) {
      bytes += static_cast<char>(code >> 8 * (big_endian ? width - 1 - byte : byte));
    }
  }
  return bytes;
}

std::string decode_error(const std::string& bytes, std::string_view encoding = {}) {
  return input_error_of([&] { decode_text(bytes, "f", encoding); });
}

}  // namespace

TEST_CASE("a file reads the same plain and gzipped") {
  const TempFolder folder;
  const std::string bytes = "1,2\r\n\0\xff"s + std::string(1'000'000, 'x');
  CHECK(read_file(folder.write("plain", bytes)) == bytes);
  CHECK(read_file(folder.write("packed", gzip(bytes))) == bytes);
  CHECK(read_file(folder.write("empty", gzip(""))).empty());
}

TEST_CASE("a path that is no readable file is named") {
  const TempFolder folder;
  CHECK(input_error_of([&] { read_file(folder.path() / "x"); }) == Mentions("/x: cannot read"));
  CHECK(input_error_of([&] { read_file(folder.path()); }) == Mentions("directory"));
}

TEST_CASE("a format that is not read is named") {
  const TempFolder folder;
  const auto error = [&](const std::string& bytes) {
    return input_error_of([&] { read_input(folder.write("f", bytes), "graph.path"); });
  };
  CHECK(error(gzip("\x80\x04...")) == Mentions("a Python pickle"));
  CHECK(error("\n<!DOCTYPE html>") == Mentions("a failed download"));
  CHECK(error("version https://git-lfs.github.com/spec/v1") == Mentions("git lfs pull"));
}

TEST_CASE("UTF-16 and UTF-32 are told with and without a mark") {
  for (const std::size_t width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      CHECK(decode_text(widen(u"é,1\r\n猫,2", width, big_endian), "f") == "é,1\n猫,2");
      CHECK(decode_text(widen(u"\ufeffé,1", width, big_endian), "f") == "é,1");
    }
  }
  CHECK(decode_error(widen(u"\ufeffa\nb", 2, false) + "c") ==
        Mentions("f, line 2: the text is not valid UTF-16LE"));
}

TEST_CASE("line ends and marks are normalised") {
  CHECK(decode_text("\ufeffa\r\nb\rc\nd\r\r\n\ufeffe\r\rf\x1a", "f") == "a\nb\nc\nd\ne\n\nf");
}

TEST_CASE("an assumed code page is noted") {
  std::vector<std::string> notes;
  CHECK(decode_text("café 🙂", "f", {}, &notes) == "café 🙂");
  CHECK(notes.empty());
  CHECK(decode_text("1\ncaf\xe9 \x80 \x81 café", "f", {}, &notes) == "1\ncafé € \u0081 café");
  REQUIRE(notes.size() == 1);
  CHECK(notes[0] == Mentions("f, line 2: the text is not UTF-8, so it was read as Windows-1252"));
}

TEST_CASE("a given encoding is used and checked") {
  CHECK(decode_text("\xe4\xe0", "f", "cp1251") == "да");
  CHECK(decode_text("\x95\x5c", "f", "cp932") == "表");
  CHECK(decode_text("\xe0", "f", "cp1255") == "\u05d0");
  CHECK(decode_text("\xe9", "f", "latin_1") == "é");
  CHECK(decode_text("\ufeffé", "f", "cp1251") == "é");
  CHECK(decode_error("a", "klingon") == Mentions("unknown"));
  CHECK(decode_error("a", "ascii//ignore") == Mentions("unknown"));
  for (const char* bad : {"\xe9", "\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82"}) {
    CHECK(decode_error("\n"s + bad, "utf-8") == Mentions("line 2: the text is not valid UTF-8"));
  }
}

TEST_CASE("an encoding's name may hold an underscore") {
  CHECK(decode_text("\x93\x8c\x8b\x9e", "f", "MS_KANJI") == "東京");
  CHECK(decode_text("\x93\x8c\x8b\x9e", "f", "shift_jis") == "東京");
}

TEST_CASE("binary content is not text") {
  CHECK(decode_error("a long line of ordinary text\nand then\0"s) == Mentions("line 2: a zero"));
}
