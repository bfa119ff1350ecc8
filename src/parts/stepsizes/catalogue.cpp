#include "parts/stepsizes/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/schema/declare.hpp"
#include "edas/error.hpp"
#include "edas/stepsize.hpp"
#include "parts/stepsizes/theory.hpp"

namespace edas {
namespace {

/// Two valid numbers can still have a quotient that overflows, or rounds to 0.
void require_quotient(const config::Section& stepsize, const char* above, const char* below) {
  if (!stepsize[below]) return;
  const double first = stepsize.value[above].number() / stepsize.value[below].number();
  if (std::isfinite(first) && first > 0) return;
  stepsize.fail(fmt::format("the first stepsize, {} / {}, is {}. It must be finite and above 0.",
                            above, below, first));
}

Stepsize theory_stepsize(const StepsizeContext& setting) {
  const std::optional<double>& mu = setting.problem.mu;
  if (!(mu.value_or(0) > 0)) {
    throw InputError(fmt::format(
        R"(stepsize.type: "theory" divides by the strong convexity mu, which is {} for this )"
        R"(problem. Use "diminishing", or a problem with mu > 0, as a positive regularization )"
        "gives.",
        mu ? "0" : "unknown"));
  }
  const double theta = setting.options.number("theta");
  const double m =
      setting.options.has("m")
          ? setting.options.number("m")
          : least_theorem_offset(theta, setting.problem, setting.spectrum, setting.agents);
  return harmonic_stepsize(theta / *mu, m);
}

Stepsize power_stepsize(const StepsizeContext& setting) {
  const double scale = setting.options.number("scale");
  const double offset = setting.options.number("offset");
  const double exponent = setting.options.number("exponent");
  if (exponent == 1) return harmonic_stepsize(scale, offset);
  return {.at = [=](double k) { return scale / std::pow(k + offset, exponent); },
          .formula = fmt::format("{:.6g} / (k + {:.6g})^{:.6g}", scale, offset, exponent)};
}

Stepsize stepped_stepsize(const StepsizeContext& setting) {
  const double value = setting.options.number("value");
  const double factor = setting.options.number("factor");
  return {.at =
              [=, drops = setting.iterations](double k) {
                return value * std::pow(factor, std::ranges::upper_bound(drops, k) - drops.begin());
              },
          .formula = fmt::format("{:.6g}, times {:.6g} at k = {}", value, factor,
                                 fmt::join(setting.iterations, ", "))};
}

void require_rising(const config::Section& stepsize) {
  const std::vector<double> drops = config::numbers_of(stepsize.value["at"]);
  if (std::ranges::adjacent_find(drops, std::greater_equal()) != drops.end())
    stepsize["at"].fail("each iteration must be later than the one before. Put them in order.");
}

Stepsize cosine_stepsize(const StepsizeContext& setting) {
  const double value = setting.options.number("value");
  const double length = setting.options.number("iterations");
  // As a square, the last stepsizes keep their digits.
  return {.at =
              [=](double k) {
                return value *
                       std::pow(std::sin(std::numbers::pi / 2 * std::max(length - k, 0.0) / length),
                                2);
              },
          .formula = fmt::format("{:.6g} (1 + cos(pi k / {})) / 2", value, length),
          .zero_from = length};
}

Stepsize warmed_up(const Stepsize& stepsize, double warmup) {
  return {.at = [warmup,
                 at = stepsize.at](double k) { return std::min((k + 1) / warmup, 1.0) * at(k); },
          .formula = fmt::format("{}, with a warm-up of {}", stepsize.formula, warmup),
          .warmup = warmup,
          .zero_from = stepsize.zero_from};
}

}  // namespace

Catalogue<StepsizeEntry>& stepsize_catalogue() {
  using namespace config::declare;
  static Catalogue<StepsizeEntry> catalogue{
      {.name = "diminishing",
       .description = "scale / (k + offset) in iteration k = 0, 1, ...",
       .other_words = "decay decaying decreasing harmonic inverse",
       .keys = {required("scale", positive(), "The stepsize is scale / (k + offset)."),
                required("offset", positive(),
                         "The stepsize is scale / (k + offset), from k = 0.")},
       .make =
           [](const StepsizeContext& setting) {
             return harmonic_stepsize(setting.options.number("scale"),
                                      setting.options.number("offset"));
           },
       .check = [](const config::Section& keys) { require_quotient(keys, "scale", "offset"); }},
      {.name = "theory",
       .description = "theta / (mu (k + m)), where mu is the problem's strong convexity.",
       .keys = {required("theta", positive(), "The stepsize is theta / (mu (k + m))."),
                optional("m", positive(), "By default the least that the theorem allows.")},
       .make = theory_stepsize,
       .check = [](const config::Section& keys) { require_quotient(keys, "theta", "m"); },
       .needs_spectrum = [](const Options& options) { return !options.has("m"); }},
      {.name = "constant",
       .description = "The same in every iteration.",
       .other_words = "fixed",
       .keys = {required("value", positive(), "The stepsize.")
                    .also_called("lr learning_rate alpha eta")},
       .make =
           [](const StepsizeContext& setting) {
             return constant_stepsize(setting.options.number("value"));
           }},
      {.name = "power",
       .description = "scale / (k + offset)^exponent.",
       .other_words = "polynomial sqrt inverse_sqrt",
       .keys = {required("scale", positive(), "The stepsize is scale / (k + offset)^exponent."),
                required("offset", positive(), "What is added to k, which counts from 0."),
                required("exponent", positive(), "For example 0.5, for a square root.")},
       .make = power_stepsize},
      {.name = "steps",
       .description = "A value that is multiplied by a factor at given iterations.",
       .other_words = "step multistep piecewise step_decay staircase",
       .keys =
           {required("value", positive(), "The first stepsize."),
            required("factor", positive(), "What multiplies it each time.").also_called("gamma"),
            required("at", list(whole(1, config::limits::rounds)),
                     "The iterations from which each new value holds.")
                .also_called("milestones boundaries")},
       .make = stepped_stepsize,
       .check = require_rising},
      {.name = "cosine",
       .description = "Half a cosine wave, from a value down to 0.",
       .other_words = "cosine_annealing annealing",
       .keys = {required("value", positive(), "The first stepsize."),
                required("iterations", whole(1, config::limits::rounds),
                         "The iteration at which it reaches 0.")
                    .also_called("t_max decay_steps")},
       .make = cosine_stepsize},
  };
  return catalogue;
}

void register_stepsize(StepsizeInfo info,
                       std::function<StepsizeRule(const StepsizeSetting&)> make) {
  if (std::ranges::count(info.options, "warmup", &Option::name) > 0)
    throw std::invalid_argument(
        "register_stepsize: every stepsize has the option \"warmup\" already");
  const auto from_rule = [name = info.name,
                          rule_for = std::move(make)](const StepsizeContext& given) {
    return Stepsize{
        .at = rule_for({given.options, given.agents, given.problem.mu, given.problem.smoothness}),
        .formula = name};
  };
  stepsize_catalogue().add({.name = std::move(info.name),
                            .description = std::move(info.description),
                            .keys = config::declare::keys_of(info.options),
                            .make = from_rule},
                           "register_stepsize");
}

bool needs_spectrum(const StepsizeSpec& spec) {
  const auto needs = stepsize_catalogue()[spec.type].needs_spectrum;
  return needs != nullptr && needs(spec.options);
}

Stepsize make_stepsize(const StepsizeSpec& spec, const ProblemFacts& problem,
                       const Spectrum& spectrum, std::size_t agents) {
  Stepsize made = stepsize_catalogue()[spec.type].make(
      {spec.options, spec.iterations, problem, spectrum, agents});
  if (const double first = made.at(0); !(std::isfinite(first) && first >= 0)) {
    throw InputError(
        fmt::format("stepsize: the first of {} is {}. It must be finite, and not negative.",
                    made.formula, first));
  }
  const double warmup = spec.options.has("warmup") ? spec.options.number("warmup") : 0;
  return warmup > 1 ? warmed_up(made, warmup) : made;
}

config::Value constant_stepsize_keys(const config::Value& number) {
  return config::Value::object({{"type", "constant"}, {"value", number}});
}

Stepsize constant_stepsize(double value) {
  return {.at = [value](double) { return value; },
          .formula = fmt::format("{:.6g}", value),
          .constant = value};
}

Stepsize harmonic_stepsize(double scale, double offset) {
  return {.at = [scale, offset](double k) { return scale / (k + offset); },
          .formula = fmt::format("{:.6g} / (k + {:.6g})", scale, offset),
          .harmonic = Stepsize::Harmonic{scale, offset}};
}

}  // namespace edas
