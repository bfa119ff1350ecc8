#include "engine/network/mailbox.hpp"

#include <algorithm>

namespace edas {

LetterLayout::LetterLayout(const ChannelSetup& setup)
    : parts_(setup.parts),
      exchanges_(exchanges_of(setup.parts)),
      has_shares_(std::ranges::any_of(parts_, counts_once, &MessagePart::mixing)),
      length_(Shape(setup.shape.dimension, 1).stride),
      size_(parts_.size() * length_) {}

Mailbox::Mailbox(const LetterLayout& layout) : held_(layout.exchanges()), count_(held_) {
  letters_.reserve(held_ + 1);
  while (letters_.size() <= held_) add_slot(layout);
}

void Mailbox::add_slot(const LetterLayout& layout) {
  letters_.push_back({.slot = static_cast<std::uint32_t>(letters_.size())});
  if (layout.size() > Letter::room) values_.resize(letters_.size() * layout.size());
}

void Mailbox::add_shares(Letter& from, Letter& to, const LetterLayout& layout) {
  for (std::size_t index = 0; index < layout.parts().size(); ++index) {
    const MessagePart& kind = layout.parts()[index];
    if (!counts_once(kind.mixing) || kind.exchange != layout.exchange_of(from.number)) continue;
    if (to.spent != 0) layout.clear(part(to, index, layout));
    layout.add(part(to, index, layout), part(from, index, layout));
  }
  to.spent = 0;
}

void Mailbox::deliver(std::size_t index, const LetterLayout& layout) {
  Letter& letter = letters_[index];
  Letter& kept = held(layout.exchange_of(letter.number));
  last_arrival_ = std::max(last_arrival_, letter.arrives);
  if (letter.number > kept.number) std::swap(letter, kept);
  if (layout.has_shares() && letter.spent == 0) add_shares(letter, kept, layout);
  for (--count_; index < count_; ++index) std::swap(letters_[index], letters_[index + 1]);
}

void Mailbox::transfer(Snapshot& snapshot, const LetterLayout& layout) {
  std::uint32_t count = count_;
  snapshot.items(count, last_arrival_);
  if (count < held_) throw DamagedData("a mailbox has too few letters");
  if (snapshot.loading()) count_ = held_;
  for (std::size_t index = 0; index < count; ++index) {
    Letter& letter = index < count_ ? letters_[index] : post(layout);
    snapshot.items(letter.number, letter.attempts, letter.sent, letter.arrives, letter.resend,
                   letter.settled, letter.spent);
    snapshot.transfer(std::span(part(letter, 0, layout).first, layout.size()));
  }
}

}  // namespace edas
