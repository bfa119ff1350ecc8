// Files that people take for data or graphs, and that would otherwise be refused as broken text.
#include <fmt/format.h>

#include <array>

#include "edas/error.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view magic;
  std::string_view what;
  std::string_view cure = "Save it as CSV, or with numpy.savez";
};

constexpr std::string_view a_pickle =
    "a Python pickle, which edas never opens since it can run code";
constexpr std::string_view a_web_page = "a web page, as a failed download leaves";
constexpr std::string_view download_again = "Download the raw file";

constexpr std::array foreign_formats{
    ForeignFormat{"\x80\x02", a_pickle},
    ForeignFormat{"\x80\x03", a_pickle},
    ForeignFormat{"\x80\x04", a_pickle},
    ForeignFormat{"\x80\x05", a_pickle},
    ForeignFormat{"\x89HDF", "HDF5"},
    ForeignFormat{"PAR1\x15", "Parquet"},
    ForeignFormat{"ARROW1\0"sv, "Feather or Arrow"},
    ForeignFormat{"SQLite format 3\0"sv, "an SQLite database"},
    ForeignFormat{"<stata_dta>", "Stata's"},
    ForeignFormat{"$FL2@", "SPSS's"},
    ForeignFormat{"X\n\0\0\0"sv, "R's .rds", "Save it with write.csv"},
    ForeignFormat{"RDX2\n", "R's .RData", "Save it with write.csv"},
    ForeignFormat{"RDX3\n", "R's .RData", "Save it with write.csv"},
    ForeignFormat{"\xd0\xcf\x11\xe0", "an Excel workbook", "Save its sheet as CSV"},
    ForeignFormat{"7z\xbc\xaf", "a 7-Zip archive", "Unpack it"},
    ForeignFormat{"Rar!\x1a", "a RAR archive", "Unpack it"},
    ForeignFormat{"%PDF-", "a PDF document", "Check the path"},
    ForeignFormat{"\x89PNG", "a picture", "Check the path"},
    ForeignFormat{"\xff\xd8\xff", "a picture", "Check the path"},
    ForeignFormat{"<!DOCTYPE html", a_web_page, download_again},
    ForeignFormat{"<!doctype html", a_web_page, download_again},
    ForeignFormat{"<html", a_web_page, download_again},
    ForeignFormat{"version https://git-lfs", "a Git LFS pointer", "Fetch it with git lfs pull"}};

/// One full matrix in Octave's own text is a table with comments. Several would run together.
bool is_octave_workspace(std::string_view bytes) {
  return bytes.starts_with("# Created by Octave") &&
         (bytes.find("\n# name: ") != bytes.rfind("\n# name: ") ||
          bytes.find("\n# type: matrix\n# rows:") == bytes.npos);
}

}  // namespace

void refuse_foreign_format(std::string_view bytes, const std::string& source) {
  if (is_octave_workspace(bytes)) {
    throw InputError(source + ": the file is in Octave's text format. Save it with save -v7.");
  }
  while (bytes.starts_with('\n')) bytes.remove_prefix(1);
  for (const ForeignFormat& format : foreign_formats) {
    if (!bytes.starts_with(format.magic)) continue;
    throw InputError(fmt::format("{}: the file is {}. {}.", source, format.what, format.cure));
  }
}

}  // namespace edas
