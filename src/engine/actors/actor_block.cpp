#include "engine/actors/actor_block.hpp"

namespace edas {

void ActorBlock::run(const Pass& pass, Channels& channels) {
  Scratch& scratch = Scratch::of_this_thread();
  const std::size_t first = groups_.front().agents().first;
  const AgentRange agents{first, groups_.back().agents().end() - first};
  const bool starts = pass.finish_last && pass.round == 0;
  const Channels::Busy busy = starts ? std::nullopt : channels.open_block(agents, pass.send);
  if (busy) {
    for (const std::uint32_t index : *busy) {
      ActorGroup& group = groups_[index - first_group_];
      pass.send ? group.send(pass.round, scratch) : group.receive(pass.round - 1, scratch);
    }
    if (!busy->empty()) channels.close_block(agents, pass.send);
    if (!pass.measure) return;
  }
  if (pass.measure) {
    spread_.clear();
    gradients_ = 0;
  }
  for (ActorGroup& group : groups_) {
    const Scratch::Frame frame(scratch);
    group.keep_x_in(pass.fleeting_x ? scratch.take<double>(group.size()) : nullptr);
    if (starts) group.start(scratch);
    if (pass.finish_last && !starts && !busy) group.receive(pass.round - 1, scratch);
    if (pass.measure) {
      spread_.add(group.iterates(), group.agents().count);
      gradients_ += group.gradients();
    }
    if (pass.send) group.send(pass.round, scratch);
  }
  if (pass.measure) spread_.close();
}

}  // namespace edas
