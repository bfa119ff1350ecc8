#include "parts/algorithms/scheduled.hpp"

#include <algorithm>

#include "base/kernels/tile.hpp"
#include "base/support/aligned.hpp"

namespace edas {
namespace {

using recurrence::Op;
using recurrence::Routine;
using recurrence::Slot;
using recurrence::Task;

/// A routine with `pack_size` copies of each of its constants, in the order of its slots.
struct BoundRoutine {
  BoundRoutine(const Routine& code, const std::vector<double>& constants) : routine(&code) {
    for (const Slot& slot : code.slots) {
      if (slot.kind == Slot::Kind::constant)
        copies.insert(copies.end(), pack_size, constants[slot.index]);
    }
  }

  const Routine* routine;
  AlignedVector<double> copies;
};

/// One run of a routine, by one group of actors.
class RoutineRun {
 public:
  RoutineRun(const BoundRoutine& bound, Agent& agent, const FlowNumbers& numbers)
      : routine_(*bound.routine), agent_(agent), numbers_(numbers), x_(agent.x().target()) {
    const double* constant = bound.copies.data();
    operands_.clear();
    for (const Slot& slot : routine_.slots) {
      const bool is_constant = slot.kind == Slot::Kind::constant;
      operands_.push_back(is_constant ? Operand{std::exchange(constant, constant + pack_size), 0}
                                      : locate(slot));
    }
  }

  void run() {
    for (const Task& task : routine_.tasks) {
      const bool lasts = routine_.slots[task.result].kind != Slot::Kind::temporary;
      const Vector result = as_vector(operands_[task.result], lasts ? x_.mask : nullptr);
      if (!task.fused) {
        call(task, result);
        continue;
      }
      FusedOperands taken{};
      std::ranges::transform(task.arguments, taken.begin(),
                             [&](std::uint32_t i) { return operands_[i]; });
      run_fused(*task.fused, taken, result.target());
    }
  }

 private:
  using Operand = detail::Repeating;

  Vector as_vector(const Operand& operand, const std::int64_t* mask = nullptr) const {
    return Vector({const_cast<double*>(operand.data), x_.size, mask});
  }

  Operand locate(const Slot& slot) {
    using enum Slot::Kind;
    switch (slot.kind) {
      case state:
        return fused_operand(agent_.state(slot.index));
      case message:
        return fused_operand(agent_.message(slot.index));
      case temporary:
        return fused_operand(agent_.temporary());
      case alpha:
        return agent_.alpha();
      case iteration:
        return agent_.iteration();
      case degree:
        return fused_operand(agent_.degree());
      case out_degree:
        return fused_operand(agent_.out_degree());
      case list:
        return fused_operand(agent_.own_entry(numbers_.lists[slot.index]));
      default:
        return fused_operand(Vector(x_));
    }
  }

  /// As a whole vector, even if it is a number.
  Vector argument(const Task& task, std::size_t side) {
    const Operand& found = operands_[task.arguments[side]];
    if (found.index_mask != 0) return as_vector(found);
    std::optional<Vector>& spare = spares_.at(side);
    if (!spare) spare.emplace(agent_.temporary());
    return *spare = found;
  }

  void call(const Task& task, Vector result) {
    if (task.op == Op::mix) return agent_.mix(task.index, result);
    const Vector a = argument(task, 0);
    if (task.op == Op::gradient) return agent_.take_gradient(a, task.index, result);
    if (task.op == Op::sum) return agent_.add_up(a, result);
    if (task.op == Op::compress) {
      result = a;
      const std::optional<Compressor>& compressor = numbers_.compressor;
      if (compressor && !compressor->lossless()) agent_.for_each(result, std::cref(*compressor));
      return;
    }
    const double* first = a.target().data;
    const double* second = task.arguments.size() == 1 ? first : argument(task, 1).target().data;
    for (std::size_t i = 0; i < x_.size; ++i) {
      if (x_.mask == nullptr || x_.mask[i] != 0)
        result.target().data[i] = recurrence::apply(task.op, first[i], second[i]);
    }
  }

  /// A hook never runs inside another, so a thread needs one list.
  static inline thread_local std::vector<Operand> operands_of_thread;

  const Routine& routine_;
  Agent& agent_;
  const FlowNumbers& numbers_;
  detail::Target x_;
  std::vector<Operand>& operands_ = operands_of_thread;
  std::array<std::optional<Vector>, 2> spares_;
};

class Scheduled final : public Algorithm {
 public:
  Scheduled(std::shared_ptr<const recurrence::Schedule> schedule, int samples,
            const FlowNumbers& numbers)
      : schedule_(std::move(schedule)),
        samples_(samples),
        numbers_(numbers),
        start_(schedule_->start, numbers.constants) {
    for (const Routine& turn : schedule_->turns) turns_.emplace_back(turn, numbers.constants);
    numbers_.constants = std::vector<double>();  // the routines have their copies
  }

 private:
  void start(Agent& agent) const override { RoutineRun(start_, agent, numbers_).run(); }
  void send(Agent& agent) const override { take_turn(2 * agent.exchange(), agent); }
  void receive(Agent& agent) const override { take_turn(2 * agent.exchange() + 1, agent); }
  void take_turn(int turn, Agent& agent) const { RoutineRun(turns_[turn], agent, numbers_).run(); }

  int samples_per_iteration() const override { return samples_; }

  std::optional<double> part_bytes(int part) const override {
    if (!numbers_.compressor || !schedule_->compressed[part]) return std::nullopt;
    return numbers_.compressor->bytes();
  }

  std::shared_ptr<const recurrence::Schedule> schedule_;
  int samples_;
  FlowNumbers numbers_;
  BoundRoutine start_;
  std::vector<BoundRoutine> turns_;
};

}  // namespace

std::unique_ptr<Algorithm> make_scheduled(std::shared_ptr<const recurrence::Schedule> schedule,
                                          int samples, const FlowNumbers& numbers) {
  return std::make_unique<Scheduled>(std::move(schedule), samples, numbers);
}

}  // namespace edas
