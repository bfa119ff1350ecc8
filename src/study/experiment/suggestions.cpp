#include "study/experiment/suggestions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace edas::config {
namespace {

constexpr OtherWords words_for_type =
    "name kind method algorithm model family topology distribution";
constexpr OtherWords words_for_sweep = "grid grid_search vary scan";

void find_keys(const Rule& rule, const std::string& key,
               const std::function<bool(const Field&)>& wanted, Words& found) {
  for (const Rule& part : rule.parts) {
    find_keys(part, rule.kind == Rule::Kind::either ? key : dotted(key, "0"), wanted, found);
  }
  for (const Field* field : rule.all_fields()) {
    if (wanted(*field)) found.push_back(dotted(key, field->name));
    // An inherited key would only repeat the suggestions of the one that it inherits, and a list of
    // the section's own kind those of the section.
    const Rule* item =
        field->rule->kind == Rule::Kind::list ? &field->rule->parts.front() : nullptr;
    const bool nests = item != nullptr && !item->types.empty() &&
                       rule.find_type(item->types.front().name) != nullptr;
    if (field->need != Field::Need::inherited && !nests)
      find_keys(*field->rule, dotted(key, field->name), wanted, found);
  }
}

}  // namespace

std::string did_you_mean(const Words& guesses) {
  Words quoted;
  for (const std::string& guess : guesses) quoted.push_back(shown(guess));
  return quoted.empty() ? "" : fmt::format(" Did you mean {}?", listed(quoted));
}

Words spelt_like(const std::string& word, const Words& candidates) {
  const std::optional<std::string> guess = nearest(word, candidates);
  return guess ? Words{*guess} : Words{};
}

Words types_meant(const std::string& word, const std::vector<Type>& types) {
  Words meant;
  for (const Type& type : types) {
    if (is_among(word, type.other_words)) meant.push_back(type.name);
  }
  return meant.empty() ? spelt_like(word, Rule{.types = types}.type_names()) : meant;
}

Words keys_meant(const std::string& word, const Rule& root) {
  Words found;
  find_keys(
      root, "", [&](const Field& field) { return is_among(word, field.name); }, found);
  if (!found.empty()) return found;
  find_keys(
      root, "", [&](const Field& field) { return is_among(word, field.other_words); }, found);
  return found;
}

Words key_names(const Rule& object, const std::vector<const Field*>& fields) {
  Words names;
  if (!object.types.empty()) names.emplace_back("type");
  for (const Field* field : fields) names.push_back(field->name);
  return names;
}

std::string explain_unknown_key(const std::string& name, const Rule& object, const Type* type,
                                const Rule& root) {
  const std::vector<const Field*> fields =
      type != nullptr ? object.fields_of(type) : object.all_fields();
  Words keys = key_names(object, fields);
  if (&object == &root) keys.insert(keys.end(), {"tune", "sweep"});
  if (!object.parts.empty()) keys.emplace_back("agent numbers such as \"0\"");
  const std::string choice = fmt::format("The keys here are {}.", listed(keys, "and"));

  if (const Words owners = object.types_with(name); type != nullptr && !owners.empty()) {
    return fmt::format("this key belongs to the type {}, not {}. Remove it or change the type. {}",
                       listed(owners), type->name, choice);
  }
  if (name.find('.') != std::string::npos) {
    return R"(unknown key. Dotted keys serve only in "sweep", "tune" and --set; elsewhere, nest the objects. )" +
           choice;
  }
  Words here;
  if (!object.types.empty() && is_among(name, words_for_type)) here.emplace_back("type");
  if (&object == &root && is_among(name, words_for_sweep)) here.emplace_back("sweep");
  if (&object == &root && is_among(name, "tuning hyperparameters search"))
    here.emplace_back("tune");
  for (const Field* field : fields) {
    if (is_among(name, field->name) || is_among(name, field->other_words))
      here.push_back(field->name);
  }
  Words elsewhere = here.empty() ? keys_meant(name, root) : Words();
  for (std::string& key : elsewhere) {
    if (key.find('.') == std::string::npos) key += " at the top level";
  }
  const std::string guess = !elsewhere.empty()
                                ? fmt::format(" Did you mean {}?", listed(elsewhere))
                                : did_you_mean(here.empty() ? spelt_like(name, keys) : here);
  return fmt::format("unknown key.{} {}", guess, choice);
}

}  // namespace edas::config
