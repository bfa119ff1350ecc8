// CEDAS (Huang and Pu): exact diffusion that sends only a compressed difference q.
//
// h follows u - e, and s follows W h. The compressor must be unbiased, which dividing by its
// quality makes it. The first iteration is a plain step, so uncompressed with gamma = 1 it is NIDS.
// At small stepsizes it turns unstable when gamma nears the square of the quality.
#include "parts/algorithms/builtin.hpp"
#include "parts/algorithms/compressor.hpp"

namespace edas {

AlgorithmEntry builtin::cedas() {
  std::vector<Option> options = Compressor::options();
  options.front().description = "Keep k entries at random, or quantise";
  std::erase(options.front().choices, "top_k");
  options.push_back(
      {.name = "gamma",
       .description = "Consensus stepsize; by default the cube of the compressor's quality",
       .min = 0,
       .max = 1});
  options.push_back(
      {.name = "theta",
       .description = "How fast the public copies follow; by default the compressor's quality",
       .min = 0,
       .max = 1});
  return from_recurrence(
      {.name = "cedas",
       .description = "Exact diffusion with compressed messages (Huang, Pu)",
       .options = options,
       .assumes = {Assumption::fresh_messages, Assumption::fixed_graph, Assumption::common_start}},
      {.recurrence = {.start = {"gamma = quality^3", "theta = quality", "h = x", "s = x", "e = 0"},
                      .step = {"u = x - alpha*grad(x)", "sent = compress(min(k, 1)*(u - e - h))",
                               "q = sent/quality", "mixed_q = W(sent)/quality",
                               "e += gamma/2*(h + q - s - mixed_q)", "h += theta*q",
                               "s += theta*mixed_q", "x = u - e"}}});
}

}  // namespace edas
