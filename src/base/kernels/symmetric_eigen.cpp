// Eigen's solver takes long to compile, so this one file holds it for all who need it.
#include "base/kernels/symmetric_eigen.hpp"

#include <Eigen/Eigenvalues>
#include <stdexcept>

namespace edas {

SymmetricEigen::SymmetricEigen(std::vector<double> matrix, std::size_t size, Wanted wanted) {
  const auto n = static_cast<Eigen::Index>(size);
  const bool with_vectors = wanted == Wanted::vectors_too;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::MatrixXd::Map(matrix.data(), n, n),
      with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  if (solver.info() != Eigen::Success) {
    throw std::runtime_error("the eigenvalues of the mixing matrix did not converge");
  }
  values.assign(solver.eigenvalues().data(), solver.eigenvalues().data() + n);
  if (!with_vectors) return;
  vectors = std::move(matrix);
  std::copy_n(solver.eigenvectors().data(), vectors.size(), vectors.begin());
}

}  // namespace edas
