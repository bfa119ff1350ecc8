// Recursive descent, which runs each statement on nodes in place of numbers.
//
//   statement = name ("=" | "+=" | "-=" | "*=" | "/=") sum
//   sum       = product {("+" | "-") product}
//   product   = factor {("*" | "/") factor}
//   factor    = ("+" | "-") factor | atom ["^" factor]
//   atom      = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/schema/wording.hpp"
#include "parts/language/functions.hpp"
#include "parts/language/tokens.hpp"

namespace edas::recurrence {
namespace {

/// What has a name without being assigned, each as the node that it stands for. A parameter that is
/// no number stands there as a list, even if it is a formula.
std::map<std::string, Node, std::less<>> given_numbers(const Recurrence& text) {
  std::map<std::string, Node, std::less<>> given{
      {"alpha", {.op = Op::alpha}},
      {"k", {.op = Op::iteration}},
      {"degree", {.op = Op::degree}},
      {"out_degree", {.op = Op::out_degree}},
      {"local_steps", {.number = 1.0 * text.local_steps}}};
  for (int index = 0; index < static_cast<int>(Setting::l1); ++index) {
    given.emplace(setting_names.at(index), Node{.op = Op::setting, .index = index});
  }
  for (int index = 0; const auto& [name, value] : text.parameters) {
    const Node node =
        value.is_number() ? Node{.number = value.number()} : Node{.op = Op::list, .index = index};
    ++index;
    if (!is_name(name))
      throw Fault("parameters." + name,
                  "a name is made of letters, digits and _, and starts with no digit. Rename it.");
    if (name == "x" || find_function(name) != nullptr || !given.emplace(name, node).second) {
      throw Fault("parameters." + name,
                  "this name has a meaning of its own in a recurrence. Choose another.");
    }
  }
  return given;
}

class Parser {
 public:
  explicit Parser(Flow& flow)
      : flow_(flow), text_(flow.text), nodes_(flow), given_(given_numbers(text_)) {}

  void run() {
    note_targets("local", text_.local);
    note_targets("step", text_.step);
    values_["x"] = nodes_.leaf(Op::variable, 0, {});
    lasting_ = {"x"};
    run_block("start", text_.start);
    const int samples_of_start = sample_;
    const std::vector<std::string> variables = begin_iteration();
    for (int step = 0; step < text_.local_steps; ++step) run_block("local", text_.local);
    run_block("step", text_.step);

    flow_.samples = sample_ - samples_of_start;
    for (std::size_t index = 0; index < variables.size(); ++index) {
      flow_.variables[index].after_step = values_[variables[index]];
    }
    if (!assigned_later_.contains("x"))
      throw Fault("step",
                  "no statement assigns x, so the agents never move. Add one, as in x = W(x - "
                  "alpha*grad(x)).");
    prune(flow_);
    warn_of_unused();
  }

 private:
  [[noreturn]] void fail(const Place& place, const std::string& problem) const {
    throw Fault(text_, place, problem);
  }

  void note_targets(const char* block, const Recurrence::Statements& statements) {
    for (std::size_t index = 0; index < statements.size(); ++index) {
      assigned_later_.emplace(Tokens(text_, statements[index], {block, index}).take_name());
    }
  }

  /// From here on a lasting name stands for a variable, unless it is a constant that never changes.
  std::vector<std::string> begin_iteration() {
    std::vector<std::string> variables;
    for (const std::string& name : lasting_) {
      Id& value = values_[name];
      if (name != "x" && flow_[value].constant && !assigned_later_.contains(name)) continue;
      flow_.variables.push_back({.after_start = value});
      value = nodes_.leaf(Op::variable, static_cast<int>(variables.size()), {});
      variables.push_back(name);
    }
    return variables;
  }

  void run_block(const char* block, const Recurrence::Statements& statements) {
    block_ = block;
    sampled_ = false;
    for (std::size_t index = 0; index < statements.size(); ++index) {
      Tokens tokens(text_, statements[index], {block, index});
      if (!tokens.at_end()) statement(tokens);
    }
    if (sampled_) ++sample_;
  }

