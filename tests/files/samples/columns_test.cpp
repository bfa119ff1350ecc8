// Which column of a table becomes what.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include "files/samples/dataset.hpp"
#include "support/sample_files.hpp"

namespace edas::test {
namespace {

Dataset table_of(const std::string& text, const DataSpec& spec = {.path = "f"}) {
  return parse_dataset(text, "", spec);
}

TEST_CASE("the header that pandas numbers is no sample") {
  std::string rows;
  for (int row = 0; row < 24; ++row) rows += fmt::format("0.{0}1,1.{0}1,2.5,{1}\n", row, row % 2);
  CHECK(table_of("0,1,2,0\n" + rows).rows() == 24);
  CHECK(table_of("0,1,2,3\n" + rows).rows() == 24);
  CHECK(table_of("0,1,2,0\n" + rows, {.text = {.header = false}}).rows() == 25);
  CHECK(error_of("0,1,2\n3,1,0\n4,4,1\n") == Mentions("Set problem.data.header to false or true"));
  CHECK(table_of("0,1,0\n1,1,1\n0,0,0\n").rows() == 3);
}

TEST_CASE("a feature whose name says that it is none gets a warning") {
  const auto warnings = [](const std::string& header) {
    return joined(table_of(header + "\n1,0.5,0\n0,1.5,0\n7,2.5,1\n").warnings);
  };
  CHECK(warnings("label,age,smoker") == Mentions(R"("label")"));
  CHECK(warnings("label,age,smoker") == Mentions("label_column"));
  CHECK(warnings("id,age,label") == Mentions("ignore_columns"));
  CHECK(warnings("width,age,label").empty());
}

TEST_CASE("True and False are 1 and 0, and other text is one-hot on request") {
  CHECK(table_of("a,b,y\n0.5,True,1\n1.5,false,0\n").values == Values{0.5, 1, 1.5, 0});
  const std::string colours = "colour,size,y\nred,2,1\nblue,3,0\nred,4,0\n";
  CHECK(error_of(colours) == Mentions("one_hot"));
  CHECK(table_of(colours, {.one_hot_texts = true}).values == Values{0, 1, 2, 1, 0, 3, 0, 1, 4});
  CHECK(joined(table_of(colours + "Red,5,1\n", {.one_hot_texts = true}).warnings) ==
        Mentions("look alike"));
}

TEST_CASE("a column that differs only by rounding is constant when standardised") {
  ProblemSpec problem = plain_problem();
  problem.data.standardize = true;
  const Values found = full_table(shards_of("1,0.3,0\n3,0.30000000000000004,1\n", problem));
  CHECK(std::abs(found[1]) < 1e-12);
  CHECK(std::abs(found[3]) < 1e-12);
  CHECK(found[0] == doctest::Approx(-1));
}

TEST_CASE("ARFF is read with full and sparse rows, and its faults have their lines") {
  const std::string heading =
      "% about\n@RELATION r\n@attribute 'a b' numeric\n@attribute c real\n"
      "@attribute class {p,'q r'}\n@data\n";
  const Dataset data = table_of(heading + "0.5, 1.5, 'q r' % checked\n\n{1 7}\n{0 2, 2 'q r'}\n");
  CHECK(data.values == Values{0.5, 1.5, 0, 7, 2, 0});
  CHECK(data.labels.classes().size() == 2);
  CHECK(data.warnings.empty());
  CHECK(error_of(heading + "1,2,p\n?,2,'q r'\n") == Mentions("line 8"));
  CHECK(error_of(heading + "1,2\n") == Mentions("line 7: the row has 2 values"));
  CHECK(error_of(heading + "{3 1}\n") == Mentions("no attribute's index"));
  CHECK(error_of(heading + "1,2,p,{5}\n") == Mentions("weight"));
}

TEST_CASE("LEAF's JSON is named") {
  CHECK(error_of(R"({"users": ["a"], "num_samples": [1], "user_data": {"a": {"x": [[1]]}}})") ==
        Mentions("LEAF"));
}

}  // namespace
}  // namespace edas::test
