#include "parts/language/random_program.hpp"

#include <algorithm>
#include <cmath>

namespace edas::test {

using Rows = RandomProgram::Rows;

struct RandomProgram::Machine {
  const Rig& rig;
  const Gradient& gradient;
  std::size_t p = rig.setting.dimension;
  std::map<std::string, Rows> names{};
  Round k = 0;
  Round sample = 0;
  bool sampled = false;

  Rows each(const std::function<double(std::size_t agent, std::size_t j)>& value) const {
    Rows rows(rig.agents() * p);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = value(i / p, i % p);
    return rows;
  }
  Rows all(double value) const {
    return each([&](std::size_t, std::size_t) { return value; });
  }
  double in(std::size_t agent) const {
    return static_cast<double>(rig.graph().senders_to(static_cast<std::uint32_t>(agent)).size());
  }
  double out(std::size_t agent) const {
    return static_cast<double>(std::ranges::count(rig.graph().sender, agent));
  }

  Rows mix(char matrix, const Rows& v) const {
    const Graph& graph = rig.graph();
    return each([&](std::size_t i, std::size_t j) {
      const double own = v[i * p + j];
      double sum = matrix == 'n' ? 0 : matrix == 'C' ? own / (out(i) + 1) : own;
      for (std::size_t link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
        const double theirs = v[graph.sender[link] * p + j];
        if (matrix == 'W') sum += graph.weight[link] * (theirs - own);
        if (matrix == 'R') sum += (theirs - own) / (in(i) + 1);
        if (matrix == 'C') sum += theirs / (out(graph.sender[link]) + 1);
        if (matrix == 'n') sum += theirs;
      }
      return sum;
    });
  }

  Rows dot(const Rows& u, const Rows& v) const {
    const Rows products = u * v;
    return each(
        [&](std::size_t i, std::size_t) { return Rows(products[std::slice(i * p, p, 1)]).sum(); });
  }

