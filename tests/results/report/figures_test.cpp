#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "edas/run.hpp"
#include "support/files.hpp"
#include "support/sample_results.hpp"

namespace edas::test {
namespace {

using Place = std::pair<double, double>;

/// Reads a figure as a person would: by its tick labels.
class Picture {
 public:
  Picture(const ReportFiles& files, const std::string& name) {
    REQUIRE(document_.load_string(files.at("figures/" + name + ".svg").c_str()));
  }

  pugi::xpath_node_set select(const std::string& query) const {
    return document_.select_nodes(query.c_str());
  }
  bool shows(const std::string& text) const { return !select("//text[.='" + text + "']").empty(); }

  /// The corners of the first path in a series that meets a condition.
  std::vector<Place> path(int series, const std::string& condition = "@fill='none'") const {
    return corners(
        fmt::format("//g[@class='series'][@data-series={}]/path[{}]", series, condition));
  }

  std::vector<Place> corners(const std::string& query) const {
    const char* data = select(query).first().node().attribute("d").value();
    std::vector<Place> found;
    for (Place at; *data != '\0';) {
      char* end = nullptr;
      at.first += std::strtod(data + (*data == 'm' || *data == 'l' ? 1 : 0), &end);
      at.second += std::strtod(end, &end);
      REQUIRE(end != data);
      found.push_back(at);
      data = end;
    }
    REQUIRE_FALSE(found.empty());
    return found;
  }

  /// Powers of ten are named without their raising, as in "10−3".
  double x_tick(const std::string& label) const { return tick("middle", label, "x"); }
  double y_tick(const std::string& label) const { return tick("end", label, "y") - 5; }

 private:
  double tick(const std::string& anchor, const std::string& label, const char* coordinate) const {
    const auto found = select(fmt::format("//g[@text-anchor='{}']/text[.='{}']", anchor, label));
    REQUIRE(found.size() == 1);
    return found.first().node().attribute(coordinate).as_double();
  }

