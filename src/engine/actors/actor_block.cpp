#include "engine/actors/actor_block.hpp"

namespace edas {

void ActorBlock::run(const Pass& pass) {
  Scratch& scratch = Scratch::of_this_thread();
  if (pass.measure) {
    spread_.clear();
    gradients_ = 0;
  }
  for (ActorGroup& group : groups_) {
    const Scratch::Frame frame(scratch);
    group.keep_x_in(pass.fleeting_x ? scratch.take<double>(group.size()) : nullptr);
    if (pass.finish_last && pass.round == 0) group.start(scratch);
    if (pass.finish_last && pass.round > 0) group.receive(pass.round - 1, scratch);
    if (pass.measure) {
      spread_.add(group.iterates(), group.agents().count);
      gradients_ += group.gradients();
    }
    if (pass.send) group.send(pass.round, scratch);
  }
  if (pass.measure) spread_.close();
}

}  // namespace edas
