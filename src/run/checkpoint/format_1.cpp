// The sizes and rules here are those of edas 0.1.0. They repeat the engine's on purpose, and must
// stay as they are when the engine's change.
#include "run/checkpoint/format_1.hpp"

#include <algorithm>

#include "base/kernels/snapshot.hpp"
#include "engine/network/channels.hpp"

namespace edas::format_1 {
namespace {

using std::size_t;
using Numbers = std::vector<double>;
using Masks = std::vector<LaneMask>;

constexpr size_t lanes_of_wide_batch = 16;
constexpr size_t least_padded_dimension = 16;
constexpr size_t padding = 8;
constexpr std::array summed_columns{"consensus", "iterations", "messages", "bytes"};

void require(bool condition) {
  if (!condition) throw DamagedData("it does not fit the experiment");
}

template <class Array>
Array read_array(BinaryReader& in, std::optional<size_t> size = std::nullopt) {
  Array array;
  in.array(array);
  require(!size || array.size() == *size);
  return array;
}

void copy_named(const std::string& name, BinaryReader& in, BinaryWriter& out) {
  out.array(name);
  out.array(read_array<Numbers>(in));
}

/// How a case's trials were split: some batches of 16, and then the rest one by one.
struct Batches {
  explicit Batches(const PreparedCase& item) : trials(item.batches.trials()) {
    constexpr size_t most_wide_numbers = size_t{1} << 18;
    const size_t numbers = item.graph->agents() * item.dimension();
    if (item.dimension() >= least_padded_dimension || numbers > most_wide_numbers) return;
    const size_t fewest = numbers > most_wide_numbers / lanes_of_wide_batch
                              ? lanes_of_wide_batch
                              : std::clamp<size_t>(2 + numbers / 16, 3, 8);
    wide = trials / lanes_of_wide_batch + (trials % lanes_of_wide_batch >= fewest ? 1 : 0);
  }

  size_t first_trial(size_t batch) const {
    return batch <= wide ? std::min(trials, batch * lanes_of_wide_batch)
                         : wide * lanes_of_wide_batch + (batch - wide);
  }
  size_t batch_of(size_t trial) const {
    const size_t in_wide = wide * lanes_of_wide_batch;
    return trial < in_wide ? trial / lanes_of_wide_batch : wide + (trial - in_wide);
  }

  size_t trials;
  size_t wide = 0;
};

Job upgrade_job_name(BinaryReader& in, const Study& study, BinaryWriter& out) {
  Checkpoints::SnapshotName name(3);
  in.numbers(std::span(name));
  const std::optional<Job> job = job_named(name, study);
  require(job.has_value());
  job->save(out);
  return *job;
}

void upgrade_record(BinaryReader& in, BinaryWriter& out) {
  out.value(in.value<std::uint32_t>());  // the trials
  out.value<std::uint64_t>(1 + summed_columns.size());
  copy_named("error", in, out);
  for (const char* name : summed_columns) copy_named(name, in, out);
  out.array(read_array<std::string>(in));  // the stall
}

/// It had no groups of trials, so the upgraded tally has none.
void upgrade_tally(BinaryReader& in, BinaryWriter& out) {
  std::vector<std::pair<std::string, Numbers>> arrays;
  for (const char* name : {"error.mean", "error.squares"})
    arrays.emplace_back(name, read_array<Numbers>(in));
  // The same two for (error - 2 * SGD's error), which nothing uses now.
  for (int moment = 0; moment < 2; ++moment) read_array<Numbers>(in);
  for (const std::string name : summed_columns)
    arrays.emplace_back(name + ".sum", read_array<Numbers>(in));
  out.value<std::uint64_t>(in.value<std::uint32_t>());  // the trials
  out.value<std::uint64_t>(arrays.size());
  for (const auto& [name, values] : arrays) {
    out.array(name);
    out.array(values);
  }
  out.array(read_array<std::string>(in));  // the stall
}

/// Reads the arrays of a round loop, and hands them to a snapshot in the order of format 2.
class LoopUpgrade {
 public:
  LoopUpgrade(BinaryReader& in, const Scenario& scenario, size_t trials, BinaryWriter& out)
      : in_(in),
        scenario_(scenario),
        parts_(scenario.info.message),
        agents_(scenario.info.centralised ? 1 : scenario.graph->agents()),
        links_(scenario.graph->links()),
        lanes_(trials == 1 ? 1 : lanes_of_wide_batch),
        dimension_(scenario.optimum.size()),
        stride_(round_up(dimension_ * lanes_, dimension_ < least_padded_dimension ? 1 : padding)),
        slot_(padded(agents_)),
        out_(out, {trials, lanes_, dimension_, stride_}) {}

