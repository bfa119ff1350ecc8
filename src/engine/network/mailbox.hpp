#pragma once

#include <span>
#include <vector>

#include "engine/network/channels.hpp"

namespace edas {

/// One agent's message to one listener in one trial. It fills a cache line, and holds its
/// numbers itself when they are few. Otherwise they lie in a slot of its mailbox.
struct alignas(64) Letter {
  static constexpr std::size_t room = 3;

  std::array<double, room> numbers{};
  Instant sent = 0;
  Instant arrives = 0;
  Instant resend = end_of_time;
  Round number = -1;  ///< the sender's count of exchanges; -1 in a place that has held none yet
  std::uint32_t attempts = 0;
  std::uint32_t slot = 0;
  std::uint16_t settled = 1;  ///< its flows have been set against the receiver's own
  std::uint16_t spent = 1;    ///< what counts once in it has been used
};

/// One vector of one lane.
struct LaneVector {
  double* first;
  std::size_t step = 1;
};

/// Where a message's parts lie in a letter, and the arithmetic on them.
class LetterLayout {
 public:
  explicit LetterLayout(const ChannelSetup& setup);

  const std::vector<MessagePart>& parts() const { return parts_; }
  std::uint32_t exchanges() const { return exchanges_; }
  int exchange_of(Round number) const { return exchanges_ == 2 ? number & 1 : 0; }
  /// Whether any part counts once.
  bool has_shares() const { return has_shares_; }
  /// Of one part, and of them all.
  std::size_t length() const { return length_; }
  std::size_t size() const { return size_; }

  /// out = formula(in...), coordinate by coordinate. A long one takes vector instructions.
  template <class Formula, class... Vectors>
  void assign(LaneVector out, Formula formula, Vectors... in) const {
    if (length_ >= wide_dimension) {
      Vector({out.first, length_, nullptr}) = formula(Vector({in.first, length_, nullptr})...);
      return;
    }
    for (std::size_t j = 0; j < length_; ++j)
      out.first[j * out.step] = formula(in.first[j * in.step]...);
  }
  void copy(LaneVector out, LaneVector in) const {
    assign(
        out, [](auto value) { return value; }, in);
  }
  void clear(LaneVector out) const {
    assign(out, [] { return 0.0; });
  }
  void add(LaneVector sum, LaneVector term) const {
    assign(
        sum, [](auto a, auto b) { return a + b; }, sum, term);
  }

 private:
  std::vector<MessagePart> parts_;
  std::uint32_t exchanges_;
  bool has_shares_;
  std::size_t length_;
  std::size_t size_;
};

/// The letters on one link in one trial. Its sender posts before the barrier and its receiver reads
/// after it, so it needs no lock. A letter's numbers are written once, and their memory serves
/// again.
class Mailbox {
 public:
  explicit Mailbox(const LetterLayout& layout);

  /// The newest letter of an exchange that has been delivered, with all the shares not yet spent.
  Letter& held(int exchange) { return letters_[exchange]; }
  /// In the order of posting.
  std::span<Letter> under_way() { return {letters_.data() + held_, count_ - held_}; }
  std::span<const Letter> under_way() const { return {letters_.data() + held_, count_ - held_}; }
  std::span<Letter> all() { return {letters_.data(), count_}; }
  Instant last_arrival() const { return last_arrival_; }
  LaneVector part(Letter& letter, std::size_t index, const LetterLayout& layout) {
    double* first = layout.size() <= Letter::room ? letter.numbers.data()
                                                  : &values_[letter.slot * layout.size()];
    return {first + index * layout.length()};
  }

  void prefetch() const {
    __builtin_prefetch(letters_.data());
    __builtin_prefetch(letters_.data() + held_);
  }

  /// The place for a new letter that is under way.
  Letter& post(const LetterLayout& layout) {
    if (count_ == letters_.size()) add_slot(layout);
    return letters_[count_++];
  }
  /// The place for one that has no shares, and has as good as arrived.
  Letter& replace_held(int exchange, Instant arrives) {
    last_arrival_ = std::max(last_arrival_, arrives);
    return held(exchange);
  }

  /// Delivers the oldest letter that is under way.
  void deliver_first(const LetterLayout& layout) { deliver(held_, layout); }
  /// Delivers all that arrive by then.
  void deliver_until(Instant instant, const LetterLayout& layout) {
    for (std::size_t index = held_; index < count_;) {
      if (letters_[index].arrives <= instant) {
        deliver(index, layout);
      } else {
        ++index;
      }
    }
  }

  void transfer(Snapshot& snapshot, const LetterLayout& layout);

 private:
  void add_slot(const LetterLayout& layout);
  void deliver(std::size_t index, const LetterLayout& layout);
  void add_shares(Letter& from, Letter& to, const LetterLayout& layout);

  std::vector<Letter> letters_;  ///< those held, then those under way, then spare ones
  AlignedVector<double> values_;
  std::uint32_t held_;
  std::uint32_t count_;
  Instant last_arrival_ = 0;
};

}  // namespace edas
