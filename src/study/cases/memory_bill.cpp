#include "study/cases/memory_bill.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/support/memory.hpp"

namespace edas {
namespace {

struct BillItem {
  std::string_view key;
  std::string_view use;
  std::string_view cure;
};

/// In the order of MemoryBill::Item.
constexpr std::array<BillItem, MemoryBill::items> bill_items{{
    {"graph", "the agents and their links",
     "Use fewer graph.nodes, a sparser graph or fewer graphs in the sweep."},
    {"problem", "the problem's data",
     "Use fewer agents or samples, a smaller dimension or fewer problems in the sweep."},
    {"problem", "vectors as long as x",
     "Use a smaller problem.dimension or model, or fewer agents."},
    {"network", "the tables of delays and faults",
     "Use a smaller maximum delay, or fewer different ones in network.links and the sweep."},
    {"network.delay", "messages under way",
     "Use a smaller maximum delay, fewer links or a smaller dimension."},
    {"clock.latency", "messages under way",
     "Use a shorter latency, fewer links or a smaller dimension."},
    {"record", "the recorded rounds",
     "Record fewer rounds, with a larger record.every or a smaller record.per_decade, or sweep "
     "fewer cases."},
    {"algorithms", "the algorithms' own values and comparisons",
     "Run fewer at a time, or recurrences that hold fewer values at once."},
    {"tune", "the candidates", "Tune over fewer values."},
    {"sweep", "the results of its cases", "Sweep fewer cases at a time."},
    {"save", "the final iterates", "Remove the key, or run fewer algorithms and cases at a time."},
}};

}  // namespace

MemoryBill& MemoryBill::operator+=(const MemoryBill& other) {
  std::ranges::transform(bytes_, other.bytes_, bytes_.begin(), std::plus());
  return *this;
}

MemoryBill operator*(double count, MemoryBill bill) {
  for (double& bytes : bill.bytes_) bytes *= count;
  return bill;
}

double MemoryBill::total() const { return std::accumulate(bytes_.begin(), bytes_.end(), 0.0); }

std::size_t MemoryBill::largest() const {
  return std::ranges::max_element(bytes_) - bytes_.begin();
}

std::string MemoryBill::describe_largest() const {
  const BillItem& item = bill_items[largest()];
  return fmt::format("the key {} costs most, with {} for {}", item.key,
                     format_bytes(bytes_[largest()]), item.use);
}

void MemoryBill::require_room() const {
  const BillItem& item = bill_items[largest()];
  require_memory(total(), fmt::format("{}: the experiment", item.key),
                 fmt::format("Of that, {} is for {}. {}", format_bytes(bytes_[largest()]), item.use,
                             item.cure));
}

}  // namespace edas
