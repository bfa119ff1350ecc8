// SciPy's MATLAB files are in tests/files/writers. It cannot write version 7.3, so matio does here.
#include <doctest/doctest.h>
#include <matio.h>

#include <array>
#include <bit>

#include "support/sample_files.hpp"

namespace edas::test {
namespace {

/// X is [1 2; 3 4; 5 6] and y is [0; 1; 0].
std::string mat_file(mat_ft version, matio_compression compression) {
  const TempFolder folder;
  const std::filesystem::path path = folder.path() / "f.mat";
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
  REQUIRE(file != nullptr);
  const auto add = [&](const char* name, Values by_column) {
    std::array<std::size_t, 2> shape{3, by_column.size() / 3};
    matvar_t* variable =
        Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape.data(), by_column.data(), 0);
    Mat_VarWrite(file, variable, compression);
    Mat_VarFree(variable);
  };
  add("X", {1, 3, 5, 2, 4, 6});
  add("y", {0, 1, 0});
  Mat_Close(file);
  return read_bytes(path);
}

TEST_CASE("every version of MATLAB's format gives the same samples, and none when cut short") {
  for (const mat_ft version : {MAT_FT_MAT4, MAT_FT_MAT5, MAT_FT_MAT73}) {
    for (const matio_compression compression : {MAT_COMPRESSION_NONE, MAT_COMPRESSION_ZLIB}) {
      INFO(version, " ", compression);
      const std::string bytes = mat_file(version, compression);
      const Shards shards = shards_of(bytes);
      CHECK(full_table(shards) == Values{1, 2, 3, 4, 5, 6});
      CHECK(shards.targets == Values{-1, 1, -1});
      for (const std::size_t lost : {1, 9, 30}) {
        CHECK(error_of(bytes.substr(0, bytes.size() - lost)) == Mentions("damaged"));
      }
    }
  }
}

TEST_CASE("the first files in HDF5 call themselves version 7.0") {
  std::string bytes = mat_file(MAT_FT_MAT73, MAT_COMPRESSION_NONE);
  REQUIRE(bytes.starts_with("MATLAB 7.3"));
  bytes[9] = '0';
  CHECK(full_table(shards_of(bytes)) == Values{1, 2, 3, 4, 5, 6});
}

TEST_CASE("version 4 may be big-endian") {
  std::string bytes;
  const auto add = [&](std::uint64_t bits, int size) {
    while (size-- > 0) bytes += static_cast<char>(bits >> 8 * size);
  };
  const auto add_variable = [&](char name, const Values& by_column) {
    for (const std::uint64_t field : {1000UL, 3UL, by_column.size() / 3, 0UL, 2UL}) add(field, 4);
    bytes += {name, '\0'};
    for (const double value : by_column) add(std::bit_cast<std::uint64_t>(value), 8);
  };
  add_variable('X', {1, 3, 5, 2, 4, 6});
  add_variable('y', {0, 1, 0});
  CHECK(full_table(shards_of(bytes)) == Values{1, 2, 3, 4, 5, 6});
  CHECK(error_of(bytes.substr(0, bytes.size() - 1)) == Mentions("cut short"));
}

}  // namespace
}  // namespace edas::test
