// Values are computed in the order of the flow. One that has a single reader is computed inside
// that reader's expression. Any other gets a home: its output's slot as soon as nothing needs what
// is there, or else a temporary.
#include "parts/language/assembler.hpp"

#include <algorithm>

namespace edas::recurrence {
namespace {

using Kind = Slot::Kind;

/// The instruction for `running op operand`, and for `operand op running`.
struct FusedForms {
  FusedCode plain;
  FusedCode reversed;
};

std::optional<FusedForms> fused_forms(Op op) {
  using enum FusedCode;
  static const std::map<Op, FusedForms> forms{{Op::add, {add, add}},
                                              {Op::subtract, {subtract, subtract_from}},
                                              {Op::multiply, {multiply, multiply}},
                                              {Op::divide, {divide, divide_into}},
                                              {Op::min, {min, min}},
                                              {Op::max, {max, max}},
                                              {Op::sqrt, {sqrt, sqrt}},
                                              {Op::abs, {abs, abs}},
                                              {Op::sign, {sign, sign}}};
  const auto found = forms.find(op);
  return found == forms.end() ? std::nullopt : std::optional(found->second);
}

/// Of a value that is at hand in every routine.
std::optional<Slot> standing_slot(const Node& node, Id id) {
  if (node.constant) return Slot{Kind::constant, id};
  if (node.op == Op::alpha) return Slot{Kind::alpha};
  if (node.op == Op::iteration) return Slot{Kind::iteration};
  if (node.op == Op::degree) return Slot{Kind::degree};
  if (node.op == Op::out_degree) return Slot{Kind::out_degree};
  if (node.op == Op::list) return Slot{Kind::list, node.index};
  return std::nullopt;
}

/// Calls `visit(operand)` in the order in which the routine touches its operands.
template <class Visit>
void for_each_operand(Routine& routine, Visit visit) {
  for (Task& task : routine.tasks) {
    // Only a fused result may take the place of an argument.
    if (!task.fused) visit(task.result);
    for (std::uint32_t& argument : task.arguments) visit(argument);
    if (task.fused) visit(task.result);
  }
}

/// Lets temporaries whose lives do not overlap share their memory, which keeps it in the cache.
void share_temporaries(Routine& routine) {
  std::vector<std::size_t> touches(routine.slots.size());
  for_each_operand(routine, [&](std::uint32_t operand) { ++touches[operand]; });

  std::vector<Slot> shared;
  std::vector<std::uint32_t> unused;
  std::vector<std::optional<std::uint32_t>> placed(routine.slots.size());
  for_each_operand(routine, [&](std::uint32_t& operand) {
    const Slot slot = routine.slots[operand];
    const bool temporary = slot.kind == Kind::temporary;
    std::optional<std::uint32_t>& place = placed[operand];
    if (!place && temporary && !unused.empty()) {
      place = unused.back();
      unused.pop_back();
    } else if (!place) {
      place = shared.size();
      shared.push_back(slot);
    }
    if (--touches[operand] == 0 && temporary) unused.push_back(*place);
    operand = *place;
  });
  routine.slots = std::move(shared);
}

class Assembler {
 public:
  Assembler(const Flow& flow, const Brief& brief)
      : flow_(flow),
        brief_(brief),
        home_(flow.nodes.size()),
        readers_(flow.nodes.size()),
        owed_(brief.outputs) {
    for (const auto& [id, slot] : brief.inputs) home_[id] = slot;
  }

  Routine assemble() {
    const std::vector<bool> needs_home = count_readers();
    for (Id id = 0; id < std::ssize(flow_.nodes); ++id) {
      if (readers_[id] == 0 || home_[id] || !needs_home[id]) continue;
      if (fused_forms(flow_[id].op)) {
        compute(id);
        settle(id);
      } else {
        call(id);
      }
    }
    pay_outputs();
    // What is left is a circle, such as a swap of two variables.
    while (!owed_.empty()) {
      const Id id = owed_.front().second;
      load(home_[id].value());
      home_[id] = store(new_temporary());
      pay_outputs();
    }
    share_temporaries(routine_);
    return std::move(routine_);
  }

 private:
  /// Returns, by node, whether it must be computed on its own.
  std::vector<bool> count_readers() {
    constexpr int deepest_expression = 32;  // keeps the recursion shallow over many local steps
    std::vector<bool> needs_home(flow_.nodes.size());
    std::vector<int> depth(flow_.nodes.size());
    for (const auto& [slot, id] : owed_) {
      ++readers_[id];
      needs_home[id] = true;
    }
    for (auto id = static_cast<Id>(flow_.nodes.size()); id-- > 0;) {
      if (readers_[id] == 0 || home_[id]) continue;
      const Node& node = flow_[id];
      home_[id] = standing_slot(node, id);
      const bool fused = fused_forms(node.op).has_value();
      if (!fused || readers_[id] > 1 || depth[id] == deepest_expression) needs_home[id] = true;
      for (const Id argument : node.arguments) {
        if (argument == no_node || home_[id] || node.op == Op::mix) continue;
        ++readers_[argument];
        depth[argument] = needs_home[id] ? 1 : depth[id] + 1;
        if (!fused) needs_home[argument] = true;
      }
    }
    return needs_home;
  }

