#include <doctest/doctest.h>
#include <zlib.h>

#include <sstream>

#include "base/topology/components.hpp"
#include "files/graphs/sketches.hpp"
#include "files/text/text_file.hpp"

namespace edas::test {
namespace {

std::string sample(const std::string& format) {
  return read_bytes(source_path("tests/fuzz/corpus/" + format + "/triangle"));
}

std::string repeated(std::string_view part, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += part;
  return text;
}

const std::string market = "%%MatrixMarket matrix ";

TEST_CASE("edge lists in every dialect give the same graph, in numeric order") {
  for (const char* text : {
           "10 2\n2 7\n7 30\n",
           "# Nodes: 4 Edges: 3\r\n# FromNodeId\tToNodeId\r\n10\t2\r\n2\t7\r\n7\t30",
           "% sym weighted\n% 3 4 4\n10 2 1 99\n2 7 1\n7 30 2 \n",
           "10 2 {'weight': 4, 'kind': 'a b'}\n2 7 {}\n7 30\n",
           "10\t2\n2 7\n7\t30\n",
           "10 2\n2 7 0.5\n7 30\n",
           "Id,Target,Source,Weight\n0,2,10,1\n1,7,2,\n2,30,7,3\n",
           "\xef\xbb\xbfMy network\n\nfrom;to;km\n10;2;0,5\n;;\n2;7;1,5\n7;30;2\n",
           "from,to,km,ms,id\n10,2,1,1,1\n2,7,1,1,2\n7,30,1,1,3\n30,7,1,1,4\n",
           ",a,b\n0,10,2\n1,2,7\n2,7,30\n",
           "\"from\" \"to\"\n\"1\" 10 2\n\"2\" 2 7\n\"3\" 7 30\n",
           "1.0e+01 2.0e+00\n2.0e+00 7.0e+00\n7.0e+00 3.0e+01\n",
           "10,2.0\n2,7.0\n07,30.0\n",
           "[[10, 2], [2, 7], [7, 30]]",
       }) {
    INFO(std::string(text));
    const Graph graph = parsed(text);
    CHECK(graph.names == Names{"2", "7", "10", "30"});
    CHECK(sketch(graph) == "2-7 2-10 7-30");
  }
}

TEST_CASE("names may be any text, in order of appearance") {
  check_sketches({
      {"b a\na c\n", "b-a a-c"},
      {"Source,Target\nNew York,\"Paris, TX\"\nNA,New York\n", "New York-Paris, TX New York-NA"},
      {"San Jose\tLa Paz\nLa Paz\tLima\n", "San Jose-La Paz La Paz-Lima"},
      {"a;b;1,5\nb;c;2,25\n", "a-b b-c"},
      {"1;999\n999;1.000\n", "1-999 999-1.000"},
      {R"({"edges": [{"source": "NaN", "target": "\"NaN", "km": NaN}]})", "NaN-\"NaN"},
      {"Z\xfcrich;Bern\n", "Zürich-Bern"},
      {"10.0.0.1 10.0.0.2\n10.0.0.2 10.0.0.10\n", "10.0.0.1-10.0.0.2 10.0.0.2-10.0.0.10"},
      {"1.1 1.10\n1.10 1.2\n", "1.1-1.10 1.10-1.2"},
      {"<urn:a> <urn:b>\n", "<urn:a>-<urn:b>"},
      {"9007199254740993 9007199254740992\n", "9007199254740992-9007199254740993"},
      {"hub 1\nhub 2\nhub 3\n", "hub-1 hub-2 hub-3"},
      {"% bip unweighted\n1 1\n2 1\n", "left 1-right 1 right 1-left 2"},
  });
}

TEST_CASE("what a file holds and the graph does not is noted") {
  const auto notes = [](const std::string& text) { return notes_of(parsed(text)); };
  CHECK(notes("0 1 {}\n1 2 {}\n").empty());
  CHECK_MENTIONS(notes("0 1 5\n1 2 6\n"), "weights or other data in column 3");
  CHECK_MENTIONS(notes("source,target,cost\n0,1,5\n"), "\"cost\"");
  CHECK_MENTIONS(notes("% asym unweighted\n1 2\n"), "graph.directed");
  CHECK_MENTIONS(notes("a b\n#c a\nb d\n"), "1 comment line");
  CHECK_MENTIONS(notes("1 2\n2 3\n3 4\nTotal 3\n"), "line 4: \"Total\" is read as a node");
  CHECK_MENTIONS(notes("p q\n1 2\n2 3\n"), "has a header, with edges from");
  CHECK_MENTIONS(notes(market + "coordinate real general\n2 2 2\n1 2 3\n2 1 0\n"), "1 stored zero");
  for (const char* format : {"graphml", "gml", "node_link"}) {
    CHECK_MENTIONS(notes(sample(format)), "weights are not used");
  }
}

