#include "engine/mixing/sampled_links.hpp"

#include <algorithm>

#include "base/kernels/lane_values.hpp"
#include "base/kernels/pulls.hpp"

namespace edas {

SampledLinks::SampledLinks(const Graph& graph, std::span<const MessagePart> parts,
                           const Shape& shape, const DrawSource& draws)
    : graph_(graph),
      shape_(shape),
      first_trial_(draws.first_trial),
      trials_(draws.trials),
      plan_(graph, draws.seed),
      weights_(graph.weight),
      ones_(graph.links(), 1) {
  if (graph.sample.type == SampleSpec::Type::matching)
    std::ranges::fill(weights_, graph.matched_weight);
  const auto shares_for = [&](Mixing mixing) {
    const bool needed = std::ranges::count(parts, mixing, &MessagePart::mixing) > 0;
    return std::vector<double>(needed ? graph.agents() * shape.lanes : 0);
  };
  samples_.fill(
      {std::vector<LaneMask>(ones_.size()), shares_for(Mixing::push), shares_for(Mixing::pull)});
}

std::uint64_t SampledLinks::draw(Round iteration) {
  Sample& sample = samples_[iteration % 2];
  const std::size_t lanes = shape_.lanes;
  plan_.draw_lanes(first_trial_, lanes, trials_, iteration, sample.present);
  for (const auto& [outgoing, shares] :
       {std::pair{true, &sample.pushed}, {false, &sample.pulled}}) {
    for (std::size_t cell = 0; cell < shares->size(); cell += lanes)
      count_links(outgoing, cell / lanes, iteration, &(*shares)[cell]);
    for (double& share : *shares) share = 1 / (share + 1);
  }
  return count_lanes(sample.present, shape_.all_lanes());
}

void SampledLinks::count_links(bool outgoing, std::size_t agent, Round iteration,
                               double* degrees) const {
  const std::size_t lanes = shape_.lanes;
  std::fill_n(degrees, lanes, 0);
  const auto count = [&](std::size_t link) {
    for (std::size_t lane = 0; lane < lanes; ++lane)
      degrees[lane] += samples_[iteration % 2].present[link] >> lane & 1;
  };
  const Wiring::Listeners listeners = plan_.whole().from(agent);
  if (outgoing) return void(std::for_each_n(listeners.links, listeners.count, count));
  for (const Wiring::Link& link : plan_.whole().into(agent)) count(link.index);
}

void SampledLinks::mix(Mixing mixing, AgentRange group, Round iteration, const double* messages,
                       double* out) const {
  const Sample& sample = samples_[iteration % 2];
  const bool pushes = mixing == Mixing::push;
  const bool pulls = mixing == Mixing::pull;
  const bool totals = mixing == Mixing::total;
  mix_sampled({.first_link = graph_.first_link.data(),
               .sender = graph_.sender.data(),
               .present = sample.present.data(),
               .weight = (pushes || pulls || totals ? ones_ : weights_).data(),
               .own_weight = totals || mixing == Mixing::flow ? 0.0 : 1.0,
               .by_differences = !pushes && !totals,
               .shares = pushes  ? sample.pushed.data()
                         : pulls ? sample.pulled.data()
                                 : nullptr},
              shape_, group, messages, out);
}

}  // namespace edas
