// The layouts here repeat the engine's on purpose, and must stay as they are when those change.
#include "run/checkpoint/format_2.hpp"

#include <algorithm>

#include "base/kernels/snapshot.hpp"
#include "engine/actors/record.hpp"
#include "engine/network/channels.hpp"

namespace edas::format_2 {
namespace {

using std::size_t;
using std::uint32_t;
using Numbers = std::vector<double>;

constexpr size_t least_padded_dimension = 16;
constexpr size_t padding = 8;

void copy_bytes(std::string_view bytes, BinaryWriter& out) { out.numbers(std::span(bytes)); }

/// Gives every copy of a message a slot of its own. A cell is an agent or a link in one trial.
class MailboxUpgrade {
 public:
  MailboxUpgrade(BinaryReader& in, const Scenario& scenario, size_t trials, BinaryWriter& out)
      : in_(in, {}),
        out_(out, {}),
        graph_(*scenario.graph),
        network_(*scenario.network),
        parts_(scenario.info.message),
        trials_(trials),
        exchanges_(exchanges_of(parts_)),
        dimension_(scenario.optimum.size()),
        length_(round_up(dimension_, dimension_ < least_padded_dimension ? 1 : padding)),
        waits_(network_.ideal() || network_.policy() == NetworkSpec::Policy::wait),
        actors_(graph_.agents() * trials),
        links_(graph_.links() * trials),
        shares_(actors_.size() * parts_.size() * length_) {}

  void run() {
    for (int index = 0; const MessagePart& part : parts_) {
      if (part.mixing == Mixing::flow && !waits_) flows_.push_back(index);
      ++index;
    }
    read_actors();
    in_.heading("mailboxes", links_.size());
    for (size_t agent = 0, cell = 0; agent < graph_.agents(); ++agent) {
      for (; cell < graph_.first_link[agent + 1] * trials_; ++cell)
        read_mailbox(cell, agent * trials_ + cell % trials_);
    }
    // A link's memory of its draws: two instants and three counts.
    constexpr size_t bytes_of_link = 28;
    std::vector<std::uint8_t> draws(links_.size() * bytes_of_link);
    in_.heading("links", links_.size());
    in_.transfer(std::span(draws));
    std::array<std::uint64_t, 3> counts{};
    in_.count("iterations done", counts[0]);
    in_.count("first messages sent", counts[1]);
    in_.count("second messages sent", counts[2]);
    if (!waits_) read_earlier_messages();

    write_timetable();
    if (network_.clock() != nullptr && !network_.has_bursts()) draws.clear();
    out_.heading("links", draws.size() / bytes_of_link);
    out_.transfer(std::span(draws));
    out_.count("messages sent", counts[1]);
    out_.count("messages sent", counts[2]);
    write_values();
  }

 private:
  struct Message {
    Instant sent = 0;
    uint32_t next = 0;
    Numbers values{};
  };
  struct Held {
    Round number = -1;
    uint32_t slot = 0, own_earlier = 0;
  };
  struct Letter {
    Held message;
    uint32_t link = 0, lane = 0, attempts = 0;
    Instant arrives = 0, leaves = 0;
  };
  struct Link {
    Instant last_arrival = 0;
    std::array<Held, 2> held{};
  };
  struct Actor {
    Round number = 0, step = 0;
    Instant due = 0, sent = 0;
    uint32_t message = 0;
    std::array<uint32_t, 2> earlier{};
    std::array<Instant, 2> earlier_sent{};
  };

  uint32_t add_message(Instant sent) {
    messages_.push_back({sent, 0, Numbers(parts_.size() * length_)});
    return static_cast<uint32_t>(messages_.size() - 1);
  }

  /// An array that lay by trial, and then by agent.
  template <class T>
  std::vector<T> read_by_trial(const char* name, size_t width) {
    std::vector<T> values(actors_.size() * width);
    in_.heading(name, values.size());
    in_.transfer(std::span(values));
    return values;
  }

  void read_actors() {
    std::vector<Numbers> outboxes;
    for (size_t part = 0; part < parts_.size(); ++part)
      outboxes.push_back(read_by_trial<double>("message", dimension_));
    const auto waiting = read_by_trial<std::uint8_t>("waiting", 1);
    read_by_trial<std::uint8_t>("in second exchange", 1);
    in_.heading("actors", actors_.size());
    for (size_t cell = 0; cell < actors_.size(); ++cell) {
      Actor& actor = actors_[cell];
      Round iterations = 0;
      double elapsed = 0;
      in_.items(actor.number, actor.sent, actor.due, iterations, actor.step, elapsed);
      for (int exchange = 0; !flows_.empty() && exchange < exchanges_; ++exchange)
        actor.earlier[exchange] = add_message(0);
      const size_t by_trial = cell % trials_ * graph_.agents() + cell / trials_;
      if (waiting[by_trial] == 0) continue;
      actor.message = add_message(actor.sent);
      if (waits_) actor.due = end_of_time;
      if (!flows_.empty())
        messages_[actor.earlier[actor.number & (exchanges_ - 1)]].next = actor.message;
      for (size_t part = 0; part < parts_.size(); ++part) {
        std::copy_n(&outboxes[part][by_trial * dimension_], dimension_,
                    &messages_.back().values[part * length_]);
      }
    }
  }

