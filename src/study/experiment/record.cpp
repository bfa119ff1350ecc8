#include <algorithm>
#include <cmath>

#include "study/experiment/experiment.hpp"

namespace edas {

std::vector<Round> recorded_rounds(const RecordSpec& record, Round rounds) {
  std::vector<Round> recorded{0};
  for (std::int64_t step = 0; recorded.back() < rounds; ++step) {
    const std::int64_t round =
        record.every > 0
            ? step * record.every
            : std::llround(std::pow(10.0, static_cast<double>(step) / record.per_decade));
    if (round > recorded.back()) {
      recorded.push_back(static_cast<Round>(std::min<std::int64_t>(round, rounds)));
    }
  }
  return recorded;
}

std::size_t recorded_rounds_bound(const RecordSpec& record, Round rounds) {
  const double steps = record.every > 0 ? static_cast<double>(rounds) / record.every
                                        : record.per_decade * std::log10(std::max(rounds, 1));
  return std::min(static_cast<std::size_t>(steps) + 3, static_cast<std::size_t>(rounds) + 1);
}

}  // namespace edas
