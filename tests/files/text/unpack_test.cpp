#include "files/text/unpack.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <doctest/doctest.h>

#include "support/files.hpp"
#include "support/gzip.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

using namespace std::string_literals;

/// `form` is a format or a filter, by libarchive's name.
std::string packed(const std::string& form, const std::vector<ArchiveMember>& members) {
  std::string bytes(1'000'000, '\0');
  std::size_t size = 0;
  archive* writer = archive_write_new();
  const bool has_members = form == "zip" || form == "ustar";
  archive_write_set_format_by_name(writer, has_members ? form.c_str() : "raw");
  if (!has_members) archive_write_add_filter_by_name(writer, form.c_str());
  archive_write_set_bytes_in_last_block(writer, 1);
  REQUIRE(archive_write_open_memory(writer, bytes.data(), bytes.size(), &size) == ARCHIVE_OK);
  for (const ArchiveMember& member : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, member.name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(member.bytes));
    archive_write_header(writer, entry);
    archive_write_data(writer, member.bytes.data(), member.bytes.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, size);
}

std::string unpack_error(const std::string& bytes) {
  return input_error_of([&] { unpack(bytes, "f"); });
}

TEST_CASE("every member of a compressed stream is unpacked, and padding is allowed") {
  CHECK(unpack(gzip("first ") + gzip("") + gzip("and last") + "\0\0\0"s, "f") == "first and last");
  for (const char* form : {"bzip2", "xz"}) {
    CHECK(unpack(packed(form, {{"a", "first "}}) + packed(form, {{"a", "and last"}}), "f") ==
          "first and last");
  }
}

TEST_CASE("zstd's skippable frames are passed over wherever they stand") {
  const std::string frame = "\x5e\x2a\x4d\x18\x03\0\0\0abc"s;
  const std::string stream = packed("zstd", {{"a", "rows "}});
  CHECK(unpack(frame + frame + stream + frame + stream + frame, "f") == "rows rows ");
  CHECK(unpack_error(frame.substr(0, 9)) == Mentions("damaged (it is cut short)"));
}

TEST_CASE("a damaged gzip file is refused") {
  const std::string archive = gzip("some rows of data\n");
  for (std::size_t size = 2; size < archive.size(); ++size) {
    CHECK(unpack_error(archive.substr(0, size)) == Mentions("damaged (it is cut short)"));
  }
  CHECK(unpack_error(archive + "stray text") == Mentions("damaged"));
  for (const std::size_t from_end : {1, 5}) {  // the size and the checksum
    std::string altered = archive;
    altered[altered.size() - from_end] ^= 0x40;
    CHECK(unpack_error(altered) == Mentions("damaged"));
  }
}

TEST_CASE("no cut or altered byte of an archive changes its content unnoticed") {
  constexpr std::size_t longest_magic = 10;
  const std::string content = "0 1\n1 2\n2 3\n3 0\n0 2\n";
  for (const std::string form : {"bzip2", "xz", "zip"}) {
    const std::string archive = packed(form, {{"g.txt", content}});
    REQUIRE(unpack(archive, "f") == content);
    for (std::size_t at = longest_magic; at < archive.size(); ++at) {
      INFO(form, " at ", at);
      std::string altered = archive;
      altered[at] ^= 0x10;
      for (const std::string& bytes : {archive.substr(0, at), altered}) {
        std::string found = content;
        input_error_of([&] { found = unpack(bytes, "f"); });
        CHECK(found == content);
      }
    }
  }
}

TEST_CASE("a small archive that unpacks past the limit is refused") {
  const std::string zeros(4'000'000, '0');
  for (const std::string& member : {gzip(zeros), packed("xz", {{"a", zeros}})}) {
    std::string archive;
    for (int copy = 0; copy < 65; ++copy) archive += member;
    CHECK(unpack_error(archive) == Mentions("more than the limit of 256 MB"));
  }
  CHECK(unpack_error(gzip(gzip(gzip(gzip("x"))))) == Mentions("more than 3 times"));
}

TEST_CASE("an archive gives its one file, and lists them when it has more") {
  CHECK(unpack(gzip(packed("ustar", {{"d/README", "about"}, {"d/g", "0 1"}})), "f") == "0 1");
  CHECK(unpack(packed("zip", {{"g.gz", gzip("0 1")}, {"__MACOSX/._g", "x"}}), "f") == "0 1");
  CHECK(unpack_error(packed("zip", {{"train", "1"}, {"test", "2"}})) ==
        Mentions(R"(2 files: "train")"));
  CHECK(unpack_error(packed("zip", {{"[Content_Types].xml", "x"}, {"xl/a", "y"}})) ==
        Mentions("workbook"));
  CHECK(unpack_error(packed("zip", {{"archive/data.pkl", "x"}})) == Mentions("never unpickles"));
}

}  // namespace
}  // namespace edas::test
