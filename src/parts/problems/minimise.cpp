// Limited-memory BFGS within an orthant (after Andrew and Gao, 2007), which is plain L-BFGS when
// there is no l1 term. It goes on after f has stopped falling for rounding, while the gradient
// still shrinks: that gives x* twice as many digits as the usual libraries do.
#include "parts/problems/minimise.hpp"

#include <algorithm>
#include <deque>

#include "base/support/philox.hpp"
#include "base/support/stop_scope.hpp"
#include "edas/random.hpp"
#include "parts/problems/linear_model_hessian.hpp"

namespace edas {
namespace {

class OrthantSearch {
 public:
  using Numbers = std::vector<double>;

  OrthantSearch(const Objective& objective, Numbers start) : objective_(objective) {
    constexpr double most_cost = 2e11;
    constexpr double fewest_passes = 200;
    constexpr double most_passes = 20'000;
    const double pass_cost = 1 + objective.cost_of(means::loss | means::gradient);
    passes_left_ = static_cast<int>(std::clamp(most_cost / pass_cost, fewest_passes, most_passes));
    now_ = visit(std::move(start));
  }

  Numbers run() {
    // As shares of the first gradient: what ends the search, and what will do if rounding does.
    constexpr double converged = 1e-13;
    constexpr double good_enough = 1e-10;
    constexpr int patience = 20;
    const double first = std::sqrt(dot(now_.gradient, now_.gradient)) + now_.steepness;
    Point best = now_;
    for (int idle = 0; best.steepness > converged * first && step(); ++idle) {
      if (now_.steepness < best.steepness) {
        best = now_;
        idle = 0;
      }
      if (idle > patience && best.steepness <= good_enough * first) break;
    }
    return best.steepness <= good_enough * first ? best.x : Numbers();
  }

 private:
  struct Point {
    Numbers x{};
    Numbers gradient{};  ///< without the l1 term
    Numbers slope{};     ///< the shortest subgradient
    double value = 0;
    double steepness = 0;
  };

  /// A step, and how it changed the gradient.
  struct Change {
    Numbers x{};
    Numbers gradient{};
  };

  static void add(Numbers& sum, double factor, const Numbers& term) {
    for (std::size_t j = 0; j < sum.size(); ++j) sum[j] += factor * term[j];
  }

  Point visit(Numbers x) {
    --passes_left_;
    Point point{.gradient = Numbers(x.size()), .slope = Numbers(x.size())};
    point.value = objective_.with_l1(objective_.training(x, point.gradient).loss, x);
    for (std::size_t j = 0; j < x.size(); ++j)
      point.slope[j] = objective_.least_slope(point.gradient[j], x[j]);
    point.steepness = std::sqrt(dot(point.slope, point.slope));
    point.x = std::move(x);
    return point;
  }

  /// The two-loop recursion, over the coordinates that the l1 term does not hold at 0.
  Numbers direction() const {
    std::deque<Change> changes = changes_;
    for (Change& change : changes) {
      for (std::size_t j = 0; j < now_.x.size(); ++j) {
        if (now_.x[j] == 0 && now_.slope[j] == 0) change.x[j] = change.gradient[j] = 0;
      }
    }
    std::erase_if(changes,
                  [](const Change& change) { return !(dot(change.x, change.gradient) > 0); });
    Numbers way = now_.slope;
    Numbers shares;
    for (const Change& change : changes) {
      shares.push_back(dot(change.x, way) / dot(change.x, change.gradient));
      add(way, -shares.back(), change.gradient);
    }
    const double scale = changes.empty() ? 1 / now_.steepness
                                         : dot(changes[0].x, changes[0].gradient) /
                                               dot(changes[0].gradient, changes[0].gradient);
    for (double& value : way) value *= scale;
    for (std::size_t index = changes.size(); index-- > 0;) {
      const Change& change = changes[index];
      add(way, shares[index] - dot(change.gradient, way) / dot(change.x, change.gradient),
          change.x);
    }
    return way;
  }

  /// A coordinate stops at 0 rather than cross it, or leave it uphill.
  Numbers moved(const Numbers& way, double length) const {
    Numbers x = now_.x;
    add(x, -length, way);
    for (std::size_t j = 0; objective_.l1 > 0 && j < x.size(); ++j) {
      if (x[j] * (now_.x[j] != 0 ? now_.x[j] : -now_.slope[j]) <= 0) x[j] = 0;
    }
    return x;
  }

  /// False when the passes are used up.
  bool step() {
    constexpr std::size_t remembered = 20;
    constexpr double least_gain = 1e-4;
    constexpr double value_rounding = 1e-13;
    const Numbers way = direction();
    for (double length = 1; passes_left_ > 0; length /= 2) {
      stop_point();
      Point next = visit(moved(way, length));
      Change change{next.x, next.gradient};
      add(change.x, -1, now_.x);
      add(change.gradient, -1, now_.gradient);
      const double promised = std::min(dot(now_.slope, change.x), 0.0);
      if (!(next.value <=
            now_.value + value_rounding * std::abs(now_.value) + least_gain * promised))
        continue;
      changes_.push_front(std::move(change));
      if (changes_.size() > remembered) changes_.pop_back();
      now_ = std::move(next);
      return true;
    }
    return false;
  }

  const Objective& objective_;
  int passes_left_ = 0;
  Point now_;
  std::deque<Change> changes_;  ///< the latest first
};

}  // namespace

std::vector<double> minimise(const Objective& objective, std::vector<double> start) {
  return OrthantSearch(objective, std::move(start)).run();
}

bool is_only_minimiser(const Objective& objective, const std::vector<double>& found) {
  constexpr double same_share = 1e-12;
  const double size = dot(found, found);
  // The points stay near, so that coordinates which can stand in for each other stay in use.
  const double reach = std::sqrt(size / static_cast<double>(found.size())) / 10;
  std::vector<double> other = found;
  Random random(1, purpose::solver_start);
  for (double& value : other) value += reach * random.normal();
  other = minimise(objective, std::move(other));
  for (std::size_t j = 0; j < other.size(); ++j) other[j] -= found[j];
  return !other.empty() && dot(other, other) <= same_share * size;
}

}  // namespace edas
