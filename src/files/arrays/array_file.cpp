#include "files/arrays/array_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/unpack.hpp"

namespace edas {
namespace {

constexpr std::array array_formats{
    ArrayFormat{is_idx, parse_idx},
    ArrayFormat{[](std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }, parse_npy},
    ArrayFormat{is_npz, parse_npz}, ArrayFormat{is_mat, parse_mat}};

using Offers = std::vector<ArrayQuestion::Offer>;

constexpr std::size_t most_offered = 20;

bool has_choice(const Offers& offers) {
  return std::ranges::any_of(offers, [](const auto& offer) { return offer.refusal.empty(); });
}

std::string describe_offers(const Offers& offers) {
  const bool choice = has_choice(offers);
  std::string list;
  std::size_t shown = 0;
  for (const auto& [name, shape, refusal] : offers) {
    if (choice && !refusal.empty()) continue;
    if (shown++ == most_offered) return list + " ...";
    list += choice ? fmt::format("{} {} ({})", shown > 1 ? "," : "", quote_cell(name), shape)
                   : fmt::format("\n  {} ({}): {}", quote_cell(name), shape, refusal);
  }
  return choice ? "Set this key to one of" + list + "." : "None of its arrays can be used:" + list;
}

std::string refusal_of(const Array& array) {
  if (!array.fault.empty()) return "it " + array.fault;
  return std::ranges::count(array.shape, 0) > 0 ? "it holds no values. Check the path." : "";
}

}  // namespace

ArrayQuestion::ArrayQuestion(std::string key, std::string problem, Offers offers)
    : InputError(fmt::format("{}: {}. {}", key, problem, describe_offers(offers))),
      asked_(
          std::make_shared<Asked>(Asked{std::move(key), std::move(problem), std::move(offers)})) {}

void ArrayQuestion::ask_again(const std::function<void(const std::string&)>& attempt) const {
  Offers offers = asked_->offers;
  std::size_t usable = 0;
  for (Offer& offer : offers) {
    if (!offer.refusal.empty() || usable > most_offered) continue;
    try {
      attempt(offer.name);
    } catch (const ArrayQuestion& further) {
      if (further.key() == key()) {
        offer.refusal = "another array has the same name.";
      } else if (!has_choice(further.asked_->offers)) {
        offer.refusal = fmt::format("no array fits it as {}.", further.key());
      }
    } catch (const InputError& refusal) {
      const std::string_view text = refusal.what();
      const std::string name = fmt::format(", array {}: ", quote_cell(offer.name));
      offer.refusal = text.substr(text.find(name) == text.npos ? 0 : text.find(name) + name.size());
    }
    usable += offer.refusal.empty() ? 1 : 0;
  }
  throw ArrayQuestion(asked_->key, asked_->problem, std::move(offers));
}

const ArrayFormat* array_format_of(std::string_view bytes) {
  for (const ArrayFormat& format : array_formats) {
    if (format.recognises(bytes)) return &format;
  }
  return nullptr;
}

void refuse_array_name(const std::string& name, std::string_view key, const std::string& file) {
  if (name.empty()) return;
  throw InputError(fmt::format("{}: {} has no named arrays. Remove the key.", key, file));
}

Array& choose_array(Arrays& arrays, const std::string& name, std::string_view key,
                    const std::function<bool(const Array&)>& suits) {
  const std::string& file = arrays.front().file;
  if (arrays.front().name.empty()) refuse_array_name(name, key, file);
  const auto wanted = [&](const Array& array) {
    if (!name.empty()) return array.name == name;
    return arrays.size() == 1 || (refusal_of(array).empty() && suits(array));
  };
  if (const auto found = std::ranges::count_if(arrays, wanted); found != 1) {
    Offers offers;
    for (const Array& array : arrays) {
      const bool is_scalar = array.fault.empty() && array.rows() * array.columns() == 1;
      offers.push_back({array.name, array.describe_shape(),
                        is_scalar ? "it is a single value." : refusal_of(array)});
    }
    throw ArrayQuestion(std::string(key),
                        fmt::format("{} has {}", file,
                                    !name.empty() ? "no array " + quote_cell(name)
                                    : found == 0  ? "no array that clearly fits"
                                                  : "several arrays that fit"),
                        std::move(offers));
  }
  Array& chosen = *std::ranges::find_if(arrays, wanted);
  if (const std::string refusal = refusal_of(chosen); !refusal.empty()) chosen.fail(refusal);
  return chosen;
}

}  // namespace edas
