#include <doctest/doctest.h>

#include "edas/run.hpp"
#include "parts/language/written.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

Results run_with(const Settings& settings) {
  return run_json(
      R"({"rounds": 2, "graph": {"type": "ring", "nodes": 3}, "problem": {"type": "quadratic"},
                      "stepsize": 0.1, "algorithms": ["edas"]})",
      {.settings = settings, .threads = 1});
}

std::string mistake_in(const Recurrence& text, const Settings& more = {}) {
  return input_error_of([&] { run_with(Settings{written(text)} + more); });
}

TEST_CASE("a mistake has a caret under it, and its cure") {
  // The caret belongs under the character after each ~.
  for (const auto& [marked, cure] : std::vector<std::pair<std::string, const char*>>{
           {"x = W(x - ~alhpa*grad(x))", "Did you mean alpha?"},
           {"x = W(~tanh(x))", "the function tanh is unknown. Use one of "},
           {"x = W(~sqr(x))", "Did you mean sqrt? Use one of "},
           {"x = W(x) + ~zeta", "add it to parameters"},
           {"~m += W(x)", "give it a first value in start"},
           {"x = ~W(W(W(x)))", "at most two exchanges"},
           {"x = W(x - alpha ~grad(x))", "\")\" should come here"},
           {"x = 2~x", "an operator such as *"},
           {"x = W(x)~**2", "Write a power with ^"},
           {"x = W ~@ x", "as in W(x)"},
           {"x = W(x)~; y = 1", "its own text"},
           {"x~[k+1] = W(x)", "Only round brackets"},
           {"x = W(x ~− x)", "plain letters and signs"},
           {"x = (W(x)~", "closing bracket"},
           {"x = W(min(x~))", "min(u, v)"},
           {"~alpha = W(x)", "cannot be assigned"},
           {"x = W(x)*~1e999", "too large"},
           {"x = W(x)*(1~/(n - 3))", "no finite number"},
           {"x = ~R(compress(x))", "only W and C"},
           {"~x -= alpha*grad(x)", "never hear from one another"}}) {
    std::string statement = marked;
    const std::size_t column = statement.find('~');
    statement.erase(column, 1);
    const std::string message = mistake_in({.step = {"t = 1", statement}});
    const std::string pointer = "\n    " + statement + "\n    " + std::string(column, ' ') + "^";
    CHECK(message == Mentions("step.1: "));
    CHECK(message == Mentions(cure));
    CHECK(message == Mentions(pointer.c_str()));
  }
}

TEST_CASE("mistakes that no one statement shows are named too") {
  const Recurrence::Statements gossip{"x = W(x)"};
  CHECK(mistake_in({.start = {"y = W(x)"}, .step = gossip}) ==
        Mentions("start.0: agents send nothing in start"));
  CHECK(mistake_in({.local = {"y = W(x)"}, .step = gossip}) == Mentions("Move the mixing to step"));
  CHECK(mistake_in({.step = {"y = W(x)"}}) == Mentions("no statement assigns x"));
  CHECK(mistake_in({.step = {"y = W(x)", "x = 2*x"}}) ==
        Mentions("nothing that reaches x is mixed"));
  CHECK(mistake_in({.step = gossip, .parameters = {{"k", 1}}}) ==
        Mentions("parameters.k: this name has a meaning"));
  CHECK(mistake_in({.step = gossip, .parameters = {{"a.b", 1}}}) ==
        Mentions("parameters.a.b: a name is made of"));
  CHECK(mistake_in({.step = gossip, .centralised = true}) == Mentions("has no neighbours"));
  CHECK(mistake_in({.step = {"x = C(x) + W(x)"}}, {"graph.type=directed_ring"}) ==
        Mentions("or use an undirected graph.\n    x = C(x) + W(x)\n               ^"));
  CHECK(mistake_in({.local = {"x -= grad(x)"}, .step = gossip, .local_steps = 9}, {"rounds=1e9"}) ==
        Mentions("Use fewer rounds or local_steps"));
}

