#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace edas {

/// Saved bytes that do not have the shape their reader expects.
class DamagedData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Streams plain values, in the machine's byte order, to a checkpoint or to another process.
class BinaryWriter {
 public:
  explicit BinaryWriter(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

  template <class T>
  requires std::is_arithmetic_v<T>
  void value(T number) { sink_({reinterpret_cast<const char*>(&number), sizeof number}); }

  /// A vector or string of numbers, after its length.
  template <class Array>
  void array(const Array& items) {
    value<std::uint64_t>(items.size());
    numbers(std::span(items.data(), items.size()));
  }

  /// Numbers without a length in front.
  template <class T>
  void numbers(std::span<T> items) {
    sink_({reinterpret_cast<const char*>(items.data()), items.size_bytes()});
  }

 private:
  std::function<void(std::string_view)> sink_;
};

/// Reads what a BinaryWriter wrote, and throws DamagedData rather than read past the end.
class BinaryReader {
 public:
  explicit BinaryReader(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  requires std::is_arithmetic_v<T> T value() {
    T number{};
    copy(&number, sizeof number);
    return number;
  }

  /// Resizes `items` to the saved length.
  template <class Array>
  void array(Array& items) {
    const auto length = value<std::uint64_t>();
    if (length > rest_.size() / sizeof(items[0])) throw DamagedData("an array is cut short");
    items.resize(length);
    copy(items.data(), length * sizeof(items[0]));
  }

  /// For an array whose length the reader already knows.
  template <class Array>
  void fixed_array(Array& items) {
    if (value<std::uint64_t>() != items.size()) throw DamagedData("an array has the wrong length");
    copy(items.data(), items.size() * sizeof(items[0]));
  }

  /// Their number, and then the name and the numbers of each.
  std::map<std::string, std::vector<double>> named_arrays() {
    std::map<std::string, std::vector<double>> arrays;
    for (auto count = value<std::uint64_t>(); count > 0; --count) {
      std::string name;
      array(name);
      array(arrays[name]);
    }
    return arrays;
  }

  /// Numbers without a length in front.
  template <class T>
  void numbers(std::span<T> items) {
    copy(items.data(), items.size_bytes());
  }

  std::string_view rest() const { return rest_; }
  std::string_view take_rest() { return std::exchange(rest_, {}); }
  bool at_end() const { return rest_.empty(); }

 private:
  void copy(void* target, std::size_t size) {
    if (size > rest_.size()) throw DamagedData("the data is cut short");
    if (size > 0) std::memcpy(target, rest_.data(), size);
    rest_.remove_prefix(size);
  }

  std::string_view rest_;
};

}  // namespace edas
