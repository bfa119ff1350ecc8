#include "study/cases/assumptions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "engine/network/channels.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/language/flow.hpp"
#include "parts/stepsizes/suggestions.hpp"

namespace edas {
namespace {

struct AssumptionCheck {
  Assumption assumption;
  const char* statement;
  /// What the experiment does against it; empty when it holds.
  std::string (*breach)(const Circumstances&);
  const char* consequence;
  const char* cure;
  /// Methods that do without it. The first that assumes nothing false here is named as a cure too.
  std::vector<const char*> rivals{};
};

/// At small stepsizes a mode of EDAS has the roots of z^2 - 2 lambda z + lambda, and one of them
/// passes -1 at lambda = -1/3.
std::string low_eigenvalue(const Circumstances& given) {
  constexpr double rounding = 1e-12;
  const double lambda_n = given.spectrum.lambda_n.value_or(0);
  return lambda_n <= -1.0 / 3 + rounding ? fmt::format("lambda_n = {:.4g}", lambda_n) : "";
}

std::string under_stale(const std::string& fault) {
  return fault.empty() ? fault : fault + " under the stale policy";
}

std::string stale_messages(const Circumstances& given) {
  const FaultSurvey& faults = given.faults;
  return under_stale(!faults.late.empty()   ? faults.late
                     : !faults.lost.empty() ? faults.lost
                                            : faults.out_of_step);
}

constexpr const char* wait_instead = R"(set network.policy to "wait".)";

const std::array<AssumptionCheck, 8> assumption_checks{{
    {Assumption::symmetric_weights, "W is symmetric",
     [](const Circumstances& given) {
       return std::string(given.graph.directed ? "the graph is directed" : "");
     },
     "It settles away from x* or diverges.", "use an undirected graph."},
    {Assumption::eigenvalues_above_minus_third, "every eigenvalue of W is above -1/3",
     low_eigenvalue, "It is unstable at small stepsizes.",
     "set graph.laziness to 0.5, which leaves W with no negative eigenvalue."},
    {Assumption::fresh_messages,
     "it mixes its neighbours' messages of the same iteration",
     stale_messages,
     "Its corrections stop summing to zero, so it settles away from x* or diverges.",
     wait_instead,
     {"edas_robust"}},
    {Assumption::no_lost_messages,
     "no message is lost",
     [](const Circumstances& given) { return under_stale(given.faults.lost); },
     "The mass or increment in a lost message is gone for good, so it settles away from x* or "
     "diverges, whatever the stepsize.",
     wait_instead,
     {"edas_robust", "gradient_push"}},
    {Assumption::short_outages,
     "no link or agent is down for long",
     [](const Circumstances& given) { return under_stale(given.faults.long_outage); },
     "The mass that is pushed there is lost meanwhile, so the weights drain away and the error can "
     "explode, whatever the stepsize.",
     "shorten the outage.",
     {"edas_robust"}},
    {Assumption::equal_pace,
     "all agents wake equally often",
     [](const Circumstances& given) { return under_stale(given.faults.uneven_pace); },
     "It settles nearer to the costs of the faster agents than x* is, or explodes as its weights "
     "drain away to a slow one.",
     wait_instead,
     {"gradient_push"}},
    {Assumption::fixed_graph,
     "W is the same in every iteration",
     [](const Circumstances& given) -> std::string {
       if (!given.graph.changes()) return "";
       return given.graph.directed && given.graph.has_w()
                  ? "the graph changes, and its W is not symmetric"
                  : "the graph changes";
     },
     "Its theory does not hold there, and it may settle away from x* or diverge.",
     "use a fixed graph.",
     {"diging"}},
    {Assumption::common_start, "all agents start at one point",
     [](const Circumstances& given) {
       return std::string(given.starts_apart ? "each draws its own" : "");
     },
     "It settles away from x*.", "set initial.per_agent to false."},
}};

const AssumptionCheck& check_of(Assumption assumption) {
  return *std::ranges::find(assumption_checks, assumption, &AssumptionCheck::assumption);
}

/// Empty when it holds.
std::string breach_of(Assumption assumption, const AlgorithmInfo& info,
                      const Circumstances& given) {
  // Mixing needs no more than a doubly stochastic W, which a directed graph that changes may have.
  const bool merely_mixes = assumption == Assumption::symmetric_weights && given.graph.has_w() &&
                            std::ranges::count(info.assumes, assumption) == 0;
  return info.centralised || merely_mixes ? "" : check_of(assumption).breach(given);
}

std::string cure_of(const AssumptionCheck& check, const AlgorithmEntry& info,
                    const Circumstances& given) {
  const bool needs_prox = info.flow && info.flow->text.l1 > 0;
  for (const char* name : check.rivals) {
    if (needs_prox) break;
    const AlgorithmEntry rival = configure_algorithm(algorithm_catalogue()[name]);
    const auto holds = [&](Assumption assumption) {
      return breach_of(assumption, rival, given).empty();
    };
    if (std::ranges::all_of(assumptions_of(rival), holds))
      return fmt::format("Use {}, or {}", name, check.cure);
  }
  std::string cure = check.cure;
  cure.front() = static_cast<char>(std::toupper(cure.front()));
  return cure;
}

}  // namespace

std::vector<Assumption> assumptions_of(const AlgorithmInfo& info) {
  std::vector<Assumption> all = info.assumes;
  if (!accepts_directed_graph(info)) all.push_back(Assumption::symmetric_weights);
  if (std::ranges::any_of(info.message, counts_once, &MessagePart::mixing)) {
    all.push_back(Assumption::no_lost_messages);
  }
  if (info.needs_spectrum ||
      std::ranges::count(info.message, Mixing::increments, &MessagePart::mixing) > 0) {
    all.push_back(Assumption::fixed_graph);
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

std::string statement_of(Assumption assumption) { return check_of(assumption).statement; }

std::vector<Obstacle> find_breaches(const AlgorithmEntry& info, const Circumstances& given) {
  std::vector<Obstacle> breaches;
  for (const Assumption assumption : assumptions_of(info)) {
    const std::string breach = breach_of(assumption, info, given);
    if (breach.empty()) continue;
    const AssumptionCheck& check = check_of(assumption);
    breaches.push_back(
        {fmt::format("assumes that {}, but {}. {}", check.statement, breach, check.consequence),
         cure_of(check, info, given)});
  }
  const bool is_otherwise_sound = breaches.empty();
  if (const std::optional<double> end = given.stepsize.zero_from;
      end && *end < given.iterations && info.reads_stepsize()) {
    breaches.insert(
        breaches.begin(),
        {fmt::format(
             "has a stepsize of 0 from iteration {}, but the run has about {:.0f}. It learns "
             "nothing after that, and fails if it divides by its stepsize.",
             *end, given.iterations),
         fmt::format("Raise stepsize.iterations to {:.0f}.", std::ceil(given.iterations))});
  }
  // 2 / L would be the usual test, but L is often a loose bound, and runs above it can converge. A
  // user's recurrence may scale its stepsize in any way.
  const double mu = given.problem.mu.value_or(0);
  if (const double value = given.stepsize.constant.value_or(0);
      value * mu > 2 && !info.is_users_recurrence()) {
    breaches.insert(
        breaches.begin(),
        {fmt::format("has the constant stepsize {:.4g}, but above 2 / mu = {:.4g} even centralised "
                     "gradient descent diverges.",
                     value, 2 / mu),
         is_otherwise_sound ? suggest_smaller(given.stepsize, given.problem) : "Make it smaller."});
  }
  return breaches;
}

}  // namespace edas
