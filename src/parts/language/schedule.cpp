// Each value is computed in the first turn that has all its arguments, and a variable takes its new
// value as soon as the old one has no more readers. So little is kept from one turn to the next.
#include "parts/language/schedule.hpp"

#include <algorithm>

namespace edas::recurrence {
namespace {

Slot slot_of_variable(int index) {
  return index == 0 ? Slot{Slot::Kind::x} : Slot{Slot::Kind::state, index - 1};
}

bool keeps_its_value(const Flow& flow, Id id, int variable) {
  return flow[id].op == Op::variable && flow[id].index == variable;
}

Routine start_routine(const Flow& flow) {
  Brief brief;
  for (const Id id : flow.start) {
    if (flow[id].op == Op::variable) brief.inputs[id] = slot_of_variable(0);
  }
  for (int index = 0; index < std::ssize(flow.variables); ++index) {
    const Id value = flow.variables[index].after_start;
    if (!keeps_its_value(flow, value, index))
      brief.outputs.emplace_back(slot_of_variable(index), value);
  }
  return assemble(flow, brief);
}

/// Turns 0 and 1 are the send and the receive of the first exchange, and 2 and 3 of the second.
class Scheduler {
 public:
  explicit Scheduler(const Flow& flow) : flow_(flow), assigned_in_(flow.variables.size()) {}

  Schedule run() {
    plan_messages();
    plan_assignments();
    schedule_.state_vectors = static_cast<int>(flow_.variables.size()) - 1;
    for_each_read([&](Id id, int turn) { provide(id, turn); });
    schedule_.start = start_routine(flow_);
    for (int turn = 0; turn <= last_turn_; ++turn)
      schedule_.turns.at(turn) = assemble(flow_, briefs_.at(turn));
    const auto is_x = [](const auto& input) { return input.second.kind == Slot::Kind::x; };
    schedule_.receive_sets_x =
        last_turn_ == 1 && std::ranges::none_of(briefs_[1].inputs, is_x) && is_assigned(0);
    return std::move(schedule_);
  }

 private:
  int turn_of(Id id) const {
    const Node& node = flow_[id];
    return std::min(last_turn_, 2 * node.mixings - (node.op == Op::mix ? 1 : 0));
  }

  bool is_assigned(int variable) const {
    return !keeps_its_value(flow_, flow_.variables[variable].after_step, variable);
  }

  /// A factor that is one number leaves a compressed vector as short as it was.
  bool is_compressed(Id id, const std::vector<bool>& has_coordinates) const {
    while (flow_[id].op == Op::multiply || flow_[id].op == Op::divide) {
      const auto [a, b] = flow_[id].arguments;
      if (has_coordinates[b] && (has_coordinates[a] || flow_[id].op == Op::divide)) return false;
      id = has_coordinates[b] ? b : a;
    }
    return flow_[id].op == Op::compress;
  }

  void plan_messages() {
    const std::vector<bool> has_coordinates =
        flow_.spread_from_x([](const Node& node, const std::vector<bool>& flags) {
          return node.op == Op::gradient || node.op == Op::compress ||
                 (node.op != Op::sum && any_argument(node, flags));
        });
    for (const Id id : flow_.iteration) {
      const Node& node = flow_[id];
      if (node.op != Op::mix) continue;
      const Id sent = node.arguments[0];
      const int exchange = node.mixings - 1;
      const int send = 2 * exchange;
      const Slot slot{Slot::Kind::message, static_cast<int>(schedule_.message.size())};
      schedule_.message.push_back({node.mixing(), !has_coordinates[sent], exchange});
      schedule_.compressed.push_back(is_compressed(sent, has_coordinates));
      briefs_.at(send).outputs.emplace_back(slot, sent);
      briefs_.at(send + 1).part_of_mix[id] = slot.index;
      in_message_.emplace(std::pair(sent, send + 1), slot);
      last_turn_ = std::max(last_turn_, send + 1);
    }
  }

  /// Calls `visit(id, turn)` for every use of a value that is not computed afresh in each turn.
  template <class Visit>
  void for_each_read(Visit visit) const {
    const auto read = [&](Id id, int turn) {
      if (id != no_node && !flow_[id].stateless) visit(id, turn);
    };
    for (const Id id : flow_.iteration) {
      const int turn = turn_of(id) - (flow_[id].op == Op::mix ? 1 : 0);
      for (const Id argument : flow_[id].arguments) read(argument, turn);
    }
    for (int index = 0; index < std::ssize(assigned_in_); ++index) {
      if (is_assigned(index)) read(flow_.variables[index].after_step, assigned_in_[index]);
    }
  }

  void plan_assignments() {
    for (std::size_t index = 0; index < assigned_in_.size(); ++index) {
      // x is measured between turns, so it changes in the last.
      assigned_in_[index] = index == 0 ? last_turn_ : turn_of(flow_.variables[index].after_step);
    }
    for (std::vector<int> before; before != assigned_in_;) {
      before = assigned_in_;
      for_each_read([&](Id id, int turn) {
        if (flow_[id].op != Op::variable || in_message_.contains({id, turn})) return;
        assigned_in_[flow_[id].index] = std::max(assigned_in_[flow_[id].index], turn);
      });
    }
    for (int index = 0; index < std::ssize(assigned_in_); ++index) {
      if (!is_assigned(index)) continue;
      const Id value = flow_.variables[index].after_step;
      briefs_.at(assigned_in_[index]).outputs.emplace_back(slot_of_variable(index), value);
      if (assigned_in_[index] == turn_of(value)) kept_in_.emplace(value, slot_of_variable(index));
    }
  }

  /// Makes the value an input of the turn, unless it is computed there.
  void provide(Id id, int turn) {
    std::map<Id, Slot>& inputs = briefs_.at(turn).inputs;
    if (const auto sent = in_message_.find({id, turn}); sent != in_message_.end()) {
      inputs[id] = sent->second;
    } else if (flow_[id].op == Op::variable) {
      inputs[id] = slot_of_variable(flow_[id].index);
    } else if (turn_of(id) < turn) {
      const auto [kept, is_new] =
          kept_in_.emplace(id, Slot{Slot::Kind::state, schedule_.state_vectors});
      if (is_new) {
        ++schedule_.state_vectors;
        briefs_.at(turn_of(id)).outputs.emplace_back(kept->second, id);
      }
      inputs[id] = kept->second;
    }
  }

  const Flow& flow_;
  int last_turn_ = 0;
  std::vector<int> assigned_in_;                   ///< the turn, by variable
  std::map<std::pair<Id, int>, Slot> in_message_;  ///< what a turn can read back from its message
  std::map<Id, Slot> kept_in_;                     ///< for later turns
  std::array<Brief, 4> briefs_;
  Schedule schedule_;
};

}  // namespace

int Schedule::temporaries() const {
  const auto in = [](const Routine& routine) {
    return static_cast<int>(std::ranges::count(routine.slots, Slot::Kind::temporary, &Slot::kind));
  };
  return std::max(in(start), in(*std::ranges::max_element(turns, {}, in)));
}

double Schedule::bytes() const {
  constexpr std::size_t arguments_bytes = 32;  // the allocator's smallest block
  std::size_t tasks = start.tasks.capacity();
  for (const Routine& turn : turns) tasks += turn.tasks.capacity();
  return static_cast<double>(tasks * (sizeof(Task) + arguments_bytes));
}

Schedule schedule(const Flow& flow) { return Scheduler(flow).run(); }

}  // namespace edas::recurrence
