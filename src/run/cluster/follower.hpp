#pragma once

#include <functional>

#include "run/cluster/mpi_session.hpp"
#include "run/driver/run_study.hpp"

namespace edas {

/// The side of every rank but 0: prepares the same study, and runs the jobs that the leader hands
/// out. Its errors go to the leader.
void follow_leader(const MpiSession& mpi, const std::function<Experiment()>& load,
                   const RunRequest& request);

}  // namespace edas
