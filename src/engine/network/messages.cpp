// The channels that follow a timetable. They know vectors, and no policy: a sender writes its
// message once, into its slot, and each listener reads it there.
#include <algorithm>

#include "base/kernels/barrier.hpp"
#include "base/kernels/pulls.hpp"
#include "engine/network/timetable.hpp"

namespace edas {
namespace {

/// The equal part of an agent and of each of so many links.
double one_of(std::size_t links) { return 1 / (static_cast<double>(links) + 1); }

class Messages final : public Channels {
 public:
  explicit Messages(const ChannelSetup& setup)
      : timetable_(setup),
        cells_(timetable_.cells()),
        parts_(setup.parts),
        shape_(setup.shape),
        agents_(setup.graph.agents()),
        trials_(setup.trials),
        length_(Shape(shape_.dimension, 1).stride),
        writes_in_place_(shape_.lanes * setup.group_size == 1 && length_ % pack_size == 0) {
    for (const MessagePart& part : parts_) {
      outboxes_.emplace_back(writes_in_place_ ? 0 : shape_.numbers(agents_));
      shares_.emplace_back(counts_once(part.mixing) ? agents_ * shape_.lanes * length_ : 0);
    }
    make_room();
  }

  bool overlaps_rounds() const override { return false; }

  Round open_round(Round earliest, Round latest) override {
    const Round round = timetable_.open_round(earliest, latest);
    make_room();
    return round;
  }

  Busy open_block(AgentRange block, bool sends) override {
    if (sends) timetable_.send(block);
    return timetable_.busy_groups(block);
  }
  void close_block(AgentRange block, bool sends) override {
    if (!sends) timetable_.finish(block);
  }

  Attendance open_send(AgentRange group, Round /*round*/, Scratch& /*scratch*/) override {
    return timetable_.attendance(group);
  }

  /// Cells that are stepped as one vector write into one, from which their slots are filled.
  double* outbox(int part, AgentRange group, Round /*round*/) override {
    if (writes_in_place_) return values(timetable_.actor(group.first).message.slot, part);
    return outboxes_[part].data() + group.first * shape_.stride;
  }

  void close_send(AgentRange group, Round /*round*/) override {
    for (std::size_t part = 0; part < parts_.size() && !writes_in_place_; ++part) {
      const double* written = outboxes_[part].data();
      if (length_ == 1) {
        for_each_in_exchange(group, part, [&](std::size_t cell, const Timetable::Actor& actor) {
          *values<true>(actor.message.slot, part) = written[cell];
        });
        continue;
      }
      for_each_in_exchange(group, part, [&](std::size_t cell, const Timetable::Actor& actor) {
        double* slot = values(actor.message.slot, part);
        if (shape_.lanes == 1) return void(std::copy_n(written + place_of(cell), length_, slot));
        for (std::size_t j = 0; j < length_; ++j)
          slot[j] = written[place_of(cell) + j * wide_lanes];
      });
    }
  }

  void relay(Round /*round*/, bool parallel) override {
    const std::size_t districts = timetable_.districts();
    run_to_barrier(
        districts, parallel, [&](std::size_t district) { timetable_.deliver(district); },
        Sharing::evenly);
    timetable_.call_combiners();
    if (std::ranges::none_of(parts_, counts_once, &MessagePart::mixing)) return;
    run_to_barrier(districts, parallel, [&](std::size_t district) {
      for (const Timetable::Letter* letter : timetable_.shares(district)) take_shares(*letter);
    });
  }

  Attendance open_receive(AgentRange group, Round /*round*/, Scratch& /*scratch*/) override {
    return timetable_.attendance(group);
  }

  void mix(int part, AgentRange group, Round /*round*/, double* out) override {
    const bool is_plain = timetable_.is_plain() && parts_[part].mixing == Mixing::average;
    with_pull_sum(shape_, [&](auto sum) {
      is_plain ? mix<true>(part, group, sum, out) : mix<false>(part, group, sum, out);
    });
  }

  void close_receive(AgentRange group, Round /*round*/) override {
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (shares_[part].empty()) continue;
      for_each_in_exchange(group, part, [&](std::size_t cell, const Timetable::Actor& /*actor*/) {
        std::fill_n(&shares_[part][cell * length_], length_, 0.0);
      });
    }
  }

