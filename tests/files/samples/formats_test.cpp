#include <doctest/doctest.h>

#include "files/samples/dataset.hpp"
#include "support/gzip.hpp"
#include "support/sample_files.hpp"

using namespace edas;
using namespace edas::test;
using namespace std::string_literals;

namespace {

std::string idx(char type, const std::vector<std::uint32_t>& sizes, const std::string& body) {
  std::string bytes{'\0', '\0', type, static_cast<char>(sizes.size())};
  for (const std::uint32_t size : sizes) {
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(size >> shift);
  }
  return bytes + body;
}

Shards idx_shards(const std::string& images, const std::string& labels,
                  ProblemSpec problem = plain_problem()) {
  const TempFolder folder;
  problem.data.labels = folder.write("labels", labels);
  return shards_of(images, problem);
}

std::string class_counts(const Dataset& data) {
  std::string counts;
  for (const auto& label : data.labels.classes()) {
    counts += label.name + ':' + std::to_string(label.rows) + ' ';
  }
  return counts;
}

}  // namespace

TEST_CASE("a table gives the same samples however it was saved") {
  const std::vector<std::string> files{
      "1.5,-2,no\n0.25,1000,yes\n3,0,no\n",
      "\ufeffx,y,class\r\n1.5,-2,no\r\n0.25,1e3,yes\r\n3,0,no",
      "x;y;class\r1,5;-2;no\r0,25;1000;yes\r3;0;no\r;;\r",
      "\"x\",\"y\",\"class\"\n\"1,5\",\"-2\",\"no\"\n\"0,25\",\"1000\",\"yes\"\n3,0,no\n",
      "Results, 2020\n\nx\ty\tclass\n1.5\t-2\tno\n\n0.25\t1000\t yes\u00a0\n3\t0\tno\n",
      "# x y class\n  1.5   -2  no\n 0.25 1000 yes # checked\n    3    0  no\n",
      "1,5 -2 no\n0,25 1000 yes\n3 0 no\n",
      "sep=|\nh\xf6he|y|class|\n+1.5|-2.|no|\n.25|1000|yes|\n3|0|no|\n",
      ",x,y,class\n0,1.5,-2,no\n1,0.25,1000,yes\n2,3,0,no\n",
      "\"x\" \"y\" \"class\"\n\"1\" 1.5 -2 \"no\"\n\"2\" 0.25 1000 \"yes\"\n\"3\" 3 0 \"no\"\n",
      gzip("1.5,-2,0\n0.25,1000,1.0\n3,0,-0\n"),
      "-1 1:1.5 2:-2\n+1 2:1000 1:0.25 # unsorted\n-1 1:3\n",
      "A title\nno\t0:1,5\t1:-2\nyes\t0:0,25\t1:1000\nno\t0:3\n"};
  for (const std::string& file : files) {
    CAPTURE(file);
    const Shards shards = shards_of(file);
    CHECK(full_table(shards) == Values{1.5, -2, 0.25, 1000, 3, 0});
    CHECK(shards.targets == Values{-1, 1, -1});
  }
}

TEST_CASE("what is left out of a file is said") {
  const auto warnings = [](const char* file) { return joined(shards_of(file).warnings); };
  CHECK(warnings("x,y\n1,a\n2,b\n").empty());
  CHECK(warnings("Survey\n1,a\n2,b\n") == Mentions("line 1: \"Survey\" was passed over"));
  CHECK(warnings(",x,y\n0,1,a\n1,2,b\n") == Mentions("column 1 has no name"));
  CHECK(warnings("1,0,\n2,1,\n") == Mentions("empty cells after column 2"));
  CHECK(warnings("1,caf\xe9\n2,b\n") == Mentions("Windows-1252"));
  CHECK(warnings("1 qid:1 1:1 2:1\n0 qid:1 1:2\n") == Mentions("qid"));
  CHECK(joined(shards_of("1,a\n#2,a\n3,b\n").notes) == Mentions("1 comment, the first on line 2"));
}

