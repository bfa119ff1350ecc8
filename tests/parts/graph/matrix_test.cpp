#include <doctest/doctest.h>

#include "parts/graph/spectrum.hpp"
#include "support/graph_examples.hpp"

namespace edas::test {
namespace {

using Rows = std::vector<std::vector<double>>;

GraphSpec inline_matrix(const Rows& rows) { return {.type = "matrix", .values = rows}; }

Graph matrix_from(const std::string& text) {
  const TempFolder folder;
  return build_graph({.type = "matrix", .path = folder.write("w", text)});
}

const Rows path_weights{{0.75, 0.25, 0}, {0.25, 0.25, 0.5}, {0, 0.5, 0.5}};

TEST_CASE("a matrix is W itself, whatever the weight rule, and takes laziness") {
  GraphSpec spec = inline_matrix(path_weights);
  spec.weights = "max_degree";
  CHECK(dense_weights(build_graph(spec)) == path_weights);
  CHECK(build_graph(spec).edges == 2);
  CHECK(build_graph(spec).notes.empty());
  spec.laziness = 0.5;
  CHECK(build_graph(spec).weight == std::vector{0.125, 0.125, 0.25, 0.25});
  CHECK(build_graph(inline_matrix({{1}})).agents() == 1);

  const GraphSpec swap = inline_matrix({{0, 1}, {1, 0}});
  CHECK(all_eigenvalues(swap, build_graph(swap)) == std::vector<double>{-1, 1});
}

TEST_CASE("a matrix file is read in every layout") {
  for (const char* text : {
           "0.75 0.25 0\n0.25 0.25 0.5\n0 0.5 0.5\n",
           "Mixing weights\r\n\r\n0,75;0,25;0\r\n0,25;0,25;0,5\r\n0;0,5;0,5\r\n",
           "a,b,c\n.75,.25,0\n.25,.25,.5\n0,.5,.5\n",
           "0,1,2\n.75,.25,0\n.25,.25,.5\n0,.5,.5\n",
           ",0,1,2\n0,.75,.25,0\n1,.25,.25,.5\n2,0,.5,.5\n",
           "\"V1\" \"V2\" \"V3\"\n\"1\" .75 .25 0\n\"2\" .25 .25 .5\n\"3\" 0 .5 .5\n",
           "[[0.75, 0.25, 0], [0.25, 0.25, 0.5], [0, 0.5, 0.5]]",
           "%%MatrixMarket matrix array real symmetric\n3 3\n.75\n.25\n0\n.25\n.5\n.5\n",
           ("%%MatrixMarket matrix coordinate real symmetric\n"
            "3 3 5\n3 3 .5\n1 1 .75\n2 1 .25\n2 2 .25\n3 2 .5\n"),
       }) {
    INFO(std::string(text));
    CHECK(dense_weights(matrix_from(text)) == path_weights);
  }
  CHECK(matrix_from(",x,y\nx,.5,.5\ny,.5,.5\n").names == std::vector<std::string>{"x", "y"});
  CHECK(matrix_from("0 1\n1 0\n").weight == std::vector<double>{1, 1});
}

TEST_CASE("rounded weights are accepted, evened out and noted") {
  const Graph thirds =
      build_graph(inline_matrix({{0.667, 0.333, 0}, {0.334, 0.333, 0.333}, {0, 0.333, 0.666}}));
  CHECK(thirds.weight[0] == thirds.weight[1]);
  CHECK(thirds.weight[0] == doctest::Approx(0.3335));
  CHECK_MENTIONS(notes_of(thirds), "averaged");
  CHECK_MENTIONS(notes_of(thirds), "look rounded: its rows sum to 1 only to within 0.001");

  Rows sixths(7, std::vector<double>(7, 0.1667));
  for (std::size_t i = 0; i < 7; ++i) sixths[i][i] = 0;
  const Graph complete = build_graph(inline_matrix(sixths));
  CHECK(complete.weight[0] == doctest::Approx(1.0 / 6).epsilon(1e-14));
  CHECK_MENTIONS(notes_of(complete), "divided by 1.0002");

  Rows noisy = path_weights;
  noisy[0][2] = -1e-10;
  CHECK(dense_weights(build_graph(inline_matrix(noisy))) == path_weights);
}

TEST_CASE("a matrix that cannot mix is refused at its first bad entry") {
  const auto refusal = [](const Rows& rows) { return refusal_of(inline_matrix(rows)); };
  CHECK_MENTIONS(refusal({{1.5, -0.5}, {-0.5, 1.5}}), "W[0][1] (counting from 0) is -0.5");
  CHECK_MENTIONS(refusal({{0.5, 0.5}, {0.4, 0.6}}), "is 0.5, but W[1][0] is 0.4");
  CHECK_MENTIONS(refusal({{0.9995, 0.0005}, {0, 1}}), "but W[1][0] is 0.");
  CHECK_MENTIONS(refusal({{0.5, 0.5}, {0.5, 0.491}}), "row 1 of W (counting from 0) sums to 0.991");
  CHECK_MENTIONS(refusal({{0.5, 0.5}, {1}}), "graph.values: row 1");
  CHECK_MENTIONS(refusal({{1, 0}, {0, 1}}), "not connected");
  CHECK_MENTIONS(refusal({}), "no rows");

  const auto file_refusal = [](const std::string& text) {
    return input_error_of([&] { matrix_from(text); });
  };
  CHECK_MENTIONS(file_refusal(".5 .5\n.5 1/2\n"), "line 2, column 2: \"1/2\" is not a number");
  CHECK_MENTIONS(file_refusal(",.5\n.5,.5\n"), "line 1, column 1");
  CHECK_MENTIONS(file_refusal("# W\n.5 .5\n.5 .7\n"), "line 3: row 1");
  CHECK_MENTIONS(file_refusal("0 1\n1 2\n2 3\n3 4\n"), "set graph.type to \"file\"");
  CHECK_MENTIONS(file_refusal(",a,b\nb,.3,.7\na,.7,.3\n"), "same order");
  CHECK_MENTIONS(file_refusal("%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n"),
                 "not the entries of W");
  CHECK_MENTIONS(
      file_refusal("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 .5\n2 1 .5\n"),
      "gives it too");
}

}  // namespace
}  // namespace edas::test