  const double* standing(Standing which, AgentRange group, Round /*round*/,
                         Scratch& scratch) const override {
    return timetable_.standing(which, group, scratch);
  }
  Traffic traffic(Round /*completed_rounds*/) const override { return timetable_.traffic(); }
  std::string stall(Round rounds) const override { return timetable_.stall(rounds); }

  void transfer(Snapshot& snapshot, Round round) override {
    const std::vector<Slot> used = timetable_.transfer(snapshot, round);
    make_room();
    snapshot.heading("values", used.size() * parts_.size());
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      for (const Slot slot : used)
        snapshot.transfer(std::span(values(slot, part), shape_.dimension));
      for (std::size_t cell = 0; cell < agents_ * shape_.lanes; ++cell) {
        if (cells_.lane(cell) >= trials_) continue;
        if (!shares_[part].empty())
          snapshot.transfer(std::span(&shares_[part][cell * length_], shape_.dimension));
        // An agent may read its own message back when it combines.
        const double* own = values(timetable_.actor(cell).message.slot, part);
        for (std::size_t j = 0; snapshot.loading() && !writes_in_place_ && j < shape_.dimension;
             ++j)
          outboxes_[part][place_of(cell) + j * shape_.lanes] = own[j];
      }
    }
    if (snapshot.loading()) relay(round, false);
  }

 private:
  /// Single numbers all lie together, which spares looking up their address.
  template <bool is_scalar = false>
  double* values(Slot slot, std::size_t part) const {
    return is_scalar ? addresses_[0] + slot * parts_.size() + part
                     : addresses_[slot] + part * length_;
  }
  /// Of its first coordinate, in a vector of the batch.
  std::size_t place_of(std::size_t cell) const {
    return cells_.item(cell) * shape_.stride + cells_.lane(cell);
  }

  /// New slots for vectors get memory of their own, since moving the others would double the peak.
  void make_room() {
    const std::size_t slots = timetable_.slots().size();
    if (slots <= addresses_.size()) return;
    if (length_ == 1) addresses_.clear();
    if (length_ > 1 || memory_.empty()) memory_.emplace_back();
    const std::size_t size = parts_.size() * length_;
    std::size_t more = slots - addresses_.size();
    // A large block takes whole huge pages, so it may as well fill them.
    const auto bytes = static_cast<double>(size * sizeof(double));
    if (length_ > 1 && size > 0)
      more = std::max(more, static_cast<std::size_t>(
                                (aligned_bytes(static_cast<double>(more) * bytes) - 1) / bytes));
    memory_.back().resize(more * size);
    for (std::size_t i = 0; i < more; ++i) addresses_.push_back(memory_.back().data() + i * size);
  }

  template <bool plain = false, class Visit>
  [[gnu::always_inline]] void for_each_in_exchange(AgentRange group, std::size_t part,
                                                   Visit visit) const {
    const int exchange = parts_[part].exchange;
    for (const std::uint32_t cell : timetable_.acting(group)) {
      const Timetable::Actor& actor = timetable_.actor(cell);
      if (plain || timetable_.exchange_of(actor.message.number) == exchange) visit(cell, actor);
    }
  }