  void statement(Tokens& tokens) {
    const Place target = tokens.place();
    const std::string name(tokens.take_name());
    if (name.empty()) tokens.refuse("the name to assign");
    if (given_.contains(name) || find_function(name) != nullptr) {
      fail(target,
           fmt::format("{} has a meaning of its own, and cannot be assigned. Choose another name.",
                       name));
    }
    const Place sign = tokens.place();
    const std::optional<Op> update = tokens.take("+=")   ? Op::add
                                     : tokens.take("-=") ? Op::subtract
                                     : tokens.take("*=") ? Op::multiply
                                     : tokens.take("/=") ? Op::divide
                                                         : std::optional<Op>();
    if (!update && !tokens.take("=")) tokens.refuse("=, += or -=");
    const Id old = update ? value_of(name, target) : no_node;
    const Id value = sum(tokens);
    if (!tokens.at_end()) tokens.refuse("an operator such as *, or the end of the statement,");
    if (block_ == "start" && !values_.contains(name)) lasting_.push_back(name);
    values_[name] = update ? nodes_.operation(*update, old, value, sign) : value;
  }

  using Sign = std::pair<std::string_view, Op>;

  Id chain(Tokens& tokens, Id (Parser::*operand)(Tokens&), Sign one, Sign other) {
    for (Id value = (this->*operand)(tokens);;) {
      const Place place = tokens.place();
      const Sign* sign = tokens.take(one.first)     ? &one
                         : tokens.take(other.first) ? &other
                                                    : nullptr;
      if (sign == nullptr) return value;
      value = nodes_.operation(sign->second, value, (this->*operand)(tokens), place);
    }
  }
  Id sum(Tokens& tokens) {
    return chain(tokens, &Parser::product, {"+", Op::add}, {"-", Op::subtract});
  }
  Id product(Tokens& tokens) {
    return chain(tokens, &Parser::factor, {"*", Op::multiply}, {"/", Op::divide});
  }

  Id factor(Tokens& tokens) {
    const Place place = tokens.place();
    if (++depth_ > deepest_nesting) {
      fail(place,
           fmt::format(
               "brackets, signs and powers nest at most {} deep. Give a part a name of its own.",
               deepest_nesting));
    }
    Id value = no_node;
    if (tokens.take("-")) {
      const Id minus_one = nodes_.number(-1, place);
      value = nodes_.operation(Op::multiply, minus_one, factor(tokens), place);
    } else if (tokens.take("+")) {
      value = factor(tokens);
    } else {
      value = atom(tokens);
      if (const Place caret = tokens.place(); tokens.take("^"))
        value = nodes_.operation(Op::power, value, factor(tokens), caret);
    }
    --depth_;
    return value;
  }

  Id atom(Tokens& tokens) {
    const Place place = tokens.place();
    if (tokens.at_number()) return nodes_.number(tokens.take_number(), place);
    if (tokens.take("(")) {
      const Id inside = sum(tokens);
      if (!tokens.take(")")) tokens.refuse("an operator such as *, or a closing bracket,");
      return inside;
    }
    const std::string_view name = tokens.take_name();
    if (name.empty()) tokens.refuse("a name, a number or a bracket");
    if (const Function* function = find_function(name)) return call(*function, tokens, place);
    if (!values_.contains(name) && !given_.contains(name) && tokens.take("("))
      refuse_function(name, place);
    return value_of(name, place);
  }

  [[noreturn]] void refuse_function(std::string_view name, const Place& place) const {
    config::Words known;
    for (const Function& function : all_functions()) known.emplace_back(function.name());
    const std::optional<std::string> meant = config::nearest(std::string(name), known);
    fail(place, fmt::format("the function {} is unknown. {}Use one of {}.", name,
                            meant ? fmt::format("Did you mean {}? ", *meant) : "",
                            fmt::join(known, ", ")));
  }

  Id call(const Function& function, Tokens& tokens, const Place& place) {
    Call made{nodes_, {no_node, no_node}, place, sample_, calls_++};
    const auto require = [&](const char* mark) {
      if (!tokens.take(mark))
        tokens.refuse(fmt::format("the form is {}, so \"{}\"", function.form, mark));
    };
    for (std::size_t index = 0; index < function.arguments(); ++index) {
      require(index == 0 ? "(" : ",");
      made.arguments.at(index) = sum(tokens);
    }
    require(")");
    if (function.kind == Function::Kind::mixes) {
      require_neighbours(place);
      if (block_ != "step") {
        fail(place, fmt::format("agents send nothing in {}. Move the mixing to step.", block_));
      }
    }
    sampled_ = sampled_ || function.kind == Function::Kind::samples;
    return function.call(made);
  }

