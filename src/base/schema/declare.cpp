#include "base/schema/declare.hpp"

namespace edas::config::declare {

using Kind = Rule::Kind;

Rule boolean() { return {.kind = Kind::boolean}; }
Rule seed() { return {.kind = Kind::seed}; }
Rule text() { return {.kind = Kind::text}; }
Rule word() { return {.kind = Kind::text, .min = 1}; }
Rule path() { return {.kind = Kind::path}; }
Rule choice(const Words& words) { return {.kind = Kind::choice, .choices = words}; }
Rule whole(double min, double max) { return {.kind = Kind::integer, .min = min, .max = max}; }
Rule number(double min, double max) { return {.kind = Kind::number, .min = min, .max = max}; }
Rule positive(double max) {
  return {.kind = Kind::number, .min = 0, .max = max, .excludes_min = true};
}
Rule list(const Rule& item, double min, double max) {
  return {.kind = Kind::list, .min = min, .max = max, .parts = {item}};
}
Rule either(const std::vector<Rule>& forms) { return {.kind = Kind::either, .parts = forms}; }
Rule one_or_list(const Rule& item) { return either({item, list(item)}); }
Rule object(const Fields& fields) { return {.fields = fields}; }
Rule keyed_by_name(const Rule& member) { return {.parts = {member}, .keyed_by_name = true}; }

Rule typed(const std::vector<Type>& types, const Fields& common) {
  return {.fields = common, .types = types};
}
Rule named(Rule rule) {
  rule.named = true;
  return rule;
}
Rule agent() { return whole(0, limits::nodes - 1); }
Rule agent_pair() { return list(agent(), 2, 2); }

Field key(Need need, const std::string& name, const Rule& rule, const std::string& description,
          const Value& fallback) {
  return {name, description, std::make_shared<const Rule>(rule), need, fallback};
}
Field required(const char* name, const Rule& rule, const char* description) {
  return key(Need::required, name, rule, description);
}
Field optional(const char* name, const Rule& rule, const char* description) {
  return key(Need::optional, name, rule, description);
}
Field defaulted(const char* name, const Rule& rule, const Value& value, const char* description) {
  return key(Need::optional, name, rule, description, value);
}

Fields keys_of(const std::vector<Option>& options) {
  Fields fields;
  for (const Option& option : options) {
    const Rule range =
        option.integer ? whole(option.min, option.max) : number(option.min, option.max);
    const bool is_word = !option.choices.empty();
    const Value fallback = is_word                ? Value(option.choices.front())
                           : option.default_value ? Value(*option.default_value)
                                                  : Value();
    fields.push_back(key(Need::optional, option.name, is_word ? choice(option.choices) : range,
                         option.description, fallback));
  }
  return fields;
}

Fields with_text_keys(Fields fields) {
  const Fields text_keys{
      optional("encoding", word(), "The file's encoding, when its content leaves that open."),
      optional("separator", choice({"comma", "semicolon", "tab", "space", "pipe"}),
               "What separates the columns, when the content leaves that open."),
      optional("decimal", choice({"point", "comma"}),
               "The decimal mark, when the content leaves that open."),
      optional("header", boolean(),
               "Whether the first row names the columns, when the content leaves that open."),
  };
  fields.insert(fields.end(), text_keys.begin(), text_keys.end());
  return fields;
}

}  // namespace edas::config::declare
