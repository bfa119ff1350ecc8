// The methods that are written in C++. Checkpoints name their state.
#pragma once

#include "parts/algorithms/catalogue.hpp"

namespace edas::builtin {

/// The catalogue's entry for the class T.
template <class T>
AlgorithmEntry entry(AlgorithmInfo info, AlgorithmTraits traits) {
  return {std::move(info), std::move(traits), detail::make_algorithm<T>};
}

AlgorithmEntry edas();
AlgorithmEntry sgd();
AlgorithmEntry dsgd();
AlgorithmEntry dsgt();
AlgorithmEntry edas_robust();
AlgorithmEntry gradient_push();
AlgorithmEntry dgd();
AlgorithmEntry exact_diffusion();
AlgorithmEntry extra();
AlgorithmEntry choco();
AlgorithmEntry sgp();
AlgorithmEntry saddopt();
AlgorithmEntry push_pull();
AlgorithmEntry dsmt();

}  // namespace edas::builtin