  void run(size_t group_size, Round round) {
    out_.vectors("x", read_array<Numbers>(in_, slot_).data(), agents_);
    upgrade_state(group_size);
    if (scenario_.info.centralised || scenario_.network->ideal()) return upgrade_ideal(round);
    upgrade_faults();
    if (scenario_.network->policy() == NetworkSpec::Policy::wait) return upgrade_wait();
    upgrade_stale(round);
  }

 private:
  size_t padded(size_t agents) const { return round_up(agents * stride_, padding); }

  void copy_flags(const char* name, size_t items) {
    out_.flags(name, read_array<Masks>(in_, items).data(), items);
  }

  /// It lay by group of agents, then by vector.
  void upgrade_state(size_t group_size) {
    const auto vectors = static_cast<size_t>(scenario_.info.state_vectors);
    auto state = read_array<Numbers>(in_, vectors * slot_);
    require(group_size > 0 && group_size <= agents_ + padding &&
            group_size * stride_ % padding == 0);
    for (size_t index = 0; index < vectors; ++index) {
      std::vector<Snapshot::Run> runs;
      for (size_t first = 0; first < agents_; first += group_size) {
        const size_t count = std::min(group_size, agents_ - first);
        runs.push_back({&state[vectors * first * stride_ + index * padded(count)], count});
      }
      out_.vectors("state", runs);
    }
  }

  void upgrade_ideal(Round round) {
    auto slots = read_array<Numbers>(in_, 2 * parts_.size() * slot_);
    for (size_t part = 0; part < parts_.size(); ++part) {
      out_.vectors("message", &slots[(2 * part + round % 2) * slot_], agents_);
    }
  }

  void upgrade_faults() {
    copy_flags("awake", agents_);
    copy_flags("in second exchange", agents_);
    copy_flags("in burst", scenario_.network->has_bursts() ? links_ : 0);
    constexpr std::array names{"iterations done", "messages sent", "second messages sent"};
    const auto by_group = read_array<std::vector<std::uint64_t>>(in_);
    for (size_t which = 0; which < names.size(); ++which) {
      std::uint64_t total = 0;
      for (size_t i = which; i < by_group.size(); i += names.size()) total += by_group[i];
      out_.count(names[which], total);
    }
  }

  void upgrade_wait() {
    auto slots = read_array<Numbers>(in_, 2 * parts_.size() * slot_);
    for (size_t part = 0; part < parts_.size(); ++part) {
      out_.vectors("message", &slots[2 * part * slot_], agents_);
      out_.vectors("previous message", &slots[(2 * part + 1) * slot_], agents_);
    }
    for (const char* name : {"sent", "iterations"}) {
      out_.rounds(name, read_array<std::vector<Round>>(in_, agents_ * lanes_).data(), agents_,
                  lanes_);
    }
    constexpr std::array names{"due", "resend", "previous due", "previous resend"};
    auto timers = read_array<std::vector<Round>>(in_, links_ * names.size() * lanes_);
    for (size_t timer = 0; timer < names.size() && links_ > 0; ++timer) {
      out_.rounds(names[timer], &timers[timer * lanes_], links_, names.size() * lanes_);
    }
    for (const char* name : {"waiting", "sends anew", "sent second"}) copy_flags(name, agents_);
  }

