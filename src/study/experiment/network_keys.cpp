// The keys of the sections `network` and `clock`.
#include "base/model/specs.hpp"
#include "base/schema/declare.hpp"
#include "study/experiment/keys.hpp"

namespace edas::config {
namespace {

using namespace declare;

/// A constant delay becomes the typical value of the distribution that `key` belongs to.
Value expand_delay(const Value& rounds, const std::string& key, const Value& value) {
  std::string type = key == "type" ? value.text() : "constant";
  if (key == "min" || key == "max") type = "uniform";
  if (key == "mean") type = "geometric";
  if (key == "median" || key == "sigma") type = "lognormal";
  Value delay = Value::object({{"type", type}});
  if (type == "constant") return delay.with("value", rounds);
  if (rounds == Value(0)) return delay;
  if (type == "uniform") return delay.with("min", rounds).with("max", rounds);
  return delay.with(type == "geometric" ? "mean" : "median", rounds);
}

Rule delay() {
  const DelaySpec usual;
  const Rule rounds = whole(0, limits::count);
  const Rule typical = positive(limits::count);
  const Field max = required("max", rounds, "The longest delay; a longer draw counts as this.");
  Rule distribution = typed({
      {"uniform",
       "Equally likely from min to max.",
       {defaulted("min", rounds, 0, "The shortest delay."), max}},
      {"constant", "Always the same.", {required("value", rounds, "The delay in rounds.")}},
      {"geometric",
       "Geometric on 0, 1, ...",
       {defaulted("mean", typical, usual.mean, "The mean before the cap."), max}},
      {"lognormal",
       "Lognormal, rounded to the nearest round.",
       {defaulted("median", typical, usual.median, "The median before the cap."),
        defaulted("sigma", positive(), usual.sigma, "The standard deviation of the logarithm."),
        max}},
  });
  distribution.expand = expand_delay;
  return either({rounds, distribution});
}

Rule loss() {
  Rule burst = typed(
      {{"burst",
        "Losses come in runs.",
        {required("rate", number(0, 1), "The long-run share of messages lost."),
         key(Need::alternative, "length", number(1, limits::count), "The mean rounds of a burst."),
         key(Need::alternative, "length_seconds", seconds_rule(),
             "With a clock, its mean seconds.")}}});
  burst.expand = [](const Value& rate, const std::string&, const Value&) {
    return Value::object({{"type", "burst"}}).with("rate", rate);
  };
  return either({number(0, 1), burst});
}

Rule per_agent(const Rule& value, const Value& usual = 1) {
  Rule by_number{
      .parts = {value},
      .fields = {defaulted("default", value, usual, "For the agents that are not named.")}};
  by_number.expand = [](const Value& all, const std::string&, const Value&) {
    return Value::object().with("default", all);
  };
  return either({value, list(value), by_number});
}

/// A constant time becomes the typical value of the distribution that `key` belongs to.
Value expand_duration(const Value& seconds, const std::string& key, const Value& value) {
  std::string type = key == "type" ? value.text() : "constant";
  if (key == "min" || key == "max") type = "uniform";
  if (key == "mean") type = "exponential";
  if (key == "median" || key == "sigma") type = "lognormal";
  if (key == "name" || key == "scale") type = "attribute";
  Value duration = Value::object({{"type", type}});
  if (type == "constant") return duration.with("value", seconds);
  if (seconds == Value(0)) return duration;
  if (type == "uniform") return duration.with("min", seconds).with("max", seconds);
  if (type == "exponential") return duration.with("mean", seconds);
  return type == "lognormal" ? duration.with("median", seconds) : duration;
}

/// A number of seconds, or a distribution of them, or one of the `other` types.
Rule duration(const Rule& constant, const std::vector<Type>& other = {}) {
  constexpr double widest_sigma = 5;
  std::vector<Type> types{
      {"lognormal",
       "Its logarithm is normal.",
       {required("median", seconds_rule(), "The median, in seconds."),
        required("sigma", number(0, widest_sigma), "The standard deviation of the logarithm.")}},
      {"exponential",
       "Memoryless, as in a Poisson process.",
       {required("mean", seconds_rule(), "The mean, in seconds.")}},
      {"uniform",
       "Equally likely from min to max.",
       {defaulted("min", number(0, limits::seconds), 0, "The shortest time, in seconds."),
        required("max", constant, "The longest time, in seconds.")}},
      {"constant", "Always the same.", {required("value", constant, "The time in seconds.")}}};
  types.insert(types.end(), other.begin(), other.end());
  Rule distribution = typed(types);
  distribution.expand = expand_duration;
  return either({constant, distribution});
}

}  // namespace

Rule seconds_rule() { return positive(limits::seconds); }

Rule network_rule() {
  const char* const pair = "Two neighbours: the sender, then the receiver.";
  const Field one_way =
      defaulted("one_way", boolean(), false, "Only from the link's first agent to its second.");
  const Rule link = object({required("link", agent_pair(), pair), one_way,
                            optional("delay", delay(), "Replaces network.delay on this link."),
                            optional("loss", loss(), "Replaces network.loss on this link."),
                            optional("latency", duration(number(0, limits::seconds)),
                                     "Replaces clock.latency on this link.")});
  const Rule outage = object({
      key(Need::alternative, "agent", agent(), "The agent that is down."),
      key(Need::alternative, "link", agent_pair(), pair),
      one_way,
      defaulted("from", whole(0, limits::rounds), 0, "The first round of the outage."),
      optional("until", whole(1, limits::rounds), "The first round after it. By default never."),
      optional("from_seconds", number(0, limits::seconds), "With a clock, when the outage begins."),
      optional("until_seconds", seconds_rule(), "With a clock, when it ends."),
  });
  return object({
      defaulted("policy", choice({"wait", "stale"}), "wait",
                "Whether an agent waits for every neighbour or uses the newest message it holds."),
      defaulted("delay", delay(), 0, "The rounds that a message takes: a number or a distribution.")
          .also_called("latency delays"),
      defaulted("loss", loss(), 0, "The probability that a message is lost, or a burst model.")
          .also_called("packet_loss drop drop_rate dropout"),
      defaulted("activity", per_agent(number(0, 1)), 1,
                "The probability that an agent is awake in a round.")
          .also_called("participation"),
      defaulted("period", per_agent(whole(1, limits::rounds)), 1,
                "An agent wakes once in this many rounds.")
          .also_called("slowdown stragglers"),
      defaulted("links", list(link, 0), Value::list({}),
                "Links with their own delay, latency or loss."),
      defaulted("outages", list(outage, 0), Value::list({}), "Agents or links that go down.")
          .also_called("failures crashes"),
      optional("timeout", whole(1, limits::rounds),
               "Rounds before a resend under wait. By default the longest delay + 1."),
      optional("expiry", whole(1, limits::rounds),
               "Rounds of silence after which a neighbour counts as gone, under stale. By default "
               "nothing expires, unless a link or agent is down for good."),
      optional(
          "timeout_seconds", seconds_rule(),
          "With a clock, the timeout. By default the longest latency + the mean compute time."),
      optional("expiry_seconds", seconds_rule(), "With a clock, the expiry."),
  });
}

Rule clock_rule() {
  const std::vector<Type> from_file{
      {"attribute",
       "In proportion to a number that each edge has in the graph's file.",
       {required("name", word(), "The name of that attribute or column."),
        defaulted("scale", positive(), 1, "The seconds that one unit of it stands for.")}},
      {"geographic", "From the nodes' latitude and longitude, at 200 km a millisecond."}};
  return object({
      required("compute", duration(seconds_rule()),
               "The seconds for one gradient: a number or a distribution.")
          .also_called("compute_time gradient_time"),
      defaulted("speed", per_agent(positive()), 1, "It divides an agent's compute time.")
          .also_called("speeds stragglers"),
      defaulted("latency", duration(number(0, limits::seconds), from_file), 0,
                "The seconds that a message spends on a link.")
          .also_called("delay"),
      optional("bandwidth", per_agent(positive(), {}),
               "The bits a second that an agent can send. By default unlimited.")
          .also_called("throughput bitrate"),
      optional("tick", seconds_rule(),
               "The seconds that a round stands for. By default edas chooses.")
          .also_called("dt time_step resolution"),
  });
}

}  // namespace edas::config
