// Random recurrences, each with a plain interpreter of itself that shares no code with the
// compiler.
#pragma once

#include <functional>
#include <map>
#include <valarray>

#include "parts/language/written.hpp"

namespace edas::test {

class RandomProgram {
 public:
  using Rows = std::valarray<double>;  ///< agent by agent

  /// A linear one uses only W, sums and coefficients.
  RandomProgram(std::uint64_t seed, bool directed, bool linear = false);

  const Recurrence& text() const { return text_; }

  /// x before the first iteration and after each. `gradient` gets the point and the sample's
  /// number.
  using Gradient = std::function<Rows(const Rows&, Round)>;
  std::vector<Rows> interpret(const Rig& rig, Round iterations, const Gradient& gradient) const;

 private:
  struct Machine;
  struct Expression {
    std::string text;
    std::function<Rows(Machine&)> value;
    int mixings = 0;
  };
  using Block = std::vector<std::pair<std::string, Expression>>;

  Expression leaf();
  Expression coefficient();
  Expression expression(int depth, bool may_mix);
  Expression mixed(const Expression& sent);
  void fill(Block& block, Recurrence::Statements& texts, const std::vector<std::string>& targets,
            bool may_mix);
  void assign(Block& block, Recurrence::Statements& texts, const std::string& name,
              const Expression& value);

  Random random_;
  bool directed_;
  bool linear_;
  std::map<std::string, int> mixings_of_name_{{"x", 0}};
  Block start_, local_, step_;
  Recurrence text_;
};

}  // namespace edas::test
