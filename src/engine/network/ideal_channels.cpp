#include <map>
#include <optional>

#include "engine/mixing/patches.hpp"
#include "engine/mixing/sampled_links.hpp"
#include "engine/mixing/stencils.hpp"
#include "engine/network/channels.hpp"

namespace edas {
namespace {

/// Every message arrives in its own round. Two slots by the round's parity let an agent send its
/// next message while its neighbours still read the last. A graph that changes needs only other
/// weights in each iteration.
class IdealChannels final : public Channels {
 public:
  explicit IdealChannels(const ChannelSetup& setup)
      : setup_(setup),
        changes_(setup.graph.changes()),
        exchanges_(exchanges_of(setup.parts)),
        slot_size_(setup.shape.numbers(setup.graph.agents())),
        slots_(2 * setup.parts.size() * slot_size_),
        mixed_(setup.parts.size()) {
    if (setup.graph.sample.type != SampleSpec::Type::whole) {
      DrawSource draws(setup.seed, setup.graph.agents(), setup.first_trial);
      draws.trials = setup.trials;
      links_now_ = sampled_.emplace(setup.graph, setup.parts, setup.shape, draws).draw(0);
      return;
    }
    phases_.reserve(std::max<std::size_t>(setup.graph.phases.size(), 1));
    for (const Graph& graph : changes_ ? setup.graph.phases : std::span(&setup.graph, 1)) {
      Phase& phase = phases_.emplace_back(Phase{&graph});
      if (changes_) phase.out_degrees = out_degrees(graph);
      for (std::size_t part = 0; part < setup.parts.size(); ++part) {
        const Mixing mixing = setup.parts[part].mixing;
        const auto [found, is_new] = phase.matrices.try_emplace(mixing);
        Matrix& matrix = found->second;
        if (is_new && Patches::suit(graph, setup.shape, mixing))
          matrix.patches.emplace(graph, mixing);
        if (is_new && !matrix.patches)
          matrix.stencils.emplace(graph, setup.shape.stride, setup.group_size, mixing);
        phase.of_part.push_back(&matrix);
        if (matrix.patches)
          mixed_[part].resize(std::max(mixed_[part].size(), matrix.patches->size()));
      }
    }
    links_now_ = links_in(0);
  }

  bool overlaps_rounds() const override { return true; }
  Attendance open_send(AgentRange, Round, Scratch&) override { return {}; }
  Attendance open_receive(AgentRange, Round, Scratch&) override { return {}; }

  double* outbox(int part, AgentRange group, Round round) override {
    return slots_.data() + (2 * part + (round & 1)) * slot_size_ +
           group.first * setup_.shape.stride;
  }

  void relay(Round round, bool parallel) override {
    const int exchange = round & (exchanges_ - 1);
    if (changes_) {
      phase_ = phase_of(round);
      messages_[exchange] += links_now_;
      if (exchange + 1 == exchanges_) links_now_ = links_in(round + 1);
    }
    for (int part = 0; part < std::ssize(mixed_); ++part) {
      if (mixed_[part].empty() || setup_.parts[part].exchange != exchange) continue;
      if (const std::optional<Patches>& patches = phases_[phase_].of_part[part]->patches)
        patches->mix_all(outbox(part, {}, round), mixed_[part].data(), parallel);
    }
  }

  void mix(int part, AgentRange group, Round round, double* out) override {
    if (sampled_)
      return sampled_->mix(setup_.parts[part].mixing, group, round / exchanges_,
                           outbox(part, {}, round), out);
    const Matrix& matrix = *phases_[phase_].of_part[part];
    if (matrix.patches) matrix.patches->pick(group, mixed_[part].data(), out);
    if (matrix.stencils) matrix.stencils->mix(group, outbox(part, group, round), out);
  }

  const double* standing(Standing which, AgentRange group, Round round,
                         Scratch& scratch) const override {
    if (!changes_ || which == Standing::elapsed) return nullptr;
    const std::size_t lanes = setup_.shape.lanes;
    auto* degrees = scratch.take<double>(group.count * lanes);
    const Phase* phase = sampled_ ? nullptr : &phases_[phase_of(round)];
    for (std::size_t agent = group.first; agent < group.end(); ++agent) {
      double* of_agent = degrees + (agent - group.first) * lanes;
      if (sampled_) {
        sampled_->count_links(which == Standing::out_degree, agent, round / exchanges_, of_agent);
      } else {
        std::fill_n(of_agent, lanes,
                    which == Standing::degree ? phase->graph->senders_to(agent).size()
                                              : phase->out_degrees[agent]);
      }
    }
    return degrees;
  }

  Traffic traffic(Round completed_rounds) const override {
    const Round iterations = completed_rounds / exchanges_;
    const Round second = exchanges_ == 2 ? iterations : 0;
    const double a_round = setup_.parts.empty() ? 0 : static_cast<double>(links_now_);
    Traffic so_far{static_cast<double>(setup_.trials) * iterations,
                   {a_round * (completed_rounds - second), a_round * second}};
    if (changes_) std::ranges::copy(messages_, so_far.messages.begin());
    return so_far;
  }

  void transfer(Snapshot& snapshot, Round round) override {
    for (int part = 0; part < std::ssize(setup_.parts); ++part) {
      snapshot.vectors("message", outbox(part, {}, round), setup_.graph.agents());
    }
    if (!changes_) return;
    for (std::uint64_t& messages : messages_) snapshot.count("messages sent", messages);
    if (snapshot.loading()) links_now_ = links_in(round);
  }

 private:
  /// In one form or the other.
  struct Matrix {
    std::optional<Stencils> stencils;
    std::optional<Patches> patches;
  };
  /// A fixed graph has one.
  struct Phase {
    const Graph* graph;
    std::vector<std::uint32_t> out_degrees{};
    std::map<Mixing, Matrix> matrices{};
    std::vector<const Matrix*> of_part{};
  };

  std::size_t phase_of(Round round) const {
    return sampled_ ? 0 : static_cast<std::size_t>(round / exchanges_) % phases_.size();
  }
  /// In all trials. A sample is drawn for it.
  std::uint64_t links_in(Round round) {
    return sampled_ ? sampled_->draw(round / exchanges_)
                    : setup_.trials * phases_[phase_of(round)].graph->links();
  }

  ChannelSetup setup_;
  bool changes_;
  int exchanges_;
  std::size_t slot_size_;
  AlignedVector<double> slots_;
  std::vector<Phase> phases_;
  std::optional<SampledLinks> sampled_;
  std::vector<AlignedVector<double>> mixed_;  ///< by part, where patches have mixed it
  std::size_t phase_ = 0;                     ///< of the round that is being received
  std::uint64_t links_now_ = 0;               ///< of the round that was last sent
  std::array<std::uint64_t, 2> messages_{};   ///< by exchange, on a graph that changes
};

}  // namespace

double ideal_channel_bytes(const BatchSize& size, double parts) {
  // At worst each agent has a stencil of its own, in vectors that doubled as they grew.
  const double an_agent = 2 * size.vector_bytes() + sizeof(StencilRun);
  const double a_link = 2 * sizeof(Tap);
  return parts * (size.agents * an_agent + size.links * a_link);
}

std::unique_ptr<Channels> make_ideal_channels(const ChannelSetup& setup) {
  return std::make_unique<IdealChannels>(setup);
}

}  // namespace edas