TEST_CASE("a bad cell is named with its line, column and cause") {
  const std::vector<std::pair<std::string, const char*>> cases{
      {"x,y,c\n1,2,a\n\n3,4kg,b\n", "line 4, column 2 (\"y\"): \"4kg\" is not a finite number"},
      {"1,2,a\n3,1e999,b\n", "line 2, column 2: \"1e999\" is not a finite number"},
      {"1,2,a\n#N/A,4,b\n", "line 2, column 1: the value is missing (\"#N/A\")"},
      {"1,2,a\n3,4,\n", "line 2, column 3: the value is missing (the cell is empty)"},
      {"1,2,a\n3,4,b\n5,6", "line 3: \"5,6\" has 2 cells"},
      {"1,2,a\n3,4,b\n5,6,7,a", "line 3: \"5,6,7,a\" has 4 cells"},
      {"x,y\n1,\"a\n2,b\"\n3,a\n", "line 2, column 2 (\"y\"): the label"},
      {"id,2019,y\n1,2,0\n3,4,1\n", "set problem.data.header to true"},
      {"1;a\n2,500;b\n", "may have a decimal comma or grouped thousands"},
      {"1\n2\n", "no feature beside the label"},
      {"x,y\n", "no rows of data"},
      {"", "no rows of data"},
      {"\x93NUMPY\x01", "the NumPy header is damaged"},
      {"1 1:1 2:2\n0 1:1 2:", "line 2, column 3: \"2:\" is not of LIBSVM's form"},
      {"1 1:1 2:2\n0 -1:1", "line 2, column 2: \"-1:1\" is not of LIBSVM's form"},
      {"1 1:1 2:2\n0 1:x", "line 2, column 2: \"1:x\" has a value that is not"},
      {"1 1:1 2:2\n0 2:1 2:3", "line 2: feature 2 has two values"},
      {"1 1:1 2:2\n1:1 2:3", "line 2, column 1: \"1:1\" stands where the label belongs"},
      {"1 1:1 2:2\n0 99999999999:1", "above the limit"},
      {"1 1:1 2:2\n1,2 1:1 2:1", "line 2: the label in column 1 has a comma"}};
  for (const auto& example : cases) {
    CAPTURE(example.first);
    CHECK(error_of(example.first) == Mentions(example.second));
  }
}

TEST_CASE("rows with missing values are dropped on request, and counted") {
  ProblemSpec problem = plain_problem();
  problem.data.drop_missing = true;
  for (const char* file : {"NA,NA,-\n1,2,+\n5,?,-\n3,4,-\n6,7,\n",
                           "0 1:nan\n0 1:1 2:2\n1 1:5 2:NA\n1 1:3 2:4\nNA 1:1\n"}) {
    const Shards shards = shards_of(file, problem);
    CHECK(full_table(shards) == Values{1, 2, 3, 4});
    CHECK(joined(shards.warnings) ==
          Mentions("dropped 3 rows with a missing value, the first at line 1"));
  }
  CHECK(error_of("1,2,a\n,oops,b\n3,4,b\n", problem) == Mentions("\"oops\" is not"));
  CHECK(error_of("1,,a\n2,,b\n", problem) == Mentions("every row lacks a value"));
}

TEST_CASE("columns are chosen by name or index") {
  const std::string file = "when,Wine Type,x,x,note\n12:30,red,1,2,\n12:45,white,3,4,fine\n";
  ProblemSpec problem = plain_problem();
  problem.data.ignore_columns = {"when", std::int64_t{-1}};
  using Choice = std::variant<std::string, std::int64_t>;
  for (const Choice& choice : std::vector<Choice>{"Wine Type", "wine_type", 1, -4}) {
    problem.data.label_column = choice;
    const Shards shards = shards_of(file, problem);
    CHECK(shards.values == Values{1, 2, 3, 4});
    CHECK(shards.targets == Values{-1, 1});
  }
  const auto error = [&](const Choice& choice) {
    problem.data.label_column = choice;
    return error_of(file, problem);
  };
  CHECK(error("colour") == Mentions("no column \"colour\". Choose among \"when\", \"Wine Type\""));
  CHECK(error("x") == Mentions("2 columns named"));
  CHECK(error(5) == Mentions("Use 0 to 4"));
  CHECK(error(0) == Mentions("holds the label"));
  CHECK(error_of("1 1:1 2:2\n0 1:2\n", problem) == Mentions("applies to tables"));
}

TEST_CASE("numbers that may name columns or rows are not taken on trust") {
  ProblemSpec problem = plain_problem("least_squares");
  CHECK(error_of("0,1,2\n5,6,7\n") == Mentions("may be data, or a header"));
  problem.data.text.header = false;
  CHECK(shards_of("0,1,2\n5,6,7\n", problem).rows() == 2);
  problem.data.text.header = true;
  CHECK(shards_of("0,1,2\n5,6,7\n", problem).rows() == 1);

  std::string file = "0,1,2\n";
  for (int row = 0; row < 25; ++row) file += std::to_string(row) + ",0.5,7\n";
  const Shards shards = shards_of(file, plain_problem("least_squares"));
  CHECK(shards.rows() == 25);
  CHECK(joined(shards.warnings) == Mentions("taken for a header"));
  CHECK(joined(shards.warnings) == Mentions("column 1 (\"0\") counts the rows"));
}

