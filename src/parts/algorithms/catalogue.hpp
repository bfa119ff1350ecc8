#pragma once

#include <array>
#include <optional>
#include <string>

#include "base/model/catalogue.hpp"
#include "base/schema/rule.hpp"
#include "edas/algorithm.hpp"
#include "parts/language/recurrence.hpp"

namespace edas {

namespace recurrence {
struct Flow;
}

/// As a recurrence lists them, in the order of edas::Assumption.
constexpr std::array<std::string_view, 8> assumption_names{
    "symmetric_weights", "eigenvalues_above_minus_third",
    "fresh_messages",    "no_lost_messages",
    "short_outages",     "equal_pace",
    "fixed_graph",       "common_start"};

/// What edas knows of a built-in algorithm beyond what anyone can declare.
struct AlgorithmTraits {
  std::string source{};  ///< whose method it is
  config::OtherWords other_words{};
  /// For one in C++, it gives the same iterates on an ideal network, and serves `edas show`, the
  /// report and exact curves.
  Recurrence recurrence{};
  std::string_view beyond_recurrence{};  ///< what the C++ does that the statements cannot say
  /// Whether the recurrence is what runs.
  bool (*runs_recurrence)(const Options&) = [](const Options&) { return false; };
  /// With two exchanges, the C++ has the new x after the first.
  bool moves_in_first_exchange = false;
  /// Its totals are running sums, which must stay whole while a changing graph lacks a link.
  bool sends_running_sums = false;
  config::Fields keys{};  ///< beside its options
  /// The experiment gives its statements, or a list or formula in them, so edas cannot know how it
  /// behaves.
  bool is_users = false;
  /// The release in which its iterates changed, so that work from before cannot be continued.
  std::string_view corrected_in{};
  /// Transient times are measured against the first such algorithm of an experiment.
  bool baseline = false;
  /// The a in the theory's transient time n / (1 - lambda_2)^a.
  std::optional<double> theory_exponent{};
  /// A smaller a that its authors saw in practice, which the report draws too.
  std::optional<double> observed_exponent{};
  bool has_edas_theorem = false;
};

struct AlgorithmEntry : AlgorithmInfo {
  AlgorithmTraits traits{};
  AlgorithmFactory make{};
  std::shared_ptr<const recurrence::Flow> flow{};  ///< see configure_algorithm
  int temporaries = 0;       ///< the most vectors that a recurrence needs within one turn
  double program_bytes = 0;  ///< of its flow and its schedule

  bool is_users_recurrence() const { return traits.is_users; }
  /// Its keys and its options.
  config::Fields all_keys() const;
  /// Those of them that have a default, with it.
  config::Value default_keys() const;
  /// False for a recurrence in which alpha never reaches x.
  bool reads_stepsize() const;
};

/// The built-in algorithms, then those that the user registered.
Catalogue<AlgorithmEntry>& algorithm_catalogue();

bool mixes_with_w(Mixing mixing);

/// False when it mixes with the symmetric W.
bool accepts_directed_graph(const AlgorithmInfo& info);

}  // namespace edas