  /// A share has the weight of the iteration that sent it, whenever it is used.
  void take_shares(const Timetable::Letter& letter) {
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (shares_[part].empty() ||
          parts_[part].exchange != timetable_.exchange_of(letter.message.number))
        continue;
      const Slot slot = letter.message.slot;
      const double weight = parts_[part].mixing == Mixing::push
                                ? one_of(timetable_.slots()[slot].listeners)
                                : letter.weight;
      double* so_far = &shares_[part][letter.receiver * length_];
      with_pull_sum({shape_.dimension, 1}, [&](auto sum) {
        sum.add({values(slot, part), values(0, 0), weight});
        sum.finish(1, so_far, so_far);
      });
    }
  }

  template <bool plain, class Sum>
  [[gnu::noinline]] void mix(std::size_t part, AgentRange group, Sum sum, double* out) const {
    const std::size_t first = group.first * shape_.stride;
    for_each_in_exchange<plain>(group, part, [&](std::size_t cell, const Timetable::Actor& actor) {
      const double own_weight = add_pulls<plain>(part, cell, sum);
      sum.finish(own_weight, values<Sum::is_scalar>(actor.message.slot, part),
                 out + ((Sum::is_scalar ? cell : place_of(cell)) - first));
    });
  }

  /// The mixing rules. Adds the links' terms to the cell's sum, and gives its own weight.
  template <bool plain, class Sum>
  [[gnu::always_inline]] double add_pulls(std::size_t part, std::size_t cell, Sum& sum) const {
    const Timetable::Actor& actor = timetable_.actor(cell);
    const std::span<const Wiring::Link> present = actor.into;
    const Mixing mixing = plain ? Mixing::average : parts_[part].mixing;
    const Timetable::Inbox inbox = timetable_.inbox<plain>(cell);
    const double* zeros = values<Sum::is_scalar>(0, 0);
    if (counts_once(mixing)) {
      sum.add({&shares_[part][cell * length_], zeros, 1});
      if (mixing == Mixing::push) return one_of(actor.listeners.count);
      double kept = 1;
      for (const Wiring::Link& link : present) kept -= link.weight;
      return kept;
    }
    if (mixing == Mixing::total) {
      for (const Wiring::Link& link : timetable_.counted_into(cell))
        sum.add({values<Sum::is_scalar>(inbox[link].slot, part), zeros, 1});
      return 0;
    }
    const double* own = values<Sum::is_scalar>(actor.message.slot, part);
    const double share = mixing == Mixing::pull ? one_of(present.size()) : 0;
    const bool against_newest = mixing != Mixing::flow || timetable_.waits();
    for (const Wiring::Link& link : present) {
      if (!inbox.is_usable(link)) continue;
      const Timetable::Message held = inbox[link];
      const double* theirs = values<Sum::is_scalar>(held.slot, part);
      if (against_newest) {
        sum.add({theirs, own, mixing == Mixing::pull ? share : link.weight});
        continue;
      }
      // The agent's own flow when the message left lies on the line through two of its messages.
      const Slots& slots = timetable_.slots();
      const Slot early = timetable_.own_before(link, cell);
      const Slot late = slots[early].next;
      sum.add({theirs, values<Sum::is_scalar>(late, part), link.weight});
      const auto back = static_cast<double>(slots[late].sent - slots[held.slot].sent);
      const auto stretch = static_cast<double>(slots[late].sent - slots[early].sent);
      if (back > 0 && stretch > 0)
        sum.add({values<Sum::is_scalar>(late, part), values<Sum::is_scalar>(early, part),
                 link.weight * back / stretch});
    }
    return mixing == Mixing::flow ? 0 : 1;
  }

  Timetable timetable_;
  const Cells cells_;
  const std::vector<MessagePart> parts_;
  const Shape shape_;
  const std::size_t agents_, trials_;
  const std::size_t length_;  ///< of one part in a slot
  const bool writes_in_place_;
  std::vector<AlignedVector<double>> memory_;
  std::vector<double*> addresses_;  ///< by slot
  // By part.
  std::vector<AlignedVector<double>> outboxes_;
  std::vector<AlignedVector<double>> shares_;  ///< by cell: the sum of those not yet used
};

}  // namespace

std::unique_ptr<Channels> make_timetabled_channels(const ChannelSetup& setup) {
  return std::make_unique<Messages>(setup);
}

double timetabled_channel_bytes(const BatchSize& size, double parts) {
  // Of a cell, with its wiring and its spare slots, and of a letter in vectors that have doubled.
  constexpr double an_actor = 200 + lognormals_at_once * sizeof(float);
  constexpr double a_link = 300;
  constexpr double a_letter = 2 * sizeof(Timetable::Letter) + 100;
  // An outbox and a sum of shares come on top of the slots, which grow by an eighth at a time.
  const double vectors = parts * (2 + size.messages * 9 / 8);
  return size.lanes * (size.agents * an_actor + size.links * (a_link + size.letters * a_letter)) +
         size.agents * vectors * size.vector_bytes();
}

}  // namespace edas
