// MATLAB's files, through matio: version 4, versions 5 to 7, and 7.3, which is HDF5 inside.
#include <fmt/format.h>
#include <matio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <mutex>
#include <optional>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/arrays/array_file.hpp"
#include "files/text/unpack.hpp"

namespace edas {
namespace {

constexpr std::size_t mat_header_bytes = 128;

using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio has one log for the whole process, and HDF5 may not be safe for threads.
std::mutex matio_mutex;
std::string matio_complaint;

[[noreturn]] void refuse_mat(const std::string& file, std::string_view cause) {
  throw InputError(
      fmt::format("{}: the MATLAB file is damaged ({}). Save or copy it again.", file, cause));
}

/// The header ends with the version, which is 1 for version 5 and 2 for HDF5, and two letters that
/// show the byte order. Its text is free, and the first files in HDF5 call themselves 7.0.
bool has_header(std::string_view bytes, char version) {
  const std::string_view header = bytes.substr(0, mat_header_bytes);
  return header.size() == mat_header_bytes &&
         (header.ends_with(std::string{0, version, 'I', 'M'}) ||
          header.ends_with(std::string{version, 0, 'M', 'I'}));
}

/// Version 4 has no header. Each variable opens with five small 32-bit numbers: its type, rows,
/// columns, whether it is complex, and the length of its name. Empty when `bytes` do not open so.
std::optional<double> version_4_variable_bytes(std::string_view bytes) {
  constexpr std::size_t name_at = 20;
  if (bytes.size() <= name_at || std::isalpha(static_cast<unsigned char>(bytes[name_at])) == 0)
    return std::nullopt;
  constexpr std::array value_bytes{8, 4, 4, 2, 2, 1};  // by the tens of the type
  constexpr double big_endian_type = 1000;
  constexpr double longest_name = 64;
  for (const bool big_endian : {false, true}) {
    const Array header{.type = {'u', 4, big_endian},
                       .bytes = std::string(bytes.substr(0, name_at))};
    const double tens = (header.number(0) - (big_endian ? big_endian_type : 0)) / 10;
    if (tens < 0 || tens >= value_bytes.size() || header.number(3) > 1 ||
        header.number(4) > longest_name)
      continue;
    return name_at + header.number(4) +
           header.number(1) * header.number(2) * (1 + header.number(3)) *
               value_bytes[static_cast<std::size_t>(tens)];
  }
  return std::nullopt;
}

bool is_version_5(std::string_view bytes) { return has_header(bytes, 1); }
bool is_version_4(std::string_view bytes) { return version_4_variable_bytes(bytes).has_value(); }

void check_version_4_variables(std::string_view bytes, const std::string& file) {
  while (!bytes.empty()) {
    const std::optional<double> length = version_4_variable_bytes(bytes);
    if (!length || *length > static_cast<double>(bytes.size())) refuse_mat(file, "it is cut short");
    bytes.remove_prefix(static_cast<std::size_t>(*length));
  }
}

/// matio passes over a file's missing end, and tests no checksum. So first the variables, each a
/// type, a length and so many bytes, must fill the file exactly.
void check_variables(std::string_view bytes, const std::string& file) {
  constexpr std::size_t tag_bytes = 8;
  const Unpacking unpacking{file, bytes.size()};
  const bool big_endian = bytes[mat_header_bytes - 1] == 'I';
  std::size_t unpacked = 0;
  for (bytes.remove_prefix(mat_header_bytes); !bytes.empty();) {
    if (bytes.size() < tag_bytes) refuse_mat(file, "it is cut short");
    const Array tag{.type = {'u', 4, big_endian}, .bytes = std::string(bytes.substr(0, tag_bytes))};
    bytes.remove_prefix(tag_bytes);
    const auto length = static_cast<std::size_t>(tag.number(1));
    if (length > bytes.size()) refuse_mat(file, "it is cut short");
    if (std::string unused; tag.number(0) == static_cast<double>(MAT_T_COMPRESSED)) {
      unpacking.require_within_limit(unpacked +=
                                     inflate_members(bytes.substr(0, length), unused, unpacking));
    }
    bytes.remove_prefix(length);
  }
}

/// matio opens only paths, but the bytes may have come through a pipe or out of an archive.
class TemporaryCopy {
 public:
  TemporaryCopy(std::string_view bytes, const std::string& file) {
    std::error_code ignored;
    path_ = std::filesystem::temp_directory_path(ignored) / "edas-XXXXXX";
    const int descriptor = mkstemp(path_.data());
    if (descriptor >= 0) {
      close(descriptor);
      if (std::ofstream(path_, std::ios::binary).write(bytes.data(), std::ssize(bytes)).flush())
        return;
      unlink(path_.c_str());
    }
    throw InputError(file +
                     ": reading a MATLAB file needs a temporary copy, which cannot be "
                     "written. Set TMPDIR to a folder with room.");
  }
  ~TemporaryCopy() { unlink(path_.c_str()); }
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;

