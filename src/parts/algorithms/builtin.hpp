#pragma once

#include "parts/algorithms/catalogue.hpp"

namespace edas::builtin {

/// The catalogue's entry for the class T.
template <class T>
AlgorithmEntry entry(AlgorithmInfo info, AlgorithmTraits traits) {
  return {std::move(info), std::move(traits), detail::make_algorithm<T>};
}

/// The entry for one that is nothing but `traits.recurrence`.
AlgorithmEntry from_recurrence(AlgorithmInfo info, AlgorithmTraits traits);

Option local_steps_option(double fallback);
Option momentum_option(double fallback);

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
AlgorithmEntry dsgd_momentum();
AlgorithmEntry qg_momentum();
AlgorithmEntry diging();
AlgorithmEntry aug_dgm();
AlgorithmEntry push_diging();
AlgorithmEntry local_dsgd();
AlgorithmEntry led();
AlgorithmEntry k_gt();
AlgorithmEntry cedas();
AlgorithmEntry dlm();
AlgorithmEntry nids();
AlgorithmEntry pg_extra();
AlgorithmEntry asy_sonata();
AlgorithmEntry written_recurrence();

}  // namespace edas::builtin
