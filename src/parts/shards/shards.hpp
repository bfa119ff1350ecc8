#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "files/samples/dataset.hpp"

namespace edas {

/// The samples that the agents hold, agent by agent: agent i has the rows first_row[i] ...
/// first_row[i + 1] - 1, at least one.
struct Shards {
  using Storage = Dataset::Storage;
  Storage storage = Storage::dense;
  std::size_t dimension = 0;  ///< with the bias
  std::vector<std::size_t> first_row{0};
  std::vector<double> targets{};  ///< +1 or -1 for two classes, or the index of one of many
  std::size_t classes = 0;        ///< 0 for regression

  /// Storage::pixels keeps bytes, for an eighth of the memory traffic. A feature is its byte times
  /// `pixel_scale`. The bias is not stored: it is the last feature when dimension > pixels_per_row.
  std::vector<std::uint8_t> pixels{};
  std::size_t pixels_per_row = 0;
  double pixel_scale = 1;

  /// Storage::dense: `dimension` values a row. Storage::sparse: compressed rows. Both store the
  /// bias.
  std::vector<double> values{};
  std::vector<std::size_t> first_entry{};
  std::vector<std::uint32_t> column{};

  /// What was chosen or understood (the format, the +1 class), for `check`.
  std::vector<std::string> notes{};
  /// What was dropped or is doubtful.
  std::vector<std::string> warnings{};

  /// The test samples, as the shard of one agent, scaled as these are. Null when there are none.
  std::shared_ptr<const Shards> test{};

  /// The memory that it holds.
  double bytes() const;
  std::size_t agents() const { return first_row.size() - 1; }
  std::size_t rows() const { return first_row.back(); }
};

/// Reads each data file once, however many cases use it.
class DataStore {
 public:
  DataStore();
  ~DataStore();
  DataStore(const DataStore&) = delete;
  DataStore& operator=(const DataStore&) = delete;

  /// Selects, scales and partitions the problem's data. Throws InputError.
  Shards shards(const ProblemSpec& problem, std::size_t agents, std::uint64_t seed);

 private:
  struct Files;
  std::unique_ptr<Files> files_;
};

}  // namespace edas
