#include "engine/network/sampled_links.hpp"

#include <algorithm>

#include "base/kernels/lane_values.hpp"
#include "base/kernels/pulls.hpp"

namespace edas {

SampledLinks::SampledLinks(const ChannelSetup& setup)
    : setup_(setup),
      plan_(setup.graph, setup.seed),
      weights_(setup.graph.weight),
      ones_(setup.graph.links(), 1) {
  if (setup.graph.sample.type == SampleSpec::Type::matching)
    std::ranges::fill(weights_, setup.graph.matched_weight);
  const auto shares_for = [&](Mixing mixing) {
    const bool needed = std::ranges::count(setup.parts, mixing, &MessagePart::mixing) > 0;
    return std::vector<double>(needed ? setup.graph.agents() * setup.shape.lanes : 0);
  };
  samples_.fill(
      {std::vector<LaneMask>(ones_.size()), shares_for(Mixing::push), shares_for(Mixing::pull)});
}

std::uint64_t SampledLinks::draw(Round iteration) {
  Sample& sample = samples_[iteration % 2];
  const std::size_t lanes = setup_.shape.lanes;
  plan_.draw_lanes(setup_.first_trial, lanes, setup_.trials, iteration, sample.present);
  for (const auto& [which, shares] :
       {std::pair{Standing::out_degree, &sample.pushed}, {Standing::degree, &sample.pulled}}) {
    for (std::size_t cell = 0; cell < shares->size(); cell += lanes)
      count_links(which, cell / lanes, iteration, &(*shares)[cell]);
    for (double& share : *shares) share = 1 / (share + 1);
  }
  return count_lanes(sample.present, setup_.shape.all_lanes());
}

void SampledLinks::count_links(Standing which, std::size_t agent, Round iteration,
                               double* degrees) const {
  const std::size_t lanes = setup_.shape.lanes;
  std::fill_n(degrees, lanes, 0);
  const auto count = [&](std::size_t link) {
    for (std::size_t lane = 0; lane < lanes; ++lane)
      degrees[lane] += samples_[iteration % 2].present[link] >> lane & 1;
  };
  const Wiring::Listeners listeners = plan_.whole().from(agent);
  if (which == Standing::out_degree)
    return void(std::for_each_n(listeners.links, listeners.count, count));
  for (const Wiring::Link& link : plan_.whole().into(agent)) count(link.index);
}

void SampledLinks::mix(Mixing mixing, AgentRange group, Round iteration, const double* messages,
                       double* out) const {
  const Sample& sample = samples_[iteration % 2];
  const bool pushes = mixing == Mixing::push;
  const bool pulls = mixing == Mixing::pull;
  const bool totals = mixing == Mixing::total;
  mix_sampled({.first_link = setup_.graph.first_link.data(),
               .sender = setup_.graph.sender.data(),
               .present = sample.present.data(),
               .weight = (pushes || pulls || totals ? ones_ : weights_).data(),
               .own_weight = totals || mixing == Mixing::flow ? 0.0 : 1.0,
               .by_differences = !pushes && !totals,
               .shares = pushes  ? sample.pushed.data()
                         : pulls ? sample.pulled.data()
                                 : nullptr},
              setup_.shape, group, messages, out);
}

}  // namespace edas
