#pragma once

#include <span>
#include <vector>

#include "edas/options.hpp"
#include "edas/random.hpp"

namespace edas {

/// CHOCO's compression Q, for which E|Q(v) - v|^2 <= (1 - quality) |v|^2.
class Compressor {
 public:
  static std::vector<Option> options();

  /// Throws InputError.
  Compressor(const Options& options, std::size_t dimension);

  void operator()(std::span<double> values, Random& random) const;

  bool lossless() const { return kind_ != Kind::qsgd && kept_ == dimension_; }
  double quality() const;
  /// Of one message, with its bits packed.
  double bytes() const;

 private:
  enum class Kind { top_k, random_k, qsgd };

  void keep_largest(std::span<double> values) const;
  void keep_random(std::span<double> values, Random& random) const;
  void quantise(std::span<double> values, Random& random) const;

  Kind kind_ = Kind::top_k;
  std::size_t dimension_;
  std::size_t kept_;
  double levels_ = 16;
};

}  // namespace edas