  void run(const Block& block) {
    sampled = false;
    for (const auto& [name, expression] : block) names[name] = expression.value(*this);
    if (sampled) ++sample;
  }
};

RandomProgram::RandomProgram(std::uint64_t seed, bool directed, bool linear)
    : random_(seed, 0), directed_(directed), linear_(linear) {
  text_.parameters = {{"beta", 0.75}, {"drift", "beta*x - 1"}};
  if (!linear) {
    config::Value::Items own;
    for (int agent = 0; agent < uneven_agents; ++agent) own.emplace_back(1.0 / (agent + 1));
    text_.parameters.emplace_back("own", config::Value::list(own));
  }
  text_.local_steps = 1 + static_cast<int>(random_.below(3));
  for (const char* name : {"a", "b", "c"}) assign(start_, text_.start, name, expression(2, false));
  if (random_.below(4) == 0) assign(start_, text_.start, "x", expression(1, false));
  if (random_.below(2) == 0) fill(local_, text_.local, {"x", "a", "t"}, false);
  fill(step_, text_.step, {"x", "a", "b", "c", "t", "u"}, true);
  const Expression last = expression(2, true);
  assign(step_, text_.step, "x", last.mixings > 0 && random_.below(2) == 0 ? last : mixed(last));
  if (random_.below(2) == 0) fill(step_, text_.step, {"a", "b", "c", "t"}, true);
}

void RandomProgram::assign(Block& block, Recurrence::Statements& texts, const std::string& name,
                           const Expression& value) {
  block.emplace_back(name, value);
  texts.push_back(name + " = " + value.text);
  mixings_of_name_[name] = value.mixings;
}

void RandomProgram::fill(Block& block, Recurrence::Statements& texts,
                         const std::vector<std::string>& targets, bool may_mix) {
  for (std::size_t count = 1 + random_.below(5); count > 0; --count) {
    const std::string& name = targets[random_.below(targets.size())];
    assign(block, texts, name, expression(static_cast<int>(random_.below(4)), may_mix));
  }
}

RandomProgram::Expression RandomProgram::coefficient() {
  switch (random_.below(linear_ ? 4 : 7)) {
    case 0:
      return {"alpha", [](Machine& m) { return m.all(m.rig.scenario.stepsize.at(m.k)); }};
    case 1:
      return {"beta", [](Machine& m) { return m.all(0.75); }};
    case 2:
      return {"(1/(k + 2))", [](Machine& m) { return m.all(1 / (m.k + 2.0)); }};
    case 3:
      return {"(-2^2/n/local_steps)", [steps = text_.local_steps](Machine& m) {
                return m.all(-4.0 / static_cast<double>(m.rig.agents()) / steps);
              }};
    case 4:
      return {"degree", [](Machine& m) {
                return m.each([&](std::size_t i, std::size_t) { return m.in(i); });
              }};
    case 5:
      return {"own", [](Machine& m) {
                return m.each(
                    [](std::size_t i, std::size_t) { return 1 / (1.0 + static_cast<double>(i)); });
              }};
    default:
      return {"out_degree", [](Machine& m) {
                return m.each([&](std::size_t i, std::size_t) { return m.out(i); });
              }};
  }
}

RandomProgram::Expression RandomProgram::leaf() {
  if (random_.below(5) == 0) return coefficient();
  if (random_.below(8) == 0) {
    return {"drift", [](Machine& m) -> Rows { return 0.75 * m.names.at("x") - 1.0; },
            mixings_of_name_.at("x")};
  }
  const auto chosen =
      std::next(mixings_of_name_.begin(),
                static_cast<std::ptrdiff_t>(random_.below(mixings_of_name_.size())));
  return {chosen->first, [name = chosen->first](Machine& m) { return m.names.at(name); },
          chosen->second};
}

RandomProgram::Expression RandomProgram::mixed(const Expression& sent) {
  if (sent.mixings == 2) return sent;
  const std::string name =
      std::array{"W", "R", "C", "neighbours"}[linear_     ? 0
                                              : directed_ ? 1 + random_.below(3)
                                                          : random_.below(4)];
  return {name + "(" + sent.text + ")", [=](Machine& m) { return m.mix(name[0], sent.value(m)); },
          sent.mixings + 1};
}

// Functions get arguments that keep them away from their kinks and poles, where rounding would
// show.
RandomProgram::Expression RandomProgram::expression(int depth, bool may_mix) {
  if (depth == 0) return leaf();
  const Expression a = expression(depth - 1, may_mix);
  const auto unary = [&](const std::string& before, const std::string& after,
                         Rows (*function)(Machine&, const Rows&)) -> Expression {
    return {before + a.text + after, [=](Machine& m) { return function(m, a.value(m)); },
            a.mixings};
  };
  const auto binary = [&](const char* before, const char* between, const char* after,
                          const Expression& b,
                          Rows (*function)(Machine&, const Rows&, const Rows&)) -> Expression {
    return {before + a.text + between + b.text + after,
            [=](Machine& m) { return function(m, a.value(m), b.value(m)); },
            std::max(a.mixings, b.mixings)};
  };
  const auto other = [&] { return expression(static_cast<int>(random_.below(depth)), may_mix); };
  using R = const Rows&;
  switch (random_.below(linear_ ? 7 : 19)) {
    case 0:
    case 1:
      return binary("(", " + ", ")", other(), [](Machine&, R u, R v) -> Rows { return u + v; });
    case 2:
      return binary("(", " - ", ")", other(), [](Machine&, R u, R v) -> Rows { return u - v; });
    case 3:
      return binary("", "*", "", coefficient(), [](Machine&, R u, R v) -> Rows { return u * v; });
    case 4:
      return unary("grad(", ")", [](Machine& m, R v) {
        m.sampled = true;
        return m.gradient(v, m.sample);
      });
    case 5:
      return may_mix ? mixed(a) : a;
    case 6:
      return unary("prox(-", ", alpha)", [](Machine&, R v) -> Rows { return -v; });
    case 7:
      return binary("(", "*", ")", other(), [](Machine&, R u, R v) -> Rows { return u * v; });
    case 8:
      return binary("(", "/(1 + abs(", ")))", other(),
                    [](Machine&, R u, R v) -> Rows { return u / (1.0 + abs(v)); });
    case 9:
      return binary("min(", ", ", ")", other(), [](Machine& m, R u, R v) {
        return m.each([&](auto i, auto j) { return std::min(u[i * m.p + j], v[i * m.p + j]); });
      });
    case 10:
      return binary("max(", ", ", ")", other(), [](Machine& m, R u, R v) {
        return m.each([&](auto i, auto j) { return std::max(u[i * m.p + j], v[i * m.p + j]); });
      });
    case 11:
      return binary("(dot(", ", ", ")/20)", other(),
                    [](Machine& m, R u, R v) -> Rows { return m.dot(u, v) / 20.0; });
    case 12:
      return unary("norm(", ")", [](Machine& m, R v) -> Rows { return sqrt(m.dot(v, v)); });
    case 13:
      return unary("sqrt(0.1 + (", ")^2)", [](Machine&, R v) -> Rows { return sqrt(0.1 + v * v); });
    case 14:
      return unary("sign(0.0123 + ", ")",
                   [](Machine&, R v) -> Rows { return (0.0123 + v) / abs(0.0123 + v); });
    case 15:
      return unary("exp(-abs(", "))", [](Machine&, R v) -> Rows { return exp(-abs(v)); });
    case 16:
      return unary("log(1 + abs(", "))", [](Machine&, R v) -> Rows { return log(1.0 + abs(v)); });
    case 17:
      return unary("(1 + abs(", "))^-0.3",
                   [](Machine&, R v) -> Rows { return pow(1.0 + abs(v), -0.3); });
    default:
      return unary("(1 - ", ")", [](Machine&, R v) -> Rows { return 1.0 - v; });
  }
}

std::vector<Rows> RandomProgram::interpret(const Rig& rig, Round iterations,
                                           const Gradient& gradient) const {
  Machine machine{rig, gradient};
  machine.names["x"] =
      machine.each([&](std::size_t, std::size_t j) { return rig.scenario.initial[j]; });
  machine.run(start_);
  std::vector<Rows> path{machine.names["x"]};
  for (; machine.k < iterations; ++machine.k) {
    for (int step = 0; step < text_.local_steps; ++step) machine.run(local_);
    machine.run(step_);
    path.push_back(machine.names["x"]);
  }
  return path;
}

}  // namespace edas::test
