#include "faces/cli/shipped.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/schema/section.hpp"
#include "base/support/embedded.hpp"
#include "study/experiment/keys.hpp"

namespace edas {
namespace {

using config::Rule;
using config::Value;

constexpr std::string_view sweep_description =
    "Each combination of these values is run as a case. Keys joined by commas vary together.";

/// With a space after each comma and colon.
std::string spaced_json(const Value& value) {
  std::string inside;
  for (const Value& item : value.items())
    inside += (inside.empty() ? "" : ", ") + spaced_json(item);
  for (const auto& [key, member] : value.members()) {
    inside += fmt::format("{}{}: {}", inside.empty() ? "" : ", ", to_json(Value(key)),
                          spaced_json(member));
  }
  return value.is_list()     ? '[' + inside + ']'
         : value.is_object() ? '{' + inside + '}'
                             : to_json(value);
}

std::string commented(const Value& value, const Rule* rule, std::size_t indent) {
  if (rule != nullptr && rule->kind == Rule::Kind::path) {
    // A shipped file climbs out of `configs` to its data, but the copy will stand anywhere.
    std::string_view path = value.text();
    while (path.starts_with("../")) path.remove_prefix(3);
    return to_json(Value(std::string(path)));
  }
  if (value.members().empty()) return spaced_json(value);

  const Rule* object = rule != nullptr ? rule->form_for(Value::Kind::object) : nullptr;
  const config::Type* type = object != nullptr ? object->find_type(value["type"].text()) : nullptr;
  const std::string margin(indent + 2, ' ');
  std::string text;
  for (const auto& [key, member] : value.members()) {
    const config::Field* field = object != nullptr ? object->find_field(key, type) : nullptr;
    std::string_view comment = field != nullptr ? std::string_view(field->description) : "";
    if (key == "type" && type != nullptr) comment = type->description;
    if (key == "tune") comment = config::tune_description;
    if (key == "sweep") comment = sweep_description;
    text += text.empty() ? "{\n" : ",\n";
    if (!comment.empty()) text += fmt::format("{}// {}\n", margin, comment);
    text +=
        fmt::format("{}{}: {}", margin, to_json(Value(key)),
                    commented(member, field != nullptr ? field->rule.get() : nullptr, indent + 2));
  }
  return text + '\n' + std::string(indent, ' ') + '}';
}

}  // namespace

std::vector<ShippedExperiment> shipped_experiments() {
  constexpr std::string_view folder = "configs/";
  std::vector<ShippedExperiment> experiments;
  for (const auto& [path, content] : embedded_files()) {
    if (!path.starts_with(folder)) continue;
    const std::string_view file = path.substr(folder.size());
    experiments.push_back(
        {std::string(file.substr(0, file.rfind('.'))), config::read_json(content)});
  }
  std::stable_partition(
      experiments.begin(), experiments.end(),
      [](const ShippedExperiment& experiment) { return experiment.name == "quick_start"; });
  return experiments;
}

std::string with_comments(const ShippedExperiment& experiment) {
  const Rule root = config::experiment_rule();
  return "// Save this as a file, and run it with: edas run FILE\n"
         "// \"edas list\" names the other choices, and \"edas show NAME\" gives the keys of "
         "one.\n" +
         commented(experiment.content, &root, 0) + '\n';
}

}  // namespace edas