  /// A copy's shares had their weights already, and its flows were net of the receiver's once it
  /// was settled.
  void read_mailbox(size_t cell, size_t receiver) {
    uint32_t count = 0;
    in_.items(count, links_[cell].last_arrival);
    for (uint32_t index = 0; index < count; ++index) {
      Letter letter{{.slot = add_message(0)},
                    static_cast<uint32_t>(cell / trials_),
                    static_cast<uint32_t>(cell % trials_)};
      Message& message = messages_.back();
      std::uint16_t settled = 0, spent = 0;
      in_.items(letter.message.number, letter.attempts, message.sent, letter.arrives, letter.leaves,
                settled, spent);
      in_.transfer(std::span(message.values));
      const int exchange = letter.message.number & (exchanges_ - 1);
      if (settled == 0) letter.message.own_earlier = actors_[receiver].earlier[exchange];
      if (index >= static_cast<uint32_t>(exchanges_)) {
        if (std::min(letter.arrives, letter.leaves) < end_of_time) letters_.push_back(letter);
        continue;
      }
      if (letter.message.number >= 0) links_[cell].held[index] = letter.message;
      for (size_t i = 0; spent == 0 && i < message.values.size(); ++i) {
        if (parts_[i / length_].exchange == exchange)
          shares_[receiver * message.values.size() + i] += message.values[i];
      }
    }
  }

  void read_earlier_messages() {
    in_.heading("earlier messages", actors_.size());
    for (Actor& actor : actors_) {
      in_.items(actor.earlier_sent[0], actor.earlier_sent[1]);
      for (const size_t part : flows_) {
        Message& earlier = messages_[actor.earlier[parts_[part].exchange]];
        earlier.sent = actor.earlier_sent[parts_[part].exchange];
        in_.transfer(std::span(earlier.values).subspan(part * length_, length_));
      }
    }
  }

  void write_timetable() {
    std::uint8_t in_use = 1;
    uint32_t listeners = 0;
    out_.length("slots", messages_.size());
    for (Message& message : std::span(messages_).subspan(1))
      out_.items(in_use, message.sent, listeners, message.next);
    out_.heading("links", links_.size());
    for (Link& link : links_) {
      out_.items(link.last_arrival);
      for (Held& held : std::span(link.held).first(exchanges_))
        out_.items(held.number, held.slot, held.own_earlier);
    }
    out_.heading("actors", actors_.size());
    for (Actor& actor : actors_) {
      out_.items(actor.number, actor.step, actor.due, actor.message, actor.earlier[0],
                 actor.earlier[1], actor.earlier_sent[0], actor.earlier_sent[1]);
    }
    double weight = 1;
    Round near = -1;
    out_.length("letters", letters_.size());
    for (Letter& letter : letters_) {
      out_.items(letter.link, letter.lane, letter.message.number, letter.message.slot,
                 letter.message.own_earlier, letter.arrives, weight, letter.attempts, letter.leaves,
                 near);
    }
  }

  void write_values() {
    out_.heading("values", (messages_.size() - 1) * parts_.size());
    for (size_t part = 0; part < parts_.size(); ++part) {
      for (Message& message : std::span(messages_).subspan(1))
        out_.transfer(std::span(message.values).subspan(part * length_, dimension_));
      for (size_t cell = 0; counts_once(parts_[part].mixing) && cell < actors_.size(); ++cell)
        out_.transfer(
            std::span(shares_).subspan((cell * parts_.size() + part) * length_, dimension_));
    }
  }

  Snapshot in_, out_;
  const Graph& graph_;
  const NetworkModel& network_;
  const std::vector<MessagePart>& parts_;
  size_t trials_;
  int exchanges_;
  size_t dimension_, length_;
  bool waits_;
  std::vector<size_t> flows_;
  std::vector<Message> messages_{1};
  std::vector<Actor> actors_;
  std::vector<Link> links_;
  std::vector<Letter> letters_;
  Numbers shares_;  ///< by cell and part
};

}  // namespace

void upgrade_job(BinaryReader& in, const Study& study, BinaryWriter& out) {
  const Job job = Job::load(in);
  if (!study.has(job)) throw DamagedData("it is from another job");
  const Scenario& scenario = study.cases[job.case_index].algorithms[job.algorithm].scenario;
  const bool had_mailboxes = !scenario.info.centralised &&
                             (scenario.network->clock() != nullptr || scenario.graph->changes());
  job.save(out);
  out.value<std::uint8_t>(had_mailboxes ? 1 : 0);  // it goes on with a timetable
  if (had_mailboxes) {
    const std::string_view start = in.rest();
    in.value<Round>();
    in.value<std::uint8_t>();  // whether it has finished
    BatchRecord().load(in);
    Numbers vectors(scenario.graph->agents() * job.trials * scenario.optimum.size());
    for (int index = -1; index < scenario.info.state_vectors; ++index) {
      Snapshot(in, {}).heading(index < 0 ? "x" : "state", vectors.size());
      in.numbers(std::span(vectors));
    }
    copy_bytes(start.substr(0, start.size() - in.rest().size()), out);
    MailboxUpgrade(in, scenario, job.trials, out).run();
  }
  copy_bytes(in.take_rest(), out);
}

}  // namespace edas::format_2
