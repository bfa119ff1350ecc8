// Rows of cells say nothing of their format, so it is settled from the whole file.
#include "files/graphs/sketches.hpp"

namespace edas::test {
namespace {

Graph parsed_as(const std::string& format, const std::string& text) {
  GraphSpec spec{.type = "file", .path = "g"};
  spec.format = format;
  return {parse_graph(text, spec)};
}

TEST_CASE("a file that one format fits is read in it") {
  const std::string ring = "0-1 0-3 1-2 2-3";
  check_sketches({
      {"0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", ring},
      {"0,1,2,3\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", ring},
      {"2 -1 0 -1\n-1 2 -1 0\n0 -1 2 -1\n-1 0 -1 2\n", ring},
      {",a,b,c\na,False,True,True\nb,True,False,False\nc,True,False,False\n", "a-b a-c"},
      {"edge_id,node1,node2\n1,0,1\n2,1,2\n3,2,3\n4,0,3\n", ring},
      {"line,fbus,tbus,r\n1,0,1,0.1\n2,1,2,0.2\n3,2,3,0.1\n4,0,3,0.4\n", ring},
      {",0,1\n0,0,2\n1,2,3\n2,3,1\n", "0-2 1-3 2-3"},
      {"4\n0 1\n1 2\n2 3\n3 0\n", ring},
      {"0 1 3\n1 2\n2 3\n3\n", ring},
      {"0: [1, 3]\n1: [0, 2]\n2: [1, 3]\n3: [0, 2]\n", ring},
      {"La Paz\tNew York\tSan Juan\nNew York\nSan Juan\n", "La Paz-New York La Paz-San Juan"},
      {"4 3 011\n5 2 7\n5 1 7 3 9\n5 2 9 4 1\n5 3 1\n", "1-2 2-3 3-4"},
      {"(0, 0) (1, 0) {}\n(0, 0) (0, 1) {'weight': 2}\n", "(0, 0)-(1, 0) (0, 0)-(0, 1)"},
  });
  CHECK_MENTIONS(parsed("0 1 3\n1 2\n2 3\n3\n").notes.at(0), R"(graph.format to "adjacency_list")");
  CHECK(parsed("a b\nb c\nlonely\n").agents() == 4);
}

TEST_CASE("rows that another format merely parses are edges") {
  check_sketches({
      {"0,1\n0,2\n0,3\n", "0-1 0-2 0-3"},
      {"0,1,5\n1,2,3\n2,3,4\n3,4,2\n", "0-1 1-2 2-3 3-4"},
      {"0 1 2\n1 2 3\n2 3 4\n", "0-1 1-2 2-3"},
      {"0\t1\n2\t0\n", "0-1 0-2"},
      {"0 1 5\n1 0 5\n1 3 3\n", "0-1 1-3"},
      {"0 1 10\n0 1 11\n1 0 12\n0 1 13\n0 1 14\n", "0-1"},
      {"1 2 main road\n2 3 side road\n", "1-2 2-3"},
      {"1 2\n2 3 0.5\n3 4 0.5\n4 5 0.5\n", "1-2 2-3 3-4 4-5"},
      {"fe80:: fe81::\nfe81:: fe82::\n", "fe80::-fe81:: fe81::-fe82::"},
      {"vertex1,vertex2\nvertex2,vertex3\n", "vertex1-vertex2 vertex2-vertex3"},
      {"source,target,weight\n0,1,1\n1,0,1\n1,1,0\n", "0-1"},
  });
  CHECK(sketch(parsed("1 2\n2 0\n0 1\n", true)) == "0>1 1>2 2>0");
}

TEST_CASE("content that shows another format wins over edges") {
  check_sketches({
      {"0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 0 3\n", "0-1 0-4 1-2 2-3 3-4"},
      {"1 4\n0 2\n1 3\n2 4\n0 3\n", "0-1 0-4 1-2 2-3 3-4"},
      {"0,1,2\n0,2,0\n2,0,3\n0,3,0\n", "0-1 1-2"},
      {"node1,node2,node3\n0,1,0\n1,0,1\n0,1,0\n", "node1-node2 node2-node3"},
      {",a,b,c,d\na,,1,,1\nb,1,,1,\nc,,1,,1\nd,1,,1,\n", "a-b a-d b-c c-d"},
      {"\t0\t1\t2\n0\t\t1\t\n1\t1\t\t1\n2\t\t1\t\n", "0-1 1-2"},
      {",a,b,c\na,,1,0\nb,1,,1\nc,0,1,\n", "a-b b-c"},
  });
}

TEST_CASE("a doubt is a warning that gives the other reading, and its key settles it") {
  const std::string pandas = "0,1\n0,2\n2,3\n3,1\n";
  CHECK(sketch(parsed(pandas)) == "0-1 0-2 1-3 2-3");
  CHECK_MENTIONS(notes_of(parsed(pandas)), "header that pandas writes. Set graph.header to true");
  CHECK(sketch(parsed(pandas, false, {.header = true})) == "0-2 1-3 2-3");
  CHECK(parsed(pandas, false, {.header = false}).notes.empty());

  const std::string indexed = "0,1,4\n1,2,4\n2,3,5\n3,4,5\n";
  CHECK(sketch(parsed(indexed)) == "0-1 1-2 2-3 3-4");
  CHECK_MENTIONS(
      notes_of(parsed(indexed)),
      R"("numbered_edges" if it is edges that follow a column of ids (5 nodes, 4 edges))");
  CHECK(sketch(parsed_as("numbered_edges", indexed)) == "1-4 2-4 3-5 4-5");
  CHECK(notes_of(parsed_as("edges", indexed)).find("graph.format") == std::string::npos);
}

TEST_CASE("when nothing fits, the reader that got furthest names the cause") {
  check_refusals({
      {",a,b,c,d\na,?!,1,0,1\nb,1,0,1,0\nc,0,1,0,1\nd,1,0,1,0\n", "line 2, column 2: \"?!\""},
      {",a,b,c\na,0,2,NaN\nb,2,0,3\nc,4,3,0\n", "line 2, column 4: \"NaN\" is not a number"},
      {",a,b,c\na,0,1,0\nb,1,0,\nc,0,1,0\n", "line 3, column 4: the cell is blank"},
      {",0,1,2\n0,0,,0\n1,1,0,1\n2,0,1,0\n", "line 2, column 3: the cell is blank"},
      {" a b c\na 1 NaN 0\nb 1 1 1\nc 0 1 1\n", "line 2, column 3: \"NaN\" is not a number"},
      {"0 1 1 1\n1 0 0 0\n1 0 0 0\n1 0 nan 0\n", "line 4, column 3: \"nan\" is not a number"},
      {"a,b,c,d,name\n0,1,0,1,a\n1,0,1,0,b\n0,1,0,1,c\n1,0,1,0,d\n", "like a matrix"},
      {",a,b,c,note\na,0,1.5,0,x\nb,1.5,0,1,y\nc,0,1,0,z\n", "3 rows and 4 columns"},
      {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1\n", "4 rows and 3 columns"},
      {"New York Los Angeles\nLos Angeles San Juan\n", "spaces in them"},
      {"Hub 0 Hub 2 1\nHub 1 Hub 3 2\nHub 1 Hub 2 1\nHub 3 Hub 0 1\n", "spaces in them"},
      {"0: 1 2\n1: 0\n", "there is no line for 1 node"},
  });
}

TEST_CASE("a graph that falls apart comes with the doubts about its reading") {
  const TempFolder folder;
  const GraphSpec spec{.type = "file", .path = folder.write("g.csv", "0,1\n10,11\n11,12\n")};
  CHECK_MENTIONS(refusal_of(spec), "not connected");
  CHECK_MENTIONS(refusal_of(spec), "Set graph.header to true");
}

TEST_CASE("a METIS file must keep to its first line") {
  const auto error = [](const char* text) {
    return input_error_of([&] { parsed_as("metis", text); });
  };
  CHECK(sketch(parsed_as("metis", "3 2\n2\n1 3\n2\n")) == "1-2 2-3");
  CHECK_MENTIONS(error("3 2\n2\n1 3\n"), "ends after 2 of its 3 nodes");
  CHECK_MENTIONS(error("3 2\n2\n1 4\n2\n"), "line 3: there is no node 4");
  CHECK_MENTIONS(error("3 2\n2\n1 3\n1\n"), "do not pair up");
}

TEST_CASE("GML's named entities are decoded") {
  CHECK(sketch(parsed(R"(graph [ node [ id 1 label "Z&uuml;rich" ] node [ id 2 label "A&amp;B" ]
                                 edge [ source 1 target 2 ] ])")) == "Zürich-A&B");
}

}  // namespace
}  // namespace edas::test