  void require_neighbours(const Place& place) const {
    if (text_.centralised)
      fail(place, "a centralised method has no neighbours. Remove this, or the key centralised.");
  }

  Id value_of(std::string_view name, const Place& place) {
    if (const auto found = values_.find(name); found != values_.end()) return found->second;
    const auto found = given_.find(name);
    if (found == given_.end()) refuse_name(std::string(name), place);
    used_.insert(found->first);
    const Node& given = found->second;
    if (given.op == Op::degree || given.op == Op::out_degree) require_neighbours(place);
    if (given.op == Op::list) {
      if (text_.parameters[given.index].second.is_text()) return formula(given.index, place);
      if (text_.centralised) {
        fail(place,
             "this parameter has a number for each agent, but a centralised method is one "
             "agent. Give it one number.");
      }
    }
    return given.op == Op::number ? nodes_.number(given.number, place)
                                  : nodes_.leaf(given.op, given.index, place);
  }

  /// Works a parameter out anew, from the names as they stand where it is read.
  Id formula(std::size_t parameter, const Place& reader) {
    const auto& [name, value] = text_.parameters[parameter];
    if (!open_formulas_.insert(parameter).second)
      fail(reader, fmt::format("{} is worked out from itself. Give it another formula.", name));
    if (++formulas_read_ > most_operations) {
      fail(reader, fmt::format("formulas are read at most {} times in an iteration. Assign this "
                               "one to a name, and read that.",
                               most_operations));
    }
    Tokens tokens(text_, value.text(), {"parameters", parameter});
    const Id result = sum(tokens);
    if (!tokens.at_end()) tokens.refuse("an operator such as *, or the end of the formula,");
    open_formulas_.erase(parameter);
    return result;
  }

  [[noreturn]] void refuse_name(const std::string& name, const Place& place) const {
    if (assigned_later_.contains(name)) {
      fail(place, fmt::format("{0} is read before it is assigned. Assign it earlier or, to keep it "
                              "between iterations, give it a first value in start, as in {0} = 0.",
                              name));
    }
    config::Words known;
    for (const auto& value : values_) known.push_back(value.first);
    for (const auto& given : given_) known.push_back(given.first);
    for (const Function& function : all_functions()) known.emplace_back(function.name());
    const std::optional<std::string> meant = config::nearest(name, known);
    fail(place,
         fmt::format(
             "the name {} is unknown. {}", name,
             meant
                 ? fmt::format("Did you mean {}? If not, assign it first, or add it to parameters.",
                               *meant)
                 : "Assign it first, or add it to parameters."));
  }

  /// Otherwise a sweep over one of these would show no effect, and no reason for that.
  void warn_of_unused() {
    for (const auto& parameter : text_.parameters) {
      if (used_.contains(parameter.first)) continue;
      flow_.warnings.push_back(
          fmt::format("has the parameter {}, which no statement uses.", parameter.first));
    }
    if (text_.local_steps > 1 && text_.local.empty() && !used_.contains("local_steps")) {
      flow_.warnings.emplace_back("has local_steps, but no local statements to repeat.");
    }
  }

  Flow& flow_;
  const Recurrence& text_;
  FlowBuilder nodes_;
  std::map<std::string, Node, std::less<>> given_;
  std::map<std::string, Id, std::less<>> values_;  ///< what each assigned name stands for now
  std::vector<std::string> lasting_;               ///< in the order of their first assignments
  std::set<std::string> assigned_later_;           ///< in local or step
  std::set<std::string> used_;                     ///< of the given numbers
  std::set<std::size_t> open_formulas_;            ///< the parameters that are being worked out
  std::size_t formulas_read_ = 0;
  std::string_view block_;
  int sample_ = 0;
  bool sampled_ = false;  ///< in this run of a block
  int calls_ = 0;
  int depth_ = 0;
};

}  // namespace

Flow read_flow(const Recurrence& text) {
  Flow flow{.text = text};
  Parser(flow).run();
  if (!text.centralised &&
      flow.find([](const Node& node) { return node.op == Op::mix; }) == nullptr) {
    const std::size_t last = text.step.size() - 1;
    throw Fault(text, {"step", last},
                "nothing that reaches x is mixed, so the agents never hear from one another. Mix "
                "with W, R, C or neighbours, as in x = W(x), or set centralised to true.");
  }
  return flow;
}

}  // namespace edas::recurrence
