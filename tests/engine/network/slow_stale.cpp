#include "engine/network/slow_stale.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace edas::test {

SlowStale::SlowStale(const Rig& rig, std::size_t trial)
    : rig_(rig),
      graph_(rig.graph()),
      name_(rig.scenario.info.name),
      trial_(trial),
      fates_(rig, trial),
      eta_(1 / (1 + std::sqrt(1 - std::pow(rig.setting.lambda_2.value_or(0), 2)))),
      nodes_(graph_.agents()),
      links_(graph_.links()) {
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Node& a = nodes_[i];
    a.x = a.u = a.xl = a.phi = rig.scenario.initial[0];
    if (name_ == "dsmt")
      a.y = a.yl = a.z = (1 - std::sqrt(eta_)) * rig.gradient(trial, i, 0, 0, a.x);
  }
}

std::vector<double> SlowStale::iterates() const {
  std::vector<double> x;
  x.reserve(nodes_.size());
  for (const Node& node : nodes_) x.push_back(node.x);
  return x;
}

void SlowStale::run_round() {
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Node& a = nodes_[i];
    a.owed += rig_.scenario.stepsize.at(round_);
    if (fates_.awake(i, round_)) send(i);
    a.sums.push_back((a.sums.empty() ? 0 : a.sums.back()) + a.phi);
    if (name_ == "edas_robust") a.sent = {a.phi, a.sums.back()};
  }
  for (std::size_t link = 0; link < links_.size(); ++link) {
    const Node& sender = nodes_[graph_.sender[link]];
    if (!fates_.awake(graph_.sender[link], round_)) continue;
    ++messages;
    if (const auto delay = fates_.delay(link, round_)) {
      in_flight_.push_back({link, round_, round_ + *delay, sender.exchange, sender.sent});
    }
  }
  for (const Message& message : in_flight_) {
    if (message.arrives == round_) deliver(message);
  }
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (fates_.awake(i, round_)) combine(i);
    if (name_ != "edas_robust") continue;
    nodes_[i].c = 0;
    for (const std::size_t link : links_into(i))
      nodes_[i].c += expired(link) ? 0 : links_[link].flow;
  }
  ++round_;
}

void SlowStale::send(std::size_t i) {
  Node& a = nodes_[i];
  const Round k = name_ == "dsmt" ? round_ / 2 : round_;
  const double alpha = rig_.scenario.stepsize.at(k);
  const double g = rig_.gradient(trial_, i, 0, k + a.exchange, a.x);
  if (name_ == "edas" || name_ == "exact_diffusion" || name_ == "dsgd") {
    a.u = a.x - alpha * g;
    a.sent = {a.u + a.c};
  } else if (name_ == "edas_robust") {
    a.phi = a.x - alpha * g + a.c / std::pow(1 + rig_.setting.staleness, 2);
  } else if (name_ == "dgd" || name_ == "extra") {
    a.sent = {a.x};
  } else if (name_ == "dsgt" || name_ == "push_pull") {
    a.y += g - a.g;
    a.sent = {a.x - alpha * a.y, a.y};
  } else if (name_ == "sgp") {
    a.sent = {a.u - alpha * g, a.w};
  } else if (name_ == "saddopt") {
    a.y += g - a.g;
    a.sent = {a.u, a.w, a.y};
  } else if (name_ == "gradient_push") {
    a.u = (a.u - a.owed * g) * share(i);
    a.w *= share(i);
    a.sent = {a.sent[0] + a.u, a.sent[1] + a.w};
  } else if (name_ == "choco") {
    a.x -= alpha * g;
    a.sent = {a.x - a.c};
    a.c = a.x;
  } else if (a.exchange == 0) {
    a.sent = {a.x - alpha * a.y, a.xl - alpha * a.y};
  } else {
    const double z = std::sqrt(eta_) * a.z + (1 - std::sqrt(eta_)) * g;
    a.sent = {a.y + z - a.z, a.yl + z - a.z};
    a.z = z;
  }
  a.g = g;
  a.owed = 0;
}

