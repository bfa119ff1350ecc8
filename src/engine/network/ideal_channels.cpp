#include <map>
#include <optional>

#include "engine/network/channels.hpp"
#include "engine/network/patches.hpp"
#include "engine/network/stencils.hpp"

namespace edas {
namespace {

/// Every message arrives in its own round. Two slots by the round's parity let an agent send its
/// next message while its neighbours still read the last.
class IdealChannels final : public Channels {
 public:
  explicit IdealChannels(const ChannelSetup& setup)
      : setup_(setup),
        slot_size_(setup.shape.numbers(setup.graph.agents())),
        slots_(2 * setup.parts.size() * slot_size_) {
    for (const MessagePart& part : setup.parts) {
      const auto [found, is_new] = matrices_.try_emplace(part.mixing);
      Matrix& matrix = found->second;
      if (is_new && Patches::suit(setup, part.mixing))
        matrix.patches.emplace(setup.graph, part.mixing);
      if (is_new && !matrix.patches) matrix.stencils.emplace(setup, part.mixing);
      matrix_of_part_.push_back(&matrix);
      mixed_.emplace_back(matrix.patches ? matrix.patches->size() : 0);
    }
  }

  bool overlaps_rounds() const override { return true; }
  Attendance open_send(AgentRange, Round, Scratch&) override { return {}; }
  Attendance open_receive(AgentRange, Round, Scratch&) override { return {}; }

  double* outbox(int part, AgentRange group, Round round) override {
    return slots_.data() + (2 * part + (round & 1)) * slot_size_ +
           group.first * setup_.shape.stride;
  }

  void relay(Round round, bool parallel) override {
    for (int part = 0; part < std::ssize(mixed_); ++part) {
      const std::optional<Patches>& patches = matrix_of_part_[part]->patches;
      if (patches && setup_.parts[part].exchange == round % exchanges_of(setup_.parts))
        patches->mix_all(outbox(part, {}, round), mixed_[part].data(), parallel);
    }
  }

  void mix(int part, AgentRange group, Round round, double* out) override {
    const Matrix& matrix = *matrix_of_part_[part];
    if (matrix.patches) matrix.patches->pick(group, mixed_[part].data(), out);
    if (matrix.stencils) matrix.stencils->mix(group, outbox(part, group, round), out);
  }

  Traffic traffic(Round completed_rounds) const override {
    const Round iterations = completed_rounds / exchanges_of(setup_.parts);
    const Round second = exchanges_of(setup_.parts) == 2 ? iterations : 0;
    const double trials = setup_.trials;
    const double a_round =
        setup_.parts.empty() ? 0 : trials * static_cast<double>(setup_.graph.links());
    return {trials * iterations, {a_round * (completed_rounds - second), a_round * second}};
  }

  void transfer(Snapshot& snapshot, Round round) override {
    for (int part = 0; part < std::ssize(setup_.parts); ++part) {
      snapshot.vectors("message", outbox(part, {}, round), setup_.graph.agents());
    }
  }

 private:
  /// In one form or the other.
  struct Matrix {
    std::optional<Stencils> stencils;
    std::optional<Patches> patches;
  };

  ChannelSetup setup_;
  std::size_t slot_size_;
  AlignedVector<double> slots_;
  std::map<Mixing, Matrix> matrices_;
  std::vector<const Matrix*> matrix_of_part_;
  std::vector<AlignedVector<double>> mixed_;  ///< by part, where patches have mixed it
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
