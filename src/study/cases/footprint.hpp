#pragma once

#include <set>
#include <string_view>

#include "study/cases/memory_bill.hpp"
#include "study/experiment/experiment.hpp"

namespace edas {

/// Whether its lanes may have times or links of their own: with a clock, or on a graph that
/// changes.
bool lanes_may_part(const CaseSpec& spec);

struct CaseSize {
  double agents = 1;
  double links = 0;
  double dimension = 1;
  double messages_under_way = 0;  ///< on a link, by a clock's latency
  /// So many come first in the case's list. Any others are their candidates.
  std::size_t algorithms = SIZE_MAX;
};

/// An estimate of a study's memory, from what each part says that it allocates. Each addition
/// throws an InputError, which names the key that costs most, once the study cannot run even one
/// job at a time.
class Footprint {
 public:
  /// With so many processes on this machine, each of which builds the study and runs jobs.
  explicit Footprint(std::size_t processes = 1) : processes_(static_cast<double>(processes)) {}

  void add_graph(double agents, double links);
  void add_problem(double bytes);
  void add_case(const CaseSpec& spec, const CaseSize& size);

  /// With so many threads, which run as many jobs at once as fit.
  MemoryBill peak(std::size_t threads) const;
  double bytes(std::size_t threads) const { return peak(threads).total(); }
  /// How many jobs fit at once in each process, from 1 to `threads`.
  std::size_t jobs_that_fit(std::size_t threads, bool tuning) const;

 private:
  /// The tuning, or the reported trials. The first is over before the second begins.
  struct Stage {
    double jobs = 0;
    double most_blocks = 1;   ///< of a job, which so many threads can share
    MemoryBill statistics{};  ///< the collector's
    MemoryBill waiting{};     ///< the records that wait for the rest of their batch
    MemoryBill job{};         ///< the largest round loop
    MemoryBill scratch{};     ///< of each thread
    MemoryBill output{};      ///< curves, result files and the report, once the jobs have gone

    void add(const CaseSpec& spec, const CaseSize& size,
             const std::vector<const AlgorithmSpec*>& entries, bool tuning);
    MemoryBill peak(double jobs_at_once, double threads) const;
  };

  void require_room() const;

  double processes_;
  MemoryBill inputs_;  ///< graphs, problems, networks and algorithms
  Stage tuning_;
  Stage reported_;
};

/// The footprint as far as it is known before anything is built or read, so that an impossible
/// experiment is refused at once.
class MemoryForecast {
 public:
  explicit MemoryForecast(std::size_t processes) : footprint_(processes) {}

  /// The case must outlive the forecast.
  void add(const ExperimentCase& item);

 private:
  Footprint footprint_;
  std::set<std::string_view> graphs_;
  std::set<std::string_view> problems_;
};

}  // namespace edas