TEST_CASE("text that is not clearly an edge list is refused") {
  check_refusals({
      {"", "no nodes or edges"},
      {"source,target\n", "no nodes or edges"},
      {"Target,Type,Weight\na,Directed,1\nb,Directed,2\n", "a target but no source"},
      {"1 2\n1 3\n3\n", "g, line 3"},
      {"1,2\n2,\n3,4\n", "line 2, column 2: the node's name is empty"},
      {"1,2\n2,NA\n3,4\n", "line 2, column 2: \"NA\" marks a missing node"},
      {"0 1 2\n1 2\n2 3 4 5\n", "one edge on each line"},
      {"Oslo Bergen\nNew York Oslo\n", "line 2"},
      {"0 1 1 0\n1 0 1 1\n1 1 0 0\n", "look like a matrix"},
      {"0.5,0.25,0.25\n0.25,0.7,0.05\n0.25,0.05,0.7\n", "set graph.type to \"matrix\""},
      {"4 3\n0 1\n1 2\n2 3\n", "numbers of nodes and edges"},
      {"town,neighbour\na,b\nb,c\n", "could be an edge, or a header"},
      {"hub x\n1 2\n2 3\n3 4\n4 5\n5 hub\n", "\"hub\" is also a node"},
      {"# Nodes: 9 Edges: 99\n0 1\n", "line 1: this declares 99 edges"},
      {"% sym unweighted\n% 5 3 3\n1 2\n", "line 2: this declares 5 edges"},
      {"graph G {\n a -- b;\n}\n", "Graphviz DOT"},
      {"*Vertices 2\n*Edges\n1 2\n", "Pajek"},
      {"c x\np edge 2 1\ne 1 2\n", "DIMACS"},
  });
  CHECK(sketch(parsed("town,neighbour\na,b\nb,c\n", false, {.header = true})) == "a-b b-c");
  CHECK(sketch(parsed("4 3\n0 1\n1 2\n2 3\n", false, {.header = true})) == "0-1 1-2 2-3");
  CHECK(parsed("4 3\n0 1\n1 2\n2 3\n", false, {.header = false}).edges == 4);
}

TEST_CASE("a directed graph keeps each edge's direction, unless the file calls it undirected") {
  check_sketches(
      {
          {"1 2\n2 3\n", "1>2 2>3"},
          {"% sym unweighted\n1 2\n", "1-2"},
          {"Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "a>b b>c c>b"},
          {market + "coordinate pattern general\n2 2 1\n2 1\n", "2>1"},
          {market + "coordinate pattern symmetric\n2 2 1\n2 1\n", "1-2"},
          {sample("graphml"), "Zürich>Bern Bern>Zürich Bern>Chur Chur>Zürich Chur>Bern"},
          {sample("gml"), "Zürich>Bern Bern>Chur Chur>Zürich"},
          {sample("node_link"), "Zürich-Bern Zürich-Chur Bern-Chur"},
      },
      true);
}

TEST_CASE("Matrix Market") {
  check_sketches({
      {market + "coordinate real general\n% x\n3 3 3\n1 2 .5\n3 2 -1\n1 3 0\n", "1-2 2-3"},
      {market + "coordinate pattern general\n3 3 3\n1\t2\n2\t3\n3\t2\n", "1-2 2-3"},
      {market + "array real symmetric\n3 3\n1\n0\n2\n1\n3\n1\n", "1-3 2-3"},
      {market + "array integer skew-symmetric\n3 3\n1\n0\n2\n", "1-2 2-3"},
  });
  const std::string pattern = market + "coordinate pattern general\n";
  check_refusals({
      {pattern, "ends before"},
      {pattern + "3 4 1\n1 2\n", "3 by 4"},
      {pattern + "3 3 999999999999\n1 2\n", "ends after 1"},
      {pattern + "2000000000 2000000000 1\n1 2\n", "cannot connect"},
      {pattern + "3 3 1\n1 2\n2 3\n", "line 4: this entry is past"},
      {pattern + "3 3 1\n0 2\n", "line 3, column 1: \"0\" must be a whole number from 1 to 3"},
      {market + "array real general\n2000000000 2000000000\n1\n", "ends after 1"},
      {market + "coordinate complex general\n1 1 0\n", "banner"},
  });
}

TEST_CASE("GraphML, GML and JSON give labels and positions") {
  for (const char* format : {"graphml", "gml", "node_link"}) {
    const Graph graph = parsed(sample(format));
    CHECK(sketch(graph) == "Zürich-Bern Zürich-Chur Bern-Chur");
    CHECK(graph.positions == std::vector<std::array<double, 2>>{{1, 2}, {0, 1}, {3, 0}});
  }
  check_sketches({
      {R"(graph[edge[source 5 target 3]node[id 5 label "x"]node[id 3 label "x"]])", "3-5"},
      {"<g:graphml><g:graph><g:edge source='b' target='a'/><g:node id='b'/><g:node id='a'/>"
       "</g:graph></g:graphml>",
       "b-a"},
      {"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xa3'/><node id='a'/>"
       "<edge source='a' target='\xa3'/></graph></graphml>",
       "Ł-a"},
      {R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]})",
       "a-b"},
      {R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"from": "a", "to": "b"}]})", "a-b"},
      {R"({"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "edges": [[[0, 0], [0, 1]]]})",
       "[0,0]-[0,1]"},
  });
}

