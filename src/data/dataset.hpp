#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "data/labels.hpp"
#include "data/shards.hpp"
#include "model/specs.hpp"

namespace edas {

/// A data file's rows, in file order, unscaled and without the bias.
struct Dataset {
  std::string source{};
  Shards::Storage storage = Shards::Storage::dense;
  std::size_t features = 0;
  Labels labels{};

  /// Laid out as in Shards.
  std::string pixels{};
  std::vector<double> values{};
  std::vector<std::size_t> first_entry{};
  std::vector<std::uint32_t> column{};

  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};

  std::size_t rows() const { return labels.size(); }
};

/// Reads the files that `spec` names, in the format that their content shows. The result has at
/// least one row and one feature. All of these throw InputError.
Dataset read_dataset(const DataSpec& spec);

/// The same for the unpacked bytes of a table or a LIBSVM file.
Dataset parse_text_dataset(std::string bytes, const DataSpec& spec);

bool is_idx(std::string_view bytes);
Dataset parse_idx(std::string bytes, std::string_view label_bytes, const DataSpec& spec);

class RecordReader;
bool is_libsvm(RecordReader reader);
Dataset parse_libsvm(RecordReader& reader, const DataSpec& spec);
Dataset parse_table(RecordReader& reader, const DataSpec& spec);

}  // namespace edas
