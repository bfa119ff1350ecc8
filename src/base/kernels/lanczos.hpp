#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace edas {

/// The extreme eigenvalues of a positive semidefinite operator, by the Lanczos recurrence with no
/// restarts and no stored basis.
///
/// Rounding then repeats eigenvalues but does not move the extreme ones (Paige). A step costs one
/// product, where a restarted solver would orthogonalise against dozens of vectors and need many
/// times the steps on a graph that mixes slowly.
class Lanczos {
 public:
  /// Assigns the product with its first argument to its second, which has the same length.
  using Operator = std::function<void(const std::vector<double>&, std::vector<double>&)>;
  enum class End { least, greatest };
  /// `zero_sum` leaves out the constant vector, which must be an eigenvector.
  enum class Space { whole, zero_sum };

  Lanczos(std::size_t size, Operator apply, Space space = Space::whole);

  /// Goes on until the estimate has settled, and is empty when that takes more than `most_steps`
  /// in all. The steps taken for one end count for the other.
  std::optional<double> find(End end, std::size_t most_steps);
  /// The best so far, which only ever moves outwards. It needs one step.
  double estimate(End end) const { return estimate(end, diagonal_.size()); }

 private:
  void step();
  void take_next_vector(double along_current);
  /// Whether the vectors so far span an invariant subspace, which makes the estimates exact.
  bool exhausted() const;
  double estimate(End end, std::size_t steps) const;
  std::size_t count_below(double shift, std::size_t steps) const;

  Operator apply_;
  Space space_;
  std::vector<double> previous_, current_, next_;
  double norm_ = 0;  ///< of the current vector, before it was scaled to 1
  // The tridiagonal matrix.
  std::vector<double> diagonal_;
  std::vector<double> coupling_;  ///< the squares of the entries beside the diagonal
  double bound_ = 0;              ///< on its eigenvalues
};

}  // namespace edas
