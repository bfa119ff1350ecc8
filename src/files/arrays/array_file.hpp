// Files of arrays. Everything here throws InputError.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "edas/error.hpp"
#include "files/arrays/array.hpp"

namespace edas {

using Arrays = std::vector<Array>;

struct ArrayFormat {
  bool (*recognises)(std::string_view bytes);
  Arrays (*parse)(std::string bytes, const std::string& file);
};

/// Null for bytes that are in no format of arrays.
const ArrayFormat* array_format_of(std::string_view bytes);

/// Asks which of a file's arrays is meant.
class ArrayQuestion : public InputError {
 public:
  struct Offer {
    std::string name;
    std::string shape;
    std::string refusal;  ///< empty for one that can be used
  };

  ArrayQuestion(std::string key, std::string problem, std::vector<Offer> offers);

  const std::string& key() const { return asked_->key; }
  /// Asks again, without the arrays for which `attempt` throws an InputError. It may instead ask
  /// for another key.
  [[noreturn]] void ask_again(const std::function<void(const std::string& name)>& attempt) const;

 private:
  struct Asked {
    std::string key;
    std::string problem;
    std::vector<Offer> offers;
  };

  std::shared_ptr<const Asked> asked_;  ///< so that copying the exception cannot throw
};

/// The array called `name`, which the experiment's `key` gave. For an empty name it is the file's
/// only array, or else the only one that `suits`. It has no fault, and is not empty. Throws an
/// ArrayQuestion when there is no such array.
Array& choose_array(Arrays& arrays, const std::string& name, std::string_view key,
                    const std::function<bool(const Array&)>& suits);

/// For a `key` that names an array, when the file turns out to have none.
void refuse_array_name(const std::string& name, std::string_view key, const std::string& file);

bool is_idx(std::string_view bytes);
Arrays parse_idx(std::string bytes, const std::string& file);
Arrays parse_npy(std::string bytes, const std::string& file);
Arrays parse_npz(std::string bytes, const std::string& file);
bool is_mat(std::string_view bytes);
Arrays parse_mat(std::string bytes, const std::string& file);

/// The matrix that scipy.sparse.save_npz has spread over these arrays.
Array assemble_sparse(const Arrays& parts, const std::string& file);

constexpr const char* complex_fault = "holds complex numbers. Save its real part.";

}  // namespace edas
