#include "engine/network/event_queue.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "edas/random.hpp"

namespace edas::test {
namespace {

class EventQueue {
 public:
  EventQueue(const EventModel& model, const Graph& graph, std::uint64_t seed)
      : model_(model), graph_(graph), random_(seed, 1000), nodes_(graph.agents()) {
    const double mean_compute = model.median * std::exp(model.sigma * model.sigma / 2);
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      mean_iteration_ += busy(i, mean_compute) / static_cast<double>(nodes_.size());
    }
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      nodes_[i].x = nodes_[i].u = model.initial;
      begin(i, 0);
    }
  }

  double error_at(double time) {
    while (events_.begin()->first <= time) {
      auto event = events_.extract(events_.begin());
      event.mapped()(event.key());
    }
    const auto n = static_cast<double>(nodes_.size());
    const double optimum = std::accumulate(model_.centers.begin(), model_.centers.end(), 0.0) / n;
    double error = 0;
    for (const Node& node : nodes_) error += std::pow(node.x - optimum, 2) / n;
    return error;
  }

 private:
  struct Heard {
    double sent = -1, last_arrival = 0, value = 0, flow = 0;
  };
  struct Node {
    double x = 0, u = 0, w = 1, z = 0, phi = 0;
    double sum = 0, since = 0;  ///< the integral of phi up to a time
    double shares_u = 0, shares_w = 0;
    std::map<std::size_t, Heard> heard;
  };

  double degree(std::size_t i) const { return static_cast<double>(graph_.senders_to(i).size()); }
  double busy(std::size_t i, double compute) const {
    const double numbers = model_.algorithm == "dsgd" ? 1 : 2;
    return compute / model_.speeds[i] + numbers * model_.seconds_per_number * degree(i);
  }
  double sum_at(std::size_t i, double time) const {
    return nodes_[i].sum + nodes_[i].phi * (time - nodes_[i].since) / mean_iteration_;
  }

  void begin(std::size_t i, double now) {
    Node& node = nodes_[i];
    node.sum = sum_at(i, now);
    node.since = now;
    const double length = busy(i, model_.median * std::exp(model_.sigma * random_.normal()));
    const bool interrupted =
        i == 1 && now < model_.outage_until && now + length > model_.outage_from;
    const double start = interrupted ? model_.outage_until : now;
    const double alpha = 2 / (std::floor(start / mean_iteration_) + 40);
    const double step = alpha * (node.x - model_.centers[i] + model_.noise * random_.normal());
    node.phi = model_.algorithm == "sgp" ? node.u - step : node.x - step + model_.gain * node.z;
    events_.emplace(start + length, [this, i](double end) {
      send(i, end);
      combine(i, end);
      begin(i, end);
    });
  }

  void send(std::size_t i, double now) {
    for (const std::size_t j : graph_.senders_to(i)) {
      if (random_.uniform() < model_.loss) continue;
      const Heard message{now, 0, nodes_[i].phi, sum_at(i, now) - sum_at(j, now)};
      const double w = nodes_[i].w;
      events_.emplace(now - model_.mean_latency * std::log(1 - random_.uniform()),
                      [=, this](double arrival) {
                        Heard& heard = nodes_[j].heard[i];
                        if (message.sent > heard.sent) heard = message;
                        heard.last_arrival = arrival;
                        nodes_[j].shares_u += message.value / (degree(i) + 1);
                        nodes_[j].shares_w += w / (degree(i) + 1);
                      });
    }
  }

  void combine(std::size_t i, double now) {
    Node& node = nodes_[i];
    if (model_.algorithm == "sgp") {
      node.u = node.phi / (degree(i) + 1) + std::exchange(node.shares_u, 0);
      node.w = node.w / (degree(i) + 1) + std::exchange(node.shares_w, 0);
      node.x = node.u / node.w;
      return;
    }
    node.x = node.phi;
    node.z = 0;
    for (const auto& [j, heard] : node.heard) {
      if (now - heard.last_arrival > model_.expiry) continue;
      const double weight = graph_.weight[graph_.link(j, i)];
      node.x += weight * (heard.value - node.phi);
      if (model_.algorithm == "edas_robust") node.z += weight * heard.flow;
    }
  }

  const EventModel& model_;
  const Graph& graph_;
  Random random_;
  std::vector<Node> nodes_;
  double mean_iteration_ = 0;
  std::multimap<double, std::function<void(double)>> events_;
};

}  // namespace

std::vector<double> simulate_events(const EventModel& model, const Graph& graph,
                                    const std::vector<double>& times, std::uint64_t seed) {
  EventQueue queue(model, graph, seed);
  std::vector<double> errors;
  errors.reserve(times.size());
  for (const double time : times) errors.push_back(queue.error_at(time));
  return errors;
}

}  // namespace edas::test