  void upgrade_stale(Round round) {
    const size_t depth = static_cast<size_t>(scenario_.network->max_delay()) + 1;
    const auto exchanges = static_cast<size_t>(exchanges_of(parts_));
    auto slots = read_array<Numbers>(in_, parts_.size() * depth * slot_);
    auto sent_second = read_array<Masks>(in_, depth * agents_);
    auto due = read_array<std::vector<Round>>(in_, links_ * depth * lanes_);
    auto heard = read_array<Masks>(in_, links_ * exchanges);
    read_array<Masks>(in_, agents_);  // who is asleep, which follows from who is awake
    for (size_t age = 0; age < depth; ++age) {
      const size_t index = (static_cast<size_t>(round) + depth - age) % depth;
      for (size_t part = 0; part < parts_.size(); ++part) {
        out_.vectors("message", &slots[(part * depth + index) * slot_], agents_);
      }
      out_.flags("sent second", &sent_second[index * agents_], agents_);
      if (links_ > 0) out_.rounds("due", &due[index * lanes_], links_, depth * lanes_);
    }
    for (const MessagePart& part : parts_) {
      const size_t items = counts_once(part.mixing) ? agents_ : links_;
      out_.vectors("held", read_array<Numbers>(in_, items * stride_).data(), items);
    }
    for (size_t exchange = 0; exchange < exchanges && links_ > 0; ++exchange) {
      out_.flags("heard", &heard[exchange], links_, exchanges);
    }
    // It kept no count of silent rounds, so the count begins here.
    if (scenario_.network->expiry() && links_ > 0) {
      out_.rounds("silence", std::vector<Round>(links_ * lanes_).data(), links_, lanes_);
    }
  }

  BinaryReader& in_;
  const Scenario& scenario_;
  const std::vector<MessagePart>& parts_;
  size_t agents_, links_, lanes_, dimension_, stride_;
  size_t slot_;  ///< the numbers in one vector of all agents
  Snapshot out_;
};

}  // namespace

std::optional<Job> job_named(const Checkpoints::SnapshotName& name, const Study& study) {
  if (name.size() != 3 || name[0] >= study.cases.size()) return std::nullopt;
  const Batches batches(study.cases[name[0]]);
  const size_t first = batches.first_trial(name[1]);
  if (first >= batches.trials) return std::nullopt;
  const size_t trials = batches.first_trial(name[1] + size_t{1}) - first;
  const Job job{name[0], static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(trials),
                name[2]};
  return study.has(job) ? std::optional(job) : std::nullopt;
}

std::optional<Checkpoints::SnapshotName> name_of(const Job& job, const Study& study) {
  const size_t batch = Batches(study.cases[job.case_index]).batch_of(job.first_trial);
  const Checkpoints::SnapshotName name{job.case_index, static_cast<std::uint32_t>(batch),
                                       job.algorithm};
  return job_named(name, study) == job ? std::optional(name) : std::nullopt;
}

void upgrade_job(BinaryReader& in, const Study& study, BinaryWriter& out) {
  const Job job = upgrade_job_name(in, study, out);
  const auto group_size = in.value<std::uint64_t>();
  const auto round = in.value<Round>();
  out.value(round);
  out.value(in.value<std::uint8_t>());  // whether it has finished
  upgrade_record(in, out);
  const Scenario& scenario = study.cases[job.case_index].algorithms[job.algorithm].scenario;
  LoopUpgrade(in, scenario, job.trials, out).run(group_size, std::max(round, 0));
}

void upgrade_statistics(BinaryReader& in, const Study& study, BinaryWriter& out) {
  out.value(in.value<double>());                                   // the seconds so far
  read_array<std::vector<std::uint32_t>>(in, study.cases.size());  // the batches that were merged
  for (const PreparedCase& item : study.cases) {
    in.value<std::uint64_t>();  // the batches in all
    for (size_t algorithm = 0; algorithm < item.algorithms.size(); ++algorithm)
      upgrade_tally(in, out);
  }
  const auto waiting = in.value<std::uint64_t>();
  out.value(waiting);
  for (std::uint64_t done = 0; done < waiting; ++done) {
    upgrade_job_name(in, study, out);
    upgrade_record(in, out);
  }
}

}  // namespace edas::format_1
