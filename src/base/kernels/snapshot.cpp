#include "base/kernels/snapshot.hpp"

#include <algorithm>
#include <string>

namespace edas {

void Snapshot::heading(std::string_view name, std::size_t size) {
  if (!loading()) {
    out_->array(name);
    out_->value<std::uint64_t>(size);
    return;
  }
  std::string saved;
  in_->array(saved);
  if (saved != name || in_->value<std::uint64_t>() != size) {
    throw DamagedData("its array \"" + std::string(name) + "\" is missing or of another size");
  }
}

template <class T>
void Snapshot::transfer_trial(std::size_t trial, T* first, std::size_t items, std::size_t stride,
                              std::size_t dimension) {
  const std::size_t lanes = layout_.lanes;
  if (lanes == 1 && stride == dimension) return transfer(std::span(first, items * dimension));

  constexpr std::size_t numbers_at_once = 1 << 15;
  const std::size_t items_at_once = divide_up(numbers_at_once, dimension);
  const std::size_t copies = trial + 1 == layout_.trials ? lanes - trial : 1;
  std::vector<T> buffer;
  for (std::size_t done = 0; done < items; done += items_at_once) {
    const std::size_t count = std::min(items_at_once, items - done);
    buffer.resize(count * dimension);
    if (loading()) transfer(std::span(buffer));
    T* value = buffer.data();
    for (std::size_t item = done; item < done + count; ++item) {
      for (std::size_t j = 0; j < dimension; ++j, ++value) {
        T* place = first + item * stride + j * lanes + trial;
        if (loading()) {
          std::fill_n(place, copies, *value);
        } else {
          *value = *place;
        }
      }
    }
    if (!loading()) transfer(std::span(buffer));
  }
}

void Snapshot::vectors(std::string_view name, std::span<const Run> runs) {
  std::size_t items = 0;
  for (const Run& run : runs) items += run.items;
  heading(name, layout_.trials * items * layout_.dimension);
  for (std::size_t trial = 0; trial < layout_.trials; ++trial) {
    for (const Run& run : runs) {
      transfer_trial(trial, run.first, run.items, layout_.stride, layout_.dimension);
    }
  }
}

void Snapshot::vectors(std::string_view name, double* first, std::size_t items) {
  const Run whole{first, items};
  vectors(name, {&whole, 1});
}

void Snapshot::rounds(std::string_view name, Round* first, std::size_t items, std::size_t step) {
  heading(name, layout_.trials * items);
  for (std::size_t trial = 0; trial < layout_.trials; ++trial) {
    transfer_trial(trial, first, items, step, 1);
  }
}

void Snapshot::flags(std::string_view name, LaneMask* first, std::size_t items, std::size_t step) {
  heading(name, layout_.trials * items);
  const LaneMask all_lanes = (LaneMask{1} << layout_.lanes) - 1;
  std::vector<std::uint8_t> bytes(items);
  for (std::size_t trial = 0; trial < layout_.trials; ++trial) {
    for (std::size_t item = 0; item < items; ++item) bytes[item] = first[item * step] >> trial & 1;
    transfer(std::span(bytes));
    // Each trial sets the later lanes too, so the last one leaves its copy in the spare ones.
    const LaneMask from_here = all_lanes >> trial << trial;
    for (std::size_t item = 0; loading() && item < items; ++item) {
      LaneMask& mask = first[item * step];
      mask = bytes[item] != 0 ? mask | from_here : mask & ~from_here;
    }
  }
}

void Snapshot::flags(std::string_view name, std::uint8_t* first, std::size_t items) {
  heading(name, layout_.trials * items);
  for (std::size_t trial = 0; trial < layout_.trials; ++trial) {
    transfer_trial(trial, first, items, layout_.lanes, 1);
  }
}

std::size_t Snapshot::length(std::string_view name, std::size_t size) {
  std::uint64_t saved = size;
  count(name, saved);
  if (loading() && saved > in_->rest().size()) throw DamagedData("an array is cut short");
  return saved;
}

void Snapshot::count(std::string_view name, std::uint64_t& value) {
  heading(name, 1);
  transfer(std::span(&value, 1));
}

}  // namespace edas
