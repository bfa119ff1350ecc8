#include "study/experiment/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/schema/limits.hpp"
#include "edas/error.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/problems/catalogue.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "study/experiment/case_spec.hpp"
#include "study/experiment/defaults.hpp"
#include "study/experiment/json_file.hpp"
#include "study/experiment/setting.hpp"
#include "study/experiment/tune.hpp"

namespace edas {
namespace {

using namespace config;

/// Gives equal texts the same short name, so that no case carries a long list in its keys.
class ShortNames {
 public:
  std::string of(std::string text) {
    return std::to_string(numbers_.try_emplace(std::move(text), numbers_.size()).first->second);
  }

 private:
  std::map<std::string, std::size_t> numbers_;
};

/// Building the rule costs more than checking a small file, so it is kept until a table changes.
const Rule& current_rule() {
  thread_local Rule rule;
  thread_local std::optional<std::size_t> revision_known;
  const std::size_t revision = algorithm_catalogue().revision() + problem_catalogue().revision() +
                               stepsize_catalogue().revision();
  if (revision != revision_known) {
    rule = experiment_rule();
    revision_known = revision;
  }
  return rule;
}

Draft read_draft(std::string_view bytes, const std::string& source, const Rule& root) {
  if (bytes.size() > limits::file_bytes) {
    throw Mistake(no_origin, "",
                  fmt::format("an experiment file may have at most {} MB. Keep a large graph or "
                              "matrix in a file of its own, named by graph.path.",
                              limits::file_bytes >> 20));
  }
  const std::string text = decode(bytes, source);
  if (text.find_first_not_of(" \t\n") == text.npos) {
    throw Mistake(no_origin, "", "the file is empty. An experiment is a JSON object.");
  }
  const Value file = read_json(text);
  if (!file.is_object()) {
    throw Mistake(file.origin(), "",
                  fmt::format("an experiment must be an object in {{ }}, not {}.", shown(file)));
  }
  // A result's summary is the likeliest file to be mistaken for an experiment.
  if (file.has("format") && file["experiment"].is_object()) {
    throw Mistake(no_origin, "",
                  R"(this is the summary of a run. Save its "experiment" object as a file.)");
  }
  return {file.with("sweep", {}).with("tune", {}), read_sweep("sweep", file["sweep"], root),
          read_sweep("tune", file["tune"], root)};
}

std::string describe_case(const Words& keys, const Value::Items& values) {
  Words parts;
  for (std::size_t i = 0; i < keys.size(); ++i) parts.push_back(keys[i] + " = " + shown(values[i]));
  return parts.empty() ? "" : fmt::format(" (In the case with {}.)", listed(parts, "and"));
}

/// Returns the case with its defaults filled in.
Value read_case(const Draft& draft, const Rule& root, std::size_t index, CaseSpec& spec) {
  const Value written = case_of(draft, root, index);
  const TuningPlan tuning(written, draft, root);
  Value filled = checked(tuning.first(), root);
  spec = case_spec(filled);
  tuning.add_candidates(spec);
  // A first candidate is no default.
  if (!draft.tune.empty())
    filled = filled.with("algorithms", written["algorithms"]).with("stepsize", written["stepsize"]);
  return leave_open(written, filled, spec);
}

bool last_case_shares(const Mistake& mistake, const Draft& draft, const Rule& root) {
  try {
    CaseSpec last;
    read_case(draft, root, count_cases(draft) - 1, last);
  } catch (const Mistake& other) {
    return std::string_view(other.what()) == mistake.what();
  }
  return false;
}

/// What decides the graph: its section, its seed when it is random, and the lengths that it holds.
std::string graph_identity(const Value& graph, const GraphSpec& spec, const Rule& root) {
  const Rule& rule = *root.child("graph");
  const bool random = rule.find_field("seed", rule.find_type(graph["type"].text())) != nullptr;
  return fmt::format("{} {} {} {}", to_json(graph.with("seed", {})), random ? spec.seed : 0,
                     spec.lengths.geographic, spec.lengths.attribute);
}

Experiment expand(const Draft& written, const Rule& root, const PathBase& base,
                  MethodFiles& files) {
  const Draft draft = with_absolute_paths(files.read_into(written), root, base);
  const std::size_t cases = count_cases(draft);
  Experiment experiment;
  experiment.swept_keys = swept_keys(written.sweep);
  ShortNames graphs;
  ShortNames problems;
  Value agreed;
  for (std::size_t index = 0; index < cases; ++index) {
    const Value::Items parameters = swept_values(written.sweep, index);
    ExperimentCase one;
    Value filled;
    try {
      filled = read_case(draft, root, index, one.spec);
    } catch (const Mistake& mistake) {
      // Naming a case would point away from a mistake that the sweep has no part in.
      if (index == 0 && last_case_shares(mistake, draft, root)) throw;
      throw Mistake(mistake.origin, "",
                    mistake.what() + describe_case(experiment.swept_keys, parameters));
    }
    if (const auto found = base.attachments.problems.find(filled["problem"]["name"].text());
        found != base.attachments.problems.end())
      one.spec.problem.attached = found->second;
    for (const Value& parameter : parameters) one.parameters.push_back(as_utf8(to_json(parameter)));
    one.graph_key = graphs.of(graph_identity(filled["graph"], one.spec.graph, root));
    one.problem_key = problems.of(
        fmt::format("{} {} {}", one.graph_key, one.spec.seed, to_json(filled["problem"])));
    experiment.cases.push_back(std::move(one));
    agreed = index == 0 ? filled : agreement(agreed, filled);
  }
  experiment.name = draft.base["name"].text();
  experiment.description = draft.base["description"].text();
  experiment.filled_json =
      as_utf8(to_json(with_defaults(draft.base, agreed, swept_keys(draft.sweep))
                          .with("tune", sweep_as_value(draft.tune))
                          .with("sweep", sweep_as_value(draft.sweep))));
  return experiment;
}

}  // namespace

Experiment load_experiment(const std::filesystem::path& file,
                           const std::vector<std::string>& settings,
                           const std::shared_ptr<const Attachments>& attachments) {
  return parse_experiment(read_up_to_limit(file, "experiment file"), file.string(),
                          file.parent_path(), settings, attachments);
}

Experiment parse_experiment(std::string_view text, const std::string& source,
                            const std::filesystem::path& folder,
                            const std::vector<std::string>& settings,
                            const std::shared_ptr<const Attachments>& attachments) {
  const Attachments none;
  const PathBase base{folder, attachments ? *attachments : none};
  const Rule& root = current_rule();
  MethodFiles files(root, base);
  try {
    Draft draft = read_draft(text, source, root);
    for (const std::string& setting : settings) apply_setting(draft, root, files, setting);
    Experiment experiment = expand(draft, root, base, files);
    experiment.attachments = attachments;
    experiment.source = source;
    return experiment;
  } catch (const Mistake& mistake) {
    if (const auto line = files.place_of(mistake.origin))
      throw InputError(*line + ": " + mistake.what());
    std::string place = ": ";
    if (mistake.origin == command_line) place = ", --set ";
    if (mistake.origin > 0 && !base.attachments.text_is_generated)
      place = fmt::format(", line {}: ", mistake.origin);
    throw InputError(source + place + mistake.what());
  }
}

}  // namespace edas
