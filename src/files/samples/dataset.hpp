#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/model/specs.hpp"
#include "files/samples/labels.hpp"

namespace edas {

/// Where a feature of a table comes from.
struct FeatureOrigin {
  std::size_t column = 0;
  std::string name{};                     ///< in the header, if there is one
  std::optional<std::string> category{};  ///< of a one-hot column

  bool operator==(const FeatureOrigin&) const = default;
};

/// A data file's rows, in file order, unscaled and without the bias.
struct Dataset {
  enum class Storage { pixels, dense, sparse };

  std::string source{};
  Storage storage = Storage::dense;
  std::size_t features = 0;
  Labels labels{};
  std::vector<FeatureOrigin> origins{};        ///< of a table's features
  std::optional<std::uint32_t> first_index{};  ///< that of feature 0 in a LIBSVM file

  /// By the storage: a byte for each feature, a value for each, or values in compressed rows.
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

/// The same for the unpacked bytes of the files. `label_bytes` counts only when `spec` names such a
/// file.
Dataset parse_dataset(std::string bytes, std::string label_bytes, const DataSpec& spec);

struct Array;
class LabelArray;
class RecordReader;

/// Without `labels`, a column of the array or table holds them.
Dataset dataset_of_array(Array samples, const LabelArray* labels, const DataSpec& spec);
bool are_columns(const std::vector<Array>& arrays);
Dataset dataset_of_columns(const std::vector<Array>& arrays, const LabelArray* labels,
                           const DataSpec& spec);
Dataset parse_table(RecordReader& reader, const LabelArray* labels, const DataSpec& spec);

bool is_libsvm(RecordReader reader);
Dataset parse_libsvm(RecordReader& reader, const DataSpec& spec);

bool is_arff(std::string_view text);
/// As CSV with a header, in which each row keeps its line.
std::string arff_as_csv(std::string_view text, const std::string& source);

/// Throws InputError when a key about columns is set for a file that is `format` and has none.
void refuse_column_keys(const DataSpec& spec, std::string_view format);

}  // namespace edas