TEST_CASE("broken GraphML, GML and JSON are refused with the place") {
  const auto graphml = [](const std::string& body) {
    return "<graphml><graph>\n<node id='a'/>\n" + body + "</graph></graphml>";
  };
  check_refusals({
      {graphml("<edge source='a' target='b'/>"), "line 3: the edge's target, \"b\", is no node"},
      {graphml("<node id='a'/>"), "line 3: the id \"a\" is an earlier node's"},
      {graphml("<node id='&#xD800;'/>"), "character that does not exist"},
      {graphml("<node id='b'><graph/></node>"), "nested graphs"},
      {graphml("<hyperedge/>"), "hyperedges"},
      {graphml("</graph><graph>"), "second graph"},
      {graphml(repeated("<a>", 100'000)), "XML is broken"},
      {"<?xml version='1.0'?><gexf/>", "\"gexf\", not GraphML"},
      {"graph [\nnode [ id 1 ]\nedge [ source 1 ]\n]", "line 3: the edge has no target"},
      {"graph [\nnode [ id 1 id 2 ]\n]", "line 2: \"id\" is given twice"},
      {"graph [\nnode [ id 1 label \"a ]\n]", "line 2: this quote is never closed"},
      {"graph [ " + repeated("a [ ", 100'000), "nested past the limit"},
      {R"({"nodes": [1], "links": [[1, 1], [1, 2]]})", "links[1]: the edge's target, \"2\""},
      {R"({"nodes": [1], "links": [], "links": []})", "\"links\" twice"},
      {R"({"nodes": [1], "adjacency": []})", "node-link form"},
      {"[[0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]]", "\"matrix\""},
      {repeated("[", 100'000), "nested past the limit"},
  });
  for (const char* format : {"graphml", "gml", "node_link"}) {
    const std::string text = sample(format);
    for (std::size_t size = 40; size + 1 < text.size(); ++size) {
      INFO(text.substr(0, size));
      CHECK_FALSE(input_error_of([&] { parsed(text.substr(0, size)); }).empty());
    }
  }
}

TEST_CASE("a file may be gzipped, and must be connected") {
  const TempFolder folder;
  GraphSpec spec{.type = "file", .path = folder.path() / "graph"};
  gzFile archive = gzopen(spec.path.c_str(), "wb");
  gzputs(archive, "a b\nb c\nx y\n");
  gzclose(archive);
  CHECK_MENTIONS(refusal_of(spec), "sizes 3 and 2, and node \"x\"");
  spec.largest_component = true;
  CHECK(sketch(build_graph(spec)) == "a-b b-c");
  CHECK(build_graph(spec).weight == std::vector<double>(4, 0.25));
}

TEST_CASE("[data] public graph files give the facts in SOURCES.tsv" *
          doctest::skip(!has_test_data())) {
  std::istringstream sources(read_bytes(data_path("SOURCES.tsv")));
  int files = 0;
  for (std::string line; std::getline(sources, line);) {
    if (line.find("edge records=") == std::string::npos) continue;
    INFO(line);
    ++files;
    const auto fact = [&](const std::string& key) {
      return std::stoul(line.substr(line.find(key) + key.size()));
    };
    const auto path = data_path(line.substr(0, line.find('\t')));
    const Graph graph{parse_graph(read_file(path), {.type = "file", .path = path})};
    const auto noted = [&](const std::string& verb) {
      const std::string notes = notes_of(graph);
      const std::size_t start = notes.find(verb);
      return start == std::string::npos ? 0 : std::stoul(notes.substr(start + verb.size()));
    };
    CHECK(graph.agents() == fact("nodes="));
    CHECK(graph.edges == fact("(no loops)="));
    CHECK(noted("Dropped ") == fact("self-loops="));
    CHECK(graph.edges + noted("Dropped ") + noted("Merged ") == fact("edge records="));
    CHECK(find_components(graph).sizes.size() == fact("components="));
  }
  CHECK(files == 10);
}

}  // namespace
}  // namespace edas::test