  std::uint32_t operand(const Slot& slot) {
    const auto [found, is_new] = operands_.emplace(slot, routine_.slots.size());
    if (is_new) routine_.slots.push_back(slot);
    return found->second;
  }

  /// For one of its readers.
  Slot read(Id id) {
    --readers_[id];
    return home_[id].value();
  }

  bool is_free(const Slot& slot) const {
    return std::ranges::none_of(brief_.inputs, [&](const auto& input) {
      return readers_[input.first] > 0 && home_[input.first] == slot;
    });
  }

  Slot new_temporary() { return {Kind::temporary, temporaries_++}; }

  /// Opens a pass, with what is in the slot as its running value.
  void load(const Slot& slot) {
    routine_.tasks.push_back({.fused = FusedCodes{}, .arguments = {operand(slot)}});
  }

  /// Closes the pass.
  Slot store(const Slot& slot) {
    routine_.tasks.back().result = operand(slot);
    return slot;
  }

  /// Adds an operation to the open pass or, if that has no room, to a new one.
  void emit(FusedCode code, std::initializer_list<Slot> slots) {
    const auto [first, second] = routine_.tasks.back().fused.value();
    const bool comes_second =
        first != FusedCode::keep && second == FusedCode::keep && code <= last_second_code;
    if (first != FusedCode::keep && !comes_second) load(store(new_temporary()));
    Task& task = routine_.tasks.back();
    task.fused = comes_second ? FusedCodes{first, code} : FusedCodes{code};
    for (const Slot& slot : slots) task.arguments.push_back(operand(slot));
  }

  /// Makes it the running value, for one of its readers.
  void fetch(Id id) {
    if (home_[id]) return load(read(id));
    compute(id);
    --readers_[id];
  }

  bool is_plain_product(Id id) const {
    const auto [a, b] = flow_[id].arguments;
    return !home_[id] && flow_[id].op == Op::multiply && home_[a] && home_[b];
  }

  /// Makes it the running value.
  void compute(Id id) {
    const Op op = flow_[id].op;
    const FusedForms forms = fused_forms(op).value();
    auto [a, b] = flow_[id].arguments;
    if (op == Op::add && is_plain_product(a)) std::swap(a, b);
    if (b == no_node) {
      fetch(a);
      emit(forms.plain, {});
    } else if ((op == Op::add || op == Op::subtract) && is_plain_product(b)) {
      fetch(a);
      emit(op == Op::add ? FusedCode::add_product : FusedCode::subtract_product,
           {read(flow_[b].arguments[0]), read(flow_[b].arguments[1])});
      --readers_[b];
    } else if (home_[a] && !home_[b]) {
      fetch(b);
      emit(forms.reversed, {read(a)});
    } else if (home_[b]) {
      fetch(a);
      emit(forms.plain, {read(b)});
    } else {
      fetch(a);
      const Slot left = store(new_temporary());
      fetch(b);
      emit(forms.reversed, {left});
    }
  }

  /// Takes from what is owed a slot for this value that may be overwritten now.
  std::optional<Slot> take_free_output(Id id) {
    const auto found = std::ranges::find_if(
        owed_, [&](const auto& output) { return output.second == id && is_free(output.first); });
    if (found == owed_.end()) return std::nullopt;
    const Slot slot = found->first;
    owed_.erase(found);
    --readers_[id];
    return slot;
  }

  /// Gives the running value a home.
  void settle(Id id) {
    home_[id] = store(take_free_output(id).value_or(new_temporary()));
    pay_outputs();
  }

  /// Copies all that has a home into the outputs that have become free.
  void pay_outputs() {
    for (std::size_t index = 0; index < owed_.size();) {
      const Id id = owed_[index].second;
      const std::optional<Slot> slot = home_[id] ? take_free_output(id) : std::nullopt;
      index = slot ? 0 : index + 1;
      if (!slot) continue;
      load(home_[id].value());
      store(*slot);
    }
  }

  void call(Id id) {
    const Node& node = flow_[id];
    const Slot result = take_free_output(id).value_or(new_temporary());
    Task task{.op = node.op, .index = node.index, .result = operand(result)};
    if (node.op == Op::mix) task.index = brief_.part_of_mix.at(id);
    for (const Id argument : node.arguments) {
      if (argument != no_node && node.op != Op::mix)
        task.arguments.push_back(operand(read(argument)));
    }
    routine_.tasks.push_back(task);
    home_[id] = result;
  }

  const Flow& flow_;
  const Brief& brief_;
  std::vector<std::optional<Slot>> home_;
  std::vector<int> readers_;  ///< still to come, outputs included
  std::vector<std::pair<Slot, Id>> owed_;
  int temporaries_ = 0;
  std::map<Slot, std::uint32_t> operands_;
  Routine routine_;
};

}  // namespace

Routine assemble(const Flow& flow, const Brief& brief) { return Assembler(flow, brief).assemble(); }

}  // namespace edas::recurrence