TEST_CASE("wide data stays sparse, or is refused with its size") {
  ProblemSpec problem = plain_problem();
  problem.data.bias = true;
  const Shards shards = shards_of("1 5:2 3000000:4\n0\n", problem);
  CHECK(shards.storage == Shards::Storage::sparse);
  CHECK(shards.dimension == 3'000'001);
  CHECK(shards.column == std::vector<std::uint32_t>{4, 2'999'999, 3'000'000, 3'000'000});
  CHECK(shards.values == Values{2, 4, 1, 1});

  std::string file = "1 20000000:1\n";
  for (int row = 0; row < 100'000; ++row) file += "0 1:1\n";
  CHECK(error_of(file, problem, 100'000) == Mentions("20000001 features on 100000 agents needs"));
  problem.data.standardize = true;
  CHECK(error_of(file, problem) ==
        Mentions("100001 samples by 20000001 features needs about 16 TB"));
}

TEST_CASE("IDX pixels stay bytes") {
  ProblemSpec problem = plain_problem();
  problem.data.bias = true;
  problem.data.classes = {"3", "7"};
  const Shards shards = idx_shards(gzip(idx(8, {3, 1, 2}, "\x00\xff\x01\x02\x33\x00"s)),
                                   idx(8, {3}, "\7\5\3"), problem);
  CHECK(shards.storage == Shards::Storage::pixels);
  CHECK(full_table(shards) == Values{0, 1, 1, 0.2, 0, 1});
  CHECK(shards.targets == Values{-1, 1});
}

TEST_CASE("the other IDX types are big-endian and signed") {
  const auto values = [](char type, const std::string& body) {
    return idx_shards(idx(type, {2, 1}, body), idx(8, {2}, "\1\2")).values;
  };
  CHECK(values(9, "\xff\x02") == Values{-1, 2});
  CHECK(values(11, "\xff\xfe\x01\x00"s) == Values{-2, 256});
  CHECK(values(12, "\xff\xff\xff\xfd\x00\x01\x00\x00"s) == Values{-3, 65536});
  CHECK(values(13, "\x3f\xc0\0\0\xc0\0\0\0"s) == Values{1.5, -2});
  CHECK(values(14, "\x3f\xf8\0\0\0\0\0\0\xc0\0\0\0\0\0\0\0"s) == Values{1.5, -2});
  CHECK(input_error_of([&] { values(13, "\0\0\0\0\x7f\xc0\0\0"s); }) ==
        Mentions("sample 2: the value is missing"));
}

TEST_CASE("false, truncated and mismatched IDX files are refused") {
  const std::string images = idx(8, {2, 2}, "abcd");
  const std::string labels = idx(8, {2}, "\1\2");
  const auto error = [](const std::string& first, const std::string& second) {
    return input_error_of([&] { idx_shards(first, second); });
  };
  for (std::size_t size = 4; size < images.size(); ++size) {
    CHECK(error(images.substr(0, size), labels) == Mentions("IDX"));
  }
  CHECK(error(images + "e", labels) == Mentions("promises 2 x 2 values"));
  CHECK(error(idx(8, {2, 1U << 31, 1U << 31, 4}, ""), labels) == Mentions("promises"));
  CHECK(error(idx(8, {2, 0}, ""), labels) == Mentions("no values"));
  CHECK(error(images, idx(8, {3}, "abc")) == Mentions("one label for each of its 2 samples"));
  CHECK(error(labels, images) == Mentions("Give one label for each sample"));
  CHECK(error_of(images) == Mentions("holds no labels"));
}

TEST_CASE("an absent file says where to get MNIST") {
  const TempFolder folder;
  DataSpec spec{.path = folder.path() / "mnist/t10k-images-idx3-ubyte.gz",
                .labels = folder.path() / "labels"};
  const auto error = [&] { return input_error_of([&] { read_dataset(spec); }); };
  CHECK(error() == Mentions("edas fetch"));
  spec.path = folder.path() / "images";
  CHECK(error() == Mentions("--set problem.data.path=FILE"));
  folder.write("images.gz", "");
  CHECK(error() == Mentions("Did you mean"));
}

TEST_CASE("[data] the public files give their known facts" * doctest::skip(!has_test_data())) {
  struct Facts {
    std::string file;
    std::size_t rows;
    std::size_t features;
    std::size_t values;
    std::string classes;
  };
  const std::vector<Facts> files{
      {"libsvm/heart_scale", 270, 13, 3378, "-1:150 1:120 "},
      {"libsvm/a1a", 1605, 119, 22249, "-1:1210 1:395 "},
      {"csv/banknote_authentication.csv", 1372, 4, 5488, "0:762 1:610 "},
      {"csv/winequality-red.csv", 1599, 11, 17589, "3:10 4:53 5:681 6:638 7:199 8:18 "},
      {"csv/iris.csv", 150, 4, 600, "setosa:50 versicolor:50 virginica:50 "},
      {"train", 60000, 784, 0,
       "0:5923 1:6742 2:5958 3:6131 4:5842 5:5421 6:5918 7:6265 8:5851 9:5949 "},
      {"t10k", 10000, 784, 0, "0:980 1:1135 2:1032 3:1010 4:982 5:892 6:958 7:1028 8:974 9:1009 "}};
  for (const Facts& facts : files) {
    CAPTURE(facts.file);
    const Dataset data = read_dataset(facts.values == 0 ? mnist_problem(facts.file).data
                                                        : DataSpec{.path = data_path(facts.file)});
    CHECK(data.rows() == facts.rows);
    CHECK(data.features == facts.features);
    CHECK(data.values.size() == facts.values);
    CHECK(class_counts(data) == facts.classes);
    CHECK(data.warnings.empty());
  }
}
