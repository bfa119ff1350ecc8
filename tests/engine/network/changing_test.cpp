// Algorithms on graphs that change.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <Eigen/Dense>
#include <algorithm>

#include "engine/network/fates.hpp"
#include "parts/graph/wiring.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"
#include "support/prepared.hpp"

namespace edas::test {
namespace {

const std::vector<std::string> changing_graphs{
    R"(graph={"type": "one_peer", "nodes": 6})",
    R"(graph={"type": "complete", "nodes": 6, "sample": "matching"})",
    R"(graph={"type": "barbell", "nodes": 6, "sample": {"type": "links", "probability": 0.6}})",
    R"(graph={"type": "sequence", "graphs": [{"type": "edges", "edges": [[0,1],[1,2],[4,5]]},
        {"type": "edges", "edges": [[2,3],[3,4]], "weights": "metropolis"}, {"type": "star", "nodes": 6}]})"};

/// The same graph, as a sequence of one. Its faults then follow a timetable.
Settings as_sequence(Settings settings) {
  for (std::string& setting : settings) {
    if (setting.starts_with("graph="))
      setting = R"(graph={"type": "sequence", "graphs": [)" + setting.substr(6) + "]}";
  }
  return settings;
}

struct Matrices {
  Eigen::MatrixXd w, c, r, adjacency;
};

Matrices matrices_of(const Wiring& wiring, Eigen::Index n) {
  Eigen::MatrixXd w = Eigen::MatrixXd::Zero(n, n);
  Eigen::MatrixXd adjacency = w;
  for (const Wiring::Link& link : wiring.links()) {
    w(link.receiver, link.sender) = link.weight;
    adjacency(link.receiver, link.sender) = 1;
  }
  w.diagonal() = 1 - w.rowwise().sum().array();
  const Eigen::ArrayXXd with_self = adjacency + Eigen::MatrixXd::Identity(n, n);
  return {w, with_self.rowwise() / with_self.colwise().sum(),
          with_self.colwise() / with_self.rowwise().sum(), adjacency};
}

}  // namespace

TEST_CASE("on a changing graph, W, C, R and neighbours are those of the links that are present") {
  const std::string everything = R"json(algorithms=[{"type": "recurrence", "step": [
      "x = (W(x) + C(x) + R(x))/3 - alpha*grad(x) + (neighbours(x) - degree*x)/20 + out_degree/100"]}])json";
  for (const std::string& graph : changing_graphs) {
    for (const Settings& network :
         {Settings{}, Settings{"seconds=0.61", "clock.compute=0.02", "network.policy=stale"}}) {
      CAPTURE(graph);
      const Settings common{graph, everything, "rounds=30", "initial=1"};
      const Rig noise({"graph.nodes=6"});
      const Prepared prepared(common + network);
      const WiringPlan plan(prepared.graph(), 1);
      RoundLoop loop(prepared.scenario(), {16, 3, 16});
      loop.advance(never, false);
      double messages = 0;
      for (std::uint32_t lane = 0; lane < 3; ++lane) {
        Eigen::VectorXd x = Eigen::VectorXd::Ones(6);
        for (Round k = 0; k < 30; ++k) {
          const Matrices m =
              matrices_of(plan.is_random() ? plan.draw(16 + lane, k) : plan.at(k), 6);
          Eigen::VectorXd next =
              (m.w + m.c + m.r) * x / 3 + m.adjacency.colwise().sum().transpose() / 100 +
              (m.adjacency * x - m.adjacency.rowwise().sum().cwiseProduct(x)) / 20;
          for (Eigen::Index i = 0; i < 6; ++i)
            next[i] -= 2 / (k + 40.0) * noise.gradient(16 + lane, i, 0, k, x[i]);
          x = next;
          messages += m.adjacency.sum();
        }
        CHECK(distance(iterates(loop, 6, lane), {x.begin(), x.end()}) < 1e-13);
      }
      CHECK(loop.take_record()["messages"].back() == messages);
    }
  }
}

TEST_CASE("the one-peer graph of 16 agents gives the exact average in four rounds") {
  const BatchRecord record =
      Prepared(
          {R"(graph={"type": "one_peer", "nodes": 16})", "rounds=4",
           R"json(algorithms=[{"type": "recurrence", "start": ["x = grad(x)"], "step": ["x = W(x)"]}])json"})
          .run();
  CHECK(record["consensus"][3] > 1e-3);
  CHECK(record["consensus"][4] < 1e-30);
  CHECK(record["messages"][4] == 64);
}