TEST_CASE("a mistake in a parameter is shown there") {
  const auto with = [](const config::Value::Members& parameters, const Settings& more = {}) {
    return mistake_in({.start = {"y = b"}, .step = {"x = W(x + y)"}, .parameters = parameters},
                      more);
  };
  const auto numbers = [](std::size_t count) {
    return config::Value::list(config::Value::Items(count, 1));
  };
  CHECK(with({{"b", "2*alhpa"}}) == Mentions("parameters.b: the name alhpa is unknown"));
  CHECK(with({{"b", "2*alhpa"}}) == Mentions("\n    2*alhpa\n      ^"));
  CHECK(with({{"b", "1 2"}}) == Mentions("or the end of the formula"));
  CHECK(with({{"b", "c"}, {"c", "1 + b"}}) ==
        Mentions("parameters.c: b is worked out from itself"));
  CHECK(with({{"b", "W(x)"}}) == Mentions("agents send nothing in start"));
  CHECK(with({{"b", "1/(n - 3)"}}) == Mentions("parameters.b: this gives no finite number"));
  CHECK(with({{"b", numbers(2)}}) ==
        Mentions("b: the list has 2 numbers, but the graph has 3 agents"));
  CHECK(with({{"b", numbers(3)}}, {"method=exact"}) == Mentions("a number for each agent"));
  CHECK(mistake_in(
            {.step = {"x -= b*grad(x)"}, .parameters = {{"b", numbers(3)}}, .centralised = true}) ==
        Mentions("a centralised method is one agent"));
  config::Value::Members doubling{{"b", "p0"}, {"p40", 1}};
  for (int index = 0; index < 40; ++index) {
    const std::string next = "p" + std::to_string(index + 1);
    doubling.emplace_back("p" + std::to_string(index), std::string(next).append("+").append(next));
  }
  CHECK(with(doubling) == Mentions("formulas are read at most 50000 times"));
  CHECK(input_error_of([] { run_with({R"(algorithms=[{"type": "led", "beta": "high"}])"}); }) ==
        Mentions("algorithms.0.beta: the name high is unknown"));
}

TEST_CASE("the limits on length and nesting are stated") {
  CHECK(mistake_in({.step = {"x = W(x)" + std::string(1000, ' ')}}) ==
        Mentions("at most 1000 characters"));
  CHECK(mistake_in({.step = {"x = " + std::string(60, '(')}}) == Mentions("at most 50 deep"));
  CHECK(mistake_in({.step = Recurrence::Statements(101, "x = x")}) == Mentions("100"));
  CHECK(mistake_in({.local = Recurrence::Statements(60, "x += 1"),
                    .step = {"x = W(x)"},
                    .local_steps = 1000}) == Mentions("at most 50000 operations"));
}

TEST_CASE("a recurrence that blows up is not blamed on its stepsize alone") {
  const auto warning = [](const std::string& step) {
    return run_with({written({.step = {step}}), "initial=0"}).warnings.at(0);
  };
  CHECK(warning("x = W(x - alpha*grad(x) + x/norm(x))") == Mentions("no finite number"));
  CHECK(warning("x = W(x - 1e9*alpha*grad(x)/3)") == Mentions("its statements or its stepsize"));
  CHECK(warning("x = W(compress(1e9*grad(x)))") == Mentions("never read alpha"));
}

TEST_CASE("a compressed vector that is scaled by one number costs its compressed bytes") {
  const auto bytes = [](const std::string& sent) {
    return run_with({written({.step = {"x = x - alpha*grad(x) + W(" + sent + ")"}}),
                     "problem.dimension=50", "algorithms.0.compressor=top_k", "algorithms.0.k=2"})
        .cases.at(0)
        .algorithms.at(0)
        .curve.back()
        .bytes;
  };
  const double compressed = bytes("compress(x)");
  for (const char* scaled : {"compress(x)/quality", "alpha*compress(x)", "-compress(x)*norm(x)/2"})
    CHECK(bytes(scaled) == compressed);
  for (const char* whole : {"x*compress(x)", "compress(x) + 1", "2/(compress(x) + 1)"})
    CHECK(bytes(whole) > 10 * compressed);
}

TEST_CASE("a key without effect gets a warning") {
  const auto warnings =
      run_with(
          {written({.step = {"x = W(x)  # gossip"}, .parameters = {{"bta", 1}}, .local_steps = 2}),
           "algorithms.0.k=1"})
          .warnings;
  REQUIRE(warnings.size() >= 3);
  CHECK(warnings[0] == Mentions("the parameter bta, which no statement uses"));
  CHECK(warnings[1] == Mentions("no local statements"));
  CHECK(warnings[2] == Mentions("compressor"));
}

}  // namespace
}  // namespace edas::test