void SlowStale::deliver(const Message& message) {
  Link& link = links_[message.link];
  link.last_heard = round_;
  for (std::size_t part = 0; part < 3; ++part) link.unused[part] += message.values[part];
  std::optional<Message>& newest = link.newest[message.exchange];
  if (newest && newest->sent > message.sent) return;
  newest = message;
  if (name_ != "edas_robust") return;
  const auto receiver =
      std::ranges::upper_bound(graph_.first_link, message.link) - graph_.first_link.begin() - 1;
  link.flow =
      graph_.weight[message.link] * (message.values[1] - nodes_[receiver].sums[message.sent]);
}

void SlowStale::combine(std::size_t i) {
  Node& a = nodes_[i];
  const double alpha = rig_.scenario.stepsize.at(round_);
  if (name_ == "dsgd" || name_ == "edas_robust") {
    a.x = average(i, 0);
  } else if (name_ == "edas" || name_ == "exact_diffusion") {
    a.x = name_ == "edas" ? average(i, 0) : (a.sent[0] + average(i, 0)) / 2;
    a.c = a.x - a.u;
  } else if (name_ == "dgd" || name_ == "extra") {
    a.x = average(i, 0) - alpha * a.g + a.c;
    if (name_ == "extra") a.c += (average(i, 0) - a.sent[0]) / 2;
  } else if (name_ == "dsgt" || name_ == "push_pull") {
    a.x = average(i, 0, name_ == "push_pull");
    a.y = name_ == "dsgt" ? average(i, 1) : pushed(i, 1);
  } else if (name_ == "sgp" || name_ == "saddopt") {
    a.u = pushed(i, 0) - alpha * a.y;
    a.w = pushed(i, 1);
    a.y = pushed(i, 2);
    a.x = a.u / a.w;
  } else if (name_ == "gradient_push") {
    for (const std::size_t index : links_into(i)) {
      Link& link = links_[index];
      const Values sums = link.newest[0] ? link.newest[0]->values : Values{};
      a.u += sums[0] - link.used[0];
      a.w += sums[1] - link.used[1];
      link.used = sums;
    }
    a.x = a.u / a.w;
  } else if (name_ == "choco") {
    for (const std::size_t link : links_into(i)) {
      a.x += graph_.weight[link] * (links_[link].unused[0] - a.c);
    }
  } else {
    (a.exchange == 0 ? a.x : a.y) = (1 + eta_) * average(i, 0) - eta_ * a.sent[1];
    (a.exchange == 0 ? a.xl : a.yl) = a.sent[0];
    a.exchange = 1 - a.exchange;
  }
  if (a.exchange == 0) ++iterations;
}

std::vector<std::size_t> SlowStale::links_into(std::size_t i) const {
  std::vector<std::size_t> links(graph_.first_link[i + 1] - graph_.first_link[i]);
  std::iota(links.begin(), links.end(), graph_.first_link[i]);
  return links;
}

bool SlowStale::expired(std::size_t link) const {
  return round_ - links_[link].last_heard > rig_.scenario.network->expiry().value_or(never);
}

double SlowStale::share(std::size_t sender) const {
  return 1 / static_cast<double>(std::ranges::count(graph_.sender, sender) + 1);
}

double SlowStale::average(std::size_t i, std::size_t part, bool pull) const {
  const double own = nodes_[i].sent[part];
  double sum = own;
  for (const std::size_t link : links_into(i)) {
    const auto& newest = links_[link].newest[nodes_[i].exchange];
    const double weight =
        pull ? 1 / static_cast<double>(links_into(i).size() + 1) : graph_.weight[link];
    if (newest && !expired(link)) sum += weight * (newest->values[part] - own);
  }
  return sum;
}

double SlowStale::pushed(std::size_t i, std::size_t part) {
  double sum = share(i) * nodes_[i].sent[part];
  for (const std::size_t link : links_into(i)) {
    sum += share(graph_.sender[link]) * links_[link].unused[part];
    links_[link].unused[part] = 0;
  }
  return sum;
}

}  // namespace edas::test