TEST_CASE("a timetable meets the very faults of the flat kernels, and does the same with them") {
  std::uint64_t seed = 100;
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    for (const std::string policy : {"wait", "stale", "stale without sleep"}) {
      if (entry.centralised || entry.needs_spectrum) continue;
      const bool stale = policy != "wait";
      Settings settings = random_faulty_setting(++seed, stale ? "stale" : "wait",
                                                stale && accepts_directed_graph(entry)) +
                          only(entry.name) + Settings{"rounds=24"};
      if (policy == "stale without sleep") {
        settings =
            settings + Settings{"network.activity=1", "network.period=1", "network.outages=[]"};
      } else if (stale) {
        // A sleeper's noise follows its own iterations on a timetable, and it keeps no books.
        if (entry.name == "edas_robust" || entry.name == "gradient_push") continue;
        settings = settings + Settings{"problem.noise=0", "stepsize=0.02"};
      }
      INFO(entry.name, " under ", policy, " with seed ", seed);
      const Batch batch = seed % 2 == 0 ? Batch{16, 7, 16} : Batch{5, 1, 1};
      const BatchRecord fixed = Prepared(settings).run(batch);
      const BatchRecord changing = Prepared(as_sequence(settings)).run(batch);
      CHECK(distance(changing.errors(), fixed.errors()) < 1e-8);
      CHECK(changing["iterations"] == fixed["iterations"]);
      CHECK(changing["bytes"] == fixed["bytes"]);
    }
  }
}

TEST_CASE(
    "under wait on a changing graph, faults and a clock change the times but not the iterates") {
  // It counts its iterations in x, and stands still after the twelfth.
  const std::string method =
      R"json(algorithms=[{"type": "recurrence", "start": ["u = x", "w = 1"], "step": [
      "on = min(max(12 - k, 0), 1)", "u += on*(C(W(u) - alpha*grad(x)) - u)", "w += on*(C(w) - w)", "x = u/w"]}])json";
  for (const std::string& graph : changing_graphs) {
    const Settings common{graph, method, "record.every=1000"};
    const std::vector<double> ideal = Prepared(common).run({0, 4, 16}).errors();
    for (const Settings& network :
         {Settings{
              "rounds=1500",
              R"(network={"delay": {"type": "uniform", "max": 4}, "loss": 0.3, "activity": 0.7})"},
          Settings{"seconds=30", "network.loss=0.3",
                   R"(clock={"compute": {"type": "exponential", "mean": 0.02},
                   "speed": {"2": 0.1}, "latency": {"type": "exponential", "mean": 0.05}, "bandwidth": 1e4})"}}) {
      const std::vector<double> errors = Prepared(common + network).run({0, 4, 16}).errors();
      CHECK(distance({errors.end() - 4, errors.end()}, {ideal.end() - 4, ideal.end()}) < 1e-12);
    }
  }
}

TEST_CASE("the methods that edas does not warn of reach x* on a changing graph") {
  for (const std::string& graph : changing_graphs) {
    for (const std::string algorithm :
         {"diging", "dsgt", "aug_dgm", "push_diging", "push_pull", "saddopt", "asy_sonata"}) {
      INFO(algorithm, " on ", graph);
      const Prepared prepared(only(algorithm) + Settings{graph, "problem.noise=0", "stepsize=0.01",
                                                         "rounds=9000", "record.every=9000"});
      CHECK(prepared.warnings().empty());
      // Most of asy_sonata's tracker waits on absent links, which shortens its steps.
      CHECK(prepared.run().errors().back() < (algorithm == "asy_sonata" ? 1e-4 : 1e-18));
    }
    // These have a bias that fades with the stepsize.
    for (const std::string algorithm : {"dsgd", "sgp", "gradient_push"}) {
      INFO(algorithm, " on ", graph);
      const Prepared prepared(
          only(algorithm) + Settings{graph, "problem.noise=0", "rounds=9000", "record.every=9000"});
      CHECK(prepared.warnings().empty());
      CHECK(prepared.run().errors().back() < 1e-3);
    }
  }
}

TEST_CASE("a method that assumes one symmetric W is warned of") {
  for (const std::string algorithm : {"edas", "extra", "choco", "dsmt", "dlm", "edas_robust"}) {
    CHECK(Prepared(only(algorithm) + Settings{changing_graphs[1]}).warnings() ==
          Mentions("W is the same in every iteration, but the graph changes."));
    CHECK(Prepared(only(algorithm) + Settings{changing_graphs[0]}).warnings() ==
          Mentions("its W is not symmetric"));
  }
  const Settings directed{
      R"(graph={"type": "sequence", "graphs": [{"type": "directed_ring", "nodes": 4}]})"};
  CHECK(input_error_of([&] { Prepared{directed}; }) == Mentions("the graph is directed"));
  CHECK(input_error_of([&] {
          Prepared({changing_graphs[1], "method=exact"});
        }) == Mentions("the graph changes"));
}

}  // namespace edas::test