  const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

std::optional<ElementType> mat_element_type(matio_types type) {
  const auto of_kind = [&](char kind) {
    return ElementType{kind, Mat_SizeOf(type),
                       Mat_SizeOf(type) > 1 && std::endian::native == std::endian::big};
  };
  switch (type) {
    case MAT_T_SINGLE:
    case MAT_T_DOUBLE:
      return of_kind('f');
    case MAT_T_INT8:
    case MAT_T_INT16:
    case MAT_T_INT32:
    case MAT_T_INT64:
      return of_kind('i');
    case MAT_T_UINT8:
    case MAT_T_UINT16:
    case MAT_T_UINT32:
    case MAT_T_UINT64:
      return of_kind('u');
    default:
      return std::nullopt;
  }
}

/// MATLAB stores a sparse matrix column by column.
void read_sparse(const mat_sparse_t& stored, Array& array) {
  const bool sized =
      array.shape.size() == 2 && stored.njc == array.shape[1] + 1 && stored.jc != nullptr;
  const std::size_t count = sized ? stored.jc[stored.njc - 1] : 0;
  if (!sized || !std::is_sorted(stored.jc, stored.jc + stored.njc) || count > stored.nir ||
      count > stored.ndata || (count > 0 && (stored.data == nullptr || stored.ir == nullptr))) {
    refuse_mat(array.file, "a sparse matrix lacks some of its entries");
  }
  Array values{.type = array.type};
  if (count > 0)
    values.bytes.assign(static_cast<const char*>(stored.data), count * array.type.size);
  std::vector<Array::Entry> entries;
  for (std::uint32_t column = 0; column + 1 < stored.njc; ++column) {
    for (std::size_t k = stored.jc[column]; k < stored.jc[column + 1]; ++k) {
      entries.push_back({stored.ir[k], column, values.number(k)});
    }
  }
  array.set_entries(std::move(entries));
}

/// Of the full arrays in a variable whose values have not been read yet.
double values_claimed(matvar_t& variable) {
  if (variable.class_type == MAT_C_SPARSE || variable.dims == nullptr) return 0;
  double values = 1;
  for (int axis = 0; axis < variable.rank; ++axis)
    values *= static_cast<double>(variable.dims[axis]);
  const bool has_parts = variable.class_type == MAT_C_STRUCT || variable.class_type == MAT_C_CELL;
  if (!has_parts || variable.data == nullptr) return values;
  auto** parts = static_cast<matvar_t**>(variable.data);
  for (std::size_t part = 0; part < variable.nbytes / sizeof(void*); ++part) {
    if (parts[part] != nullptr) values += values_claimed(*parts[part]);
  }
  return values;
}

/// The fields of a structure are arrays of their own, such as Problem.A.
void add_arrays(matvar_t& variable, const std::string& name, const std::string& file,
                Arrays& arrays) {
  Array array{.file = file, .name = name};
  if (variable.dims != nullptr) array.shape.assign(variable.dims, variable.dims + variable.rank);
  if (variable.class_type == MAT_C_STRUCT && array.rows() * array.columns() == 1) {
    for (std::size_t index = 0; index < Mat_VarGetNumberOfFields(&variable); ++index) {
      matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, index, 0);
      if (field != nullptr && field->name != nullptr)
        add_arrays(*field, name + "." + field->name, file, arrays);
    }
    return;
  }
  const std::optional<ElementType> type = mat_element_type(variable.data_type);
  if (variable.class_type < MAT_C_SPARSE || variable.class_type > MAT_C_UINT64 || !type) {
    array.fault = "is not numeric. Save a matrix, as table2array, cell2mat or adjacency gives.";
  } else if (variable.isComplex != 0) {
    array.fault = complex_fault;
  } else if (variable.class_type == MAT_C_SPARSE && variable.data != nullptr) {
    array.type = *type;
    read_sparse(*static_cast<const mat_sparse_t*>(variable.data), array);
  } else {
    array.type = *type;
    if (variable.data != nullptr)
      array.bytes.assign(static_cast<const char*>(variable.data), variable.nbytes);
    array.require_whole("MATLAB");
    array.reorder_from_column_major();
  }
  arrays.push_back(std::move(array));
}

}  // namespace

bool is_mat(std::string_view bytes) {
  return bytes.starts_with("MATLAB 5.0 MAT") || bytes.starts_with("MATLAB 7.3 MAT") ||
         is_version_5(bytes) || has_header(bytes, 2) || is_version_4(bytes);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): every format's parser takes its bytes
Arrays parse_mat(std::string bytes, const std::string& file) {
  if (is_version_5(bytes)) {
    check_variables(bytes, file);
  } else if (is_version_4(bytes)) {
    check_version_4_variables(bytes, file);
  }
  const TemporaryCopy copy(bytes, file);
  const std::scoped_lock lock(matio_mutex);
  matio_complaint.clear();
  Mat_LogInitFunc("edas", [](int level, auto* message) {  // later versions pass it as const
    if (level <= (MATIO_LOG_LEVEL_CRITICAL) && matio_complaint.empty()) matio_complaint = message;
  });
  const std::unique_ptr<mat_t, int (*)(mat_t*)> mat(Mat_Open(copy.path(), MAT_ACC_RDONLY),
                                                    Mat_Close);
  if (!mat) refuse_mat(file, "matio cannot open it");

  // Sizes are checked first, since a header may claim any.
  double claimed = 0;
  std::size_t variables = 0;
  for (; const Variable info{Mat_VarReadNextInfo(mat.get()), Mat_VarFree}; ++variables) {
    claimed += values_claimed(*info);
  }
  Unpacking{file, bytes.size()}.require_within_limit(
      static_cast<std::size_t>(std::min(claimed, 0x1p62)));
  require_memory(3 * sizeof(double) * claimed, file + ": reading its arrays", "Save fewer in it.");

  Arrays arrays;
  Mat_Rewind(mat.get());
  for (; variables > 0 && matio_complaint.empty(); --variables) {
    const Variable variable(Mat_VarReadNext(mat.get()), Mat_VarFree);
    if (!variable) refuse_mat(file, "a variable cannot be read");
    // Objects such as tables keep their content in a variable without a name.
    if (variable->name != nullptr && *variable->name != '\0' && matio_complaint.empty()) {
      add_arrays(*variable, variable->name, file, arrays);
    }
  }
  if (!matio_complaint.empty())
    refuse_mat(file, matio_complaint.substr(0, matio_complaint.find('\n')));
  if (arrays.empty()) {
    throw InputError(file +
                     ": the MATLAB file holds no matrix. For a table or a graph, save what "
                     "table2array or adjacency gives.");
  }
  return arrays;
}

}  // namespace edas