  pugi::xml_document document_;
};

bool near(double pixel, double expected) { return std::abs(pixel - expected) < 0.3; }

std::string figure_names(const ReportFiles& files, const std::string& start) {
  std::string names;
  for (const auto& [path, content] : files) {
    if (path.starts_with("figures/" + start)) names += path.substr(8, path.size() - 12) + " ";
  }
  return names;
}

SampleCurve reaching(double transient_time, const std::string& label = "edas") {
  return {.label = label,
          .summary = fmt::format(R"("final_error": {}, "transient_time": {})", 1 / transient_time,
                                 transient_time)};
}

TEST_CASE("a single case gives a page and figures that stand alone") {
  const ReportFiles files = report_of(SampleResults());
  CHECK(figure_names(files, "") == "bytes consensus-linear consensus error-linear error graph ");
  for (const std::string name : {"bytes", "consensus", "error", "error-linear", "graph"}) {
    const Picture picture(files, name);
    CHECK(picture.select("/svg/rect[@fill='#fff'][@width=../@width][@height=../@height]").size() ==
          1);
    CHECK(picture.select("//style | //script | //@style | //@href").empty());
    CHECK(contains(files.at("report.html"), files.at("figures/" + name + ".svg")));
  }
  CHECK(Picture(files, "graph").select("//circle").size() == 3);
}

TEST_CASE("curves, bands and transient times are drawn at their values") {
  const ReportFiles files = report_of(
      {.cases = {{.curves = {
                      {.summary = R"("transient_time": 100, "transient_time_interval": [10, 1000])",
                       .relative_se = 0.25}}}}});
  const Picture error(files, "error");
  const std::vector<Place> line = error.path(0, "@stroke-width=1.7");
  CHECK(near(line.front().first, error.x_tick("100")));
  CHECK(near(line.front().second, error.y_tick("100")));
  CHECK(near(line.back().first, error.x_tick("103")));
  CHECK(near(line.back().second, error.y_tick("10−3")));

  const double decade = error.y_tick("10−1") - error.y_tick("100");
  const std::vector<Place> band = error.path(0, "@class='band'");
  const double reach = 2.262 * 0.25;  // Student's t for the ten trials
  CHECK(near(band.front().second, error.y_tick("100") - decade * std::log10(1 + reach)));
  CHECK(near(band.back().second, error.y_tick("100") - decade * std::log10(1 - reach)));

  const Place crossing = error.path(0, "@stroke-dasharray").front();
  CHECK(near(crossing.first, error.x_tick("102")));
  CHECK(near(crossing.second, error.y_tick("10−2")));
  CHECK(near(error.path(0, "@class='bar'")[0].first, error.x_tick("101")));
  CHECK(near(error.path(0, "@class='bar'")[1].first, error.x_tick("103")));

  const Picture consensus(files, "consensus");
  CHECK(near(consensus.path(0).back().second, consensus.y_tick("10−5")));
  const Picture bytes(files, "bytes");
  CHECK(near(bytes.path(0).back().first,
             bytes.x_tick("103") + std::log10(8) * (bytes.x_tick("103") - bytes.x_tick("102"))));
}

TEST_CASE("constant stepsizes get a linear axis of rounds, and a twin with the other") {
  const ReportFiles files =
      report_of({.cases = {{.curves = {{.summary = R"("constant_stepsize": true)"}}}}});
  const Picture linear(files, "error");
  CHECK(near(linear.path(0).front().first, linear.x_tick("0")));
  CHECK(
      near(linear.x_tick("400") - linear.x_tick("200"), linear.x_tick("200") - linear.x_tick("0")));
  CHECK_FALSE(Picture(files, "error-log").shows("400"));
}

TEST_CASE("one trial has no band") {
  CHECK(Picture(report_of(SampleResults()), "error").select("//path[@class='band']").empty());
}

TEST_CASE("a diverged curve leaves the plot instead of squashing the others") {
  const SampleCurve diverging{.label = "dsgd",
                              .error = [](double round) { return std::pow(10, round - 1); },
                              .summary = R"("status": "diverged", "diverged_round": 102)",
                              .last_round = 101};
  const ReportFiles files = report_of({.cases = {{.curves = {{}, diverging}}}});
  const Picture error(files, "error");
  CHECK(error.shows("diverged"));
  CHECK(error.y_tick("10−3") - error.y_tick("100") > 100);
  CHECK(error.path(1).back().second > 0);
  CHECK(error.path(1).back().second < error.y_tick("103"));
  CHECK(contains(files.at("report.html"), "diverged at round 102"));
  CHECK(Picture(report_of({.cases = {{.curves = {diverging}}}}), "error").shows("10100"));
}

TEST_CASE("a curve above the plot leaves no band in it") {
  const SampleCurve wild{.label = "dsgd",
                         .error = [](double round) { return round < 10 ? 1 : 1e50; },
                         .summary = R"("status": "diverged")",
                         .relative_se = 1};
  const Picture error(report_of({.cases = {{.curves = {{}, wild}}}}), "error");
  for (const Place& corner : error.path(1, "@class='band'")) {
    CHECK((corner.first < error.x_tick("101") + 1 || corner.second < error.y_tick("103")));
  }
}

TEST_CASE("an edge bends round an agent in its way") {
  const Picture graph(report_of({.cases = {{.graph = R"("nodes": 3, "edge_list": [[0, 2]],
    "positions": [[0, 0], [1, 0], [2, 0]])"}}}),
                      "graph");
  const pugi::xml_node middle = graph.select("//circle")[1].node();

  CHECK(std::abs(graph.corners("/svg/path").at(8).second - middle.attribute("cy").as_double()) >
        middle.attribute("r").as_double());
}

TEST_CASE("an error of zero has its own place on the axis") {
  for (const double start : {0.0, 1.0}) {
    const auto vanishing = [start](double round) { return round < 500 ? start / round : 0; };
    const Picture error(report_of({.cases = {{.curves = {{.error = vanishing}}}}}), "error");
    CHECK(near(error.path(0).back().second, error.y_tick("0")));
  }
}

TEST_CASE("a spike of one round in 200,000 is drawn at its height, in a small file") {
  const auto spiking = [](double round) { return round == 150'001 ? 1e2 : 1 / round; };
  const ReportFiles files =
      report_of({.cases = {{.curves = {{.error = spiking, .last_round = 200'000}}}}});
  const Picture error(files, "error");
  const std::vector<Place> line = error.path(0);
  CHECK(std::any_of(line.begin(), line.end(),
                    [&](Place at) { return near(at.second, error.y_tick("102")); }));
  CHECK(contains(files.at("report.html"), " 150001 100;"));
  CHECK(files.at("report.html").size() < 100'000);
}

TEST_CASE("users' text stays text, and out of file names") {
  const std::string hostile = R"(../</script><img src=x onerror=a()>]]>&\u0000)";
  const std::string quoted = fmt::format("\"{}\"", hostile);
  SampleResults results{
      .cases = {},
      .experiment = "\"name\": " + quoted,
      .extra = fmt::format(R"("description": {0}, "version": {0}, "warnings": [{0}],)", quoted)};
  for (int index = 0; index < 2; ++index) {
    results.cases.push_back(
        {fmt::format(R"({}: "{}{}")", quoted, hostile, index),
         {{.label = "<img>",
           .summary = fmt::format(R"("stall": {0}, "transient_time_note": {0}, "final_error": 1)",
                                  quoted)}},
         fmt::format(R"("type": {0}, "nodes": 1, "edge_list": [], "node_names": [{0}])", quoted)});
  }
  const ReportFiles files = report_of(results);
  CHECK(figure_names(files, "") ==
        "case-0-bytes case-0-consensus-linear case-0-consensus case-0-error-linear case-0-error "
        "case-0-graph case-1-bytes case-1-consensus-linear case-1-consensus case-1-error-linear "
        "case-1-error sweep-0-error ");
  for (const auto& [path, content] : files) {
    CHECK_FALSE(contains(content, "<img"));
    CHECK_FALSE(contains(content, "]]>"));
    CHECK(content.find('\0') == std::string::npos);
  }
  CHECK(Picture(files, "sweep-0-error").shows("<img>"));
}

TEST_CASE("keys that vary together share an axis, and the others make series or slices") {
  SampleResults results{.cases = {},
                        .experiment = R"("sweep": {"rounds, graph.nodes": [], "graph": []})"};
  for (const int nodes : {40, 10, 20}) {
    for (const std::string type : {"ring", "star"}) {
      results.cases.push_back(
          {fmt::format(R"("rounds": {}, "graph.nodes": {}, "graph": {{"type": "{}"}})", nodes * 3,
                       nodes, type),
           {reaching(type == "ring" ? nodes * nodes / 4.0 : 5 * nodes)}});
    }
  }
  const ReportFiles files = report_of(results);
  CHECK(figure_names(files, "sweep") ==
        "sweep-0-error sweep-0-transient sweep-1-error sweep-1-transient ");
  const Picture by_size(files, "sweep-0-transient");
  CHECK(by_size.shows("graph.nodes"));
  CHECK(by_size.shows("edas, graph = {type: star}"));
  CHECK(near(by_size.path(1).front().first, by_size.x_tick("10")));
  CHECK(near(by_size.path(1).front().second, by_size.y_tick("50")));
  CHECK(near(by_size.path(1).back().first, by_size.x_tick("40")));
  CHECK(near(by_size.path(1).back().second, by_size.y_tick("200")));
  CHECK(Picture(files, "sweep-1-error").shows("{type: ring}"));

  for (SampleCase& run : results.cases) {
    run.curves.push_back({.label = "sgd"});
  }
  const Picture with_sgd(report_of(results), "sweep-0-error");
  CHECK(with_sgd.select("//text[starts-with(., 'sgd')]").size() == 1);
  CHECK(with_sgd.shows("sgd"));

  int error = 0;
  for (SampleCase& run : results.cases) {
    for (const std::string label : {"dsgd", "dsgt", "extra"}) {
      run.curves.push_back(
          {.label = label, .summary = fmt::format(R"("final_error": {})", ++error)});
    }
  }
  CHECK(figure_names(report_of(results), "sweep-1-error") ==
        "sweep-1-error-0 sweep-1-error-1 sweep-1-error-2 ");
}

TEST_CASE("a fit is drawn beside the best multiples of the theory") {
  // Times of 6n/gap: the best multiple of n/sqrt(gap) is 6 / sqrt(0.01), at the middle gap.
  SampleResults results{.cases = {}, .extra = R"("fits": [
    {"algorithm": "edas", "cases": [0, 1, 2], "constant": 7, "exponent": 0.9, "exponent_se": 0.05, "theory_exponent": 1},
    {"algorithm": "dsgd", "cases": [0, 1, 2], "constant": 3, "exponent": 2.1, "theory_exponent": 2}],)"};
  for (const double nodes : {10, 20, 40}) {
    const double gap = 4 / (nodes * nodes);
    results.cases.push_back({fmt::format(R"("graph.nodes": {})", nodes),
                             {reaching(6 * nodes / gap), reaching(2 * nodes / gap / gap, "dsgd")},
                             fmt::format(R"("nodes": {}, "spectral_gap": {})", nodes, gap)});
  }
  const ReportFiles files = report_of(results);
  const Picture edas(files, "scaling-0");
  CHECK(edas.shows("fit: 7 n/(1−λ₂)0.9"));
  CHECK(edas.shows("theory: 6 n/(1−λ₂)"));
  CHECK(edas.shows("60 n/(1−λ₂)0.5"));
  const Picture dsgd(files, "scaling-1");
  CHECK(dsgd.shows("theory: 2 n/(1−λ₂)2"));
  CHECK(dsgd.select("//g[@class='key']").size() == 3);
  CHECK(contains(files.at("report.html"), "0.9 <small>± 0.05</small>"));
}

TEST_CASE("a lead within the intervals is not claimed") {
  const auto page = [](double rival) {
    const auto ending = [](const std::string& label, double error) {
      return SampleCurve{
          .label = label,
          .summary = fmt::format(R"("final_error": {}, "final_error_se": 1)", error)};
    };
    return report_of({.cases = {{.curves = {ending("dsgd", rival), ending("edas", 10),
                                            ending("sgd", 5)}}}})
        .at("report.html");
  };
  CHECK(contains(page(13), "edas</p><p>10; not clearly ahead of dsgd</p>"));
  CHECK(contains(page(15), "edas</p><p>10</p>"));
}

TEST_CASE("neither rounding nor the phase of the last round decides the leader") {
  const auto page = [](const std::string& experiment) {
    const TempFolder results;
    run_json(experiment, {.folder = results.path()});
    return read_bytes(results.path() / "report.html");
  };
  CHECK(contains(page(R"({"rounds": 2000, "graph": {"type": "ring", "nodes": 6}, "stepsize": 0.1,
      "problem": {"type": "quadratic", "noise": 0}, "algorithms": ["edas", "dsgt"]})"),
                 ", in a single trial; not clearly ahead of "));
  // Each period ends with an exact average, after which the longer step is nearer x*.
  CHECK(contains(page(R"({"rounds": 200, "problem": {"type": "quadratic", "noise": 0},
      "graph": {"type": "sequence", "graphs": [{"type": "ring", "nodes": 8},
                {"type": "complete", "nodes": 8, "weights": "metropolis"}]},
      "algorithms": [{"type": "dsgd", "label": "long", "stepsize": 0.5},
                     {"type": "dsgd", "label": "short", "stepsize": 0.03}]})"),
                 R"(error</h3><p class="lead">short</p>)"));
}

TEST_CASE("a hundred cases of twelve rough curves fit 5 MB, and the page says what is left out") {
  SampleResults results{.cases = {}, .experiment = ""};
  const auto rough = [](double round) { return (1.5 + std::sin(round * round)) / round; };
  for (int index = 0; index < 100; ++index) {
    SampleCase run{fmt::format(R"("seed": {})", index), {}};
    for (int label = 0; label < 12; ++label) {
      run.curves.push_back(
          {.label = std::to_string(label), .error = rough, .relative_se = 0.1, .last_round = 60});
    }
    results.cases.push_back(run);
  }
  const ReportFiles files = report_of(results);
  std::size_t bytes = 0;
  for (const auto& [path, content] : files) bytes += content.size();
  CHECK(bytes < 5'000'000);
  CHECK(files.contains("figures/sweep-0-error.svg"));
  CHECK(files.contains("figures/case-99-error.svg"));
  const std::size_t left_out = 3 * 100 + 2 - (files.size() - 1);
  CHECK(contains(files.at("report.html"), fmt::format("small: {} figures", left_out)));
}

}  // namespace
}  // namespace edas::test
