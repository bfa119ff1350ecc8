#include "parts/algorithms/dense.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <valarray>

#include "parts/algorithms/compressor.hpp"

namespace edas::test {
namespace {

/// A row for each agent.
using Rows = std::valarray<double>;

struct Matrix {
  explicit Matrix(std::size_t size) : n(size), entries(size * size) {}
  double& at(std::size_t i, std::size_t j) { return entries[i * n + j]; }

  Rows operator()(const Rows& x) const {
    const std::size_t p = x.size() / n;
    Rows out(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t j = 0; j < n; ++j) out[i] += entries[i / p * n + j] * x[j * p + i % p];
    }
    return out;
  }

  std::size_t n;
  std::vector<double> entries;
};

class Dense {
 public:
  Dense(const Rig& rig, std::size_t trial, Round iterations)
      : rig_(rig),
        trial_(trial),
        end_(iterations),
        n_(rig.agents()),
        p_(rig.setting.dimension),
        W(n_),
        C(n_),
        R(n_),
        mean(n_),
        A(n_),
        x(rig.scenario.initial[0], n_ * p_) {
    const Graph& graph = rig.graph();
    const auto in = [&](std::size_t i) { return graph.first_link[i + 1] - graph.first_link[i]; };
    const auto out = [&](std::size_t j) {
      return static_cast<double>(std::ranges::count(graph.sender, j));
    };
    std::ranges::fill(mean.entries, 1 / static_cast<double>(n_));
    for (std::size_t i = 0; i < n_; ++i) {
      W.at(i, i) = 1;
      C.at(i, i) = 1 / (out(i) + 1);
      R.at(i, i) = 1 / (in(i) + 1.0);
      for (std::size_t link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
        const std::size_t j = graph.sender[link];
        W.at(i, j) = 0.5 / std::max(in(i), in(j));
        W.at(i, i) -= W.at(i, j);
        C.at(i, j) = 1 / (out(j) + 1);
        R.at(i, j) = R.at(i, i);
        A.at(i, j) = 1;
      }
    }
  }

  Rows run() {
    const std::string& name = rig_.scenario.info.name;
    const std::map<std::string, std::function<void()>> methods{
        {"sgd", [&] { heavy_ball(mean, rig_.setting.options.number("momentum")); }},
        {"dsgd",
         [&] {
           for (Round k = 0; k < end_; ++k) x = W(x - a(k) * g(x, k));
         }},
        {"dgd",
         [&] {
           for (Round k = 0; k < end_; ++k) x = W(x) - a(k) * g(x, k);
         }},
        {"edas", [&] { edas(1); }},
        {"edas_robust", [&] { edas(1); }},
        {"exact_diffusion", [&] { edas(0.5); }},
        {"extra", [&] { extra(); }},
        {"dsgt", [&] { tracking(W, W); }},
        {"push_pull", [&] { tracking(R, C); }},
        {"sgp", [&] { push_sum(); }},
        {"gradient_push", [&] { push_sum(); }},
        {"saddopt", [&] { saddopt(); }},
        {"choco", [&] { choco(); }},
        {"dsmt", [&] { dsmt(); }},
        {"dsgd_momentum", [&] { heavy_ball(W, 0.9); }},
        {"qg_momentum", [&] { quasi_global(); }},
        {"diging", [&] { diging(); }},
        {"aug_dgm", [&] { aug_dgm(); }},
        {"push_diging", [&] { push_diging(); }},
        {"local_dsgd", [&] { led(0); }},
        {"led", [&] { led(1.0 / tau); }},
        {"k_gt", [&] { k_gt(); }},
        {"cedas", [&] { cedas(); }},
        {"dlm", [&] { dlm(); }},
        {"nids", [&] { nids(); }},
        {"pg_extra", [&] { extra(); }},
        {"asy_sonata", [&] { asy_sonata(); }}};
    methods.at(name)();
    return x;
  }

 private:
  double a(Round k) const { return rig_.scenario.stepsize.at(k); }

  Rows g(const Rows& at, Round k) const {
    Rows out(at.size());
    for (std::size_t i = 0; i < at.size(); ++i)
      out[i] = rig_.gradient(trial_, i / p_, i % p_, k, at[i]);
    return out;
  }

  void edas(double share_of_w) {
    const auto mix = [&](const Rows& v) -> Rows {
      return share_of_w * W(v) + (1 - share_of_w) * v;
    };
    Rows last = x;
    x = mix(x - a(0) * g(x, 0));
    for (Round k = 1; k < end_; ++k) {
      const Rows next = mix(2.0 * x - last - a(k) * g(x, k) + a(k - 1) * g(last, k - 1));
      last = x;
      x = next;
    }
  }

  void extra() {
    Rows last = x;
    x = W(x) - a(0) * g(x, 0);
    for (Round k = 1; k < end_; ++k) {
      const Rows next =
          x + W(x) - 0.5 * (last + W(last)) - a(k) * g(x, k) + a(k - 1) * g(last, k - 1);
      last = x;
      x = next;
    }
  }

  void tracking(const Matrix& of_x, const Matrix& of_y) {
    Rows y = g(x, 0);
    for (Round k = 0; k < end_; ++k) {
      const Rows next = of_x(x - a(k) * y);
      y = of_y(y) + g(next, k + 1) - g(x, k);
      x = next;
    }
  }

  void push_sum() {
    Rows u = x;
    Rows w(1.0, x.size());
    for (Round k = 0; k < end_; ++k) {
      u = C(u - a(k) * g(x, k));
      w = C(w);
      x = u / w;
    }
  }

  void saddopt() {
    Rows u = x;
    Rows w(1.0, x.size());
    Rows y = g(x, 0);
    for (Round k = 0; k < end_; ++k) {
      u = C(u) - a(k) * y;
      w = C(w);
      y = C(y) + g(u / w, k + 1) - g(x, k);
      x = u / w;
    }
  }

  /// With top-k, at the default k and gamma.
  void choco() {
    const std::size_t kept = (p_ + 9) / 10;
    const double gamma = static_cast<double>(kept) / static_cast<double>(p_);
    Rows copy(x.size());
    for (Round k = 0; k < end_; ++k) {
      const Rows h = x - a(k) * g(x, k);
      const Rows gap = h - copy;
      for (std::size_t i = 0; i < n_; ++i) {
        std::vector<std::size_t> order(p_);
        std::iota(order.begin(), order.end(), i * p_);
        std::ranges::stable_sort(order, std::greater<>(),
                                 [&](std::size_t j) { return std::abs(gap[j]); });
        for (std::size_t j = 0; j < kept; ++j) copy[order[j]] += gap[order[j]];
      }
      x = h + gamma * (W(copy) - copy);
    }
  }

  void dsmt() {
    const double lambda = rig_.setting.lambda_2.value();
    const double eta = 1 / (1 + std::sqrt(1 - lambda * lambda));
    const double beta = std::sqrt(eta);
    const auto accelerate = [&](const Rows& v, const Rows& l, Rows& value, Rows& lagged) {
      value = (1 + eta) * W(v) - eta * l;
      lagged = v;
    };
    Rows xl = x;
    Rows z = (1 - beta) * g(x, 0);
    Rows y = z;
    Rows yl = z;
    for (Round k = 0; k < end_; ++k) {
      accelerate(x - a(k) * y, xl - a(k) * y, x, xl);
      const Rows next = beta * z + (1 - beta) * g(x, k + 1);
      accelerate(y + next - z, yl + next - z, y, yl);
      z = next;
    }
  }

  void heavy_ball(const Matrix& mix, double beta) {
    Rows m(x.size());
    for (Round k = 0; k < end_; ++k) {
      m = beta * m + g(x, k);
      x = mix(x - a(k) * m);
    }
  }

  void quasi_global() {
    Rows m(x.size());
    for (Round k = 0; k < end_; ++k) {
      const Rows next = W(x - a(k) * (g(x, k) + 0.9 * m));
      m = 0.9 * m + 0.1 * (x - next) / a(k);
      x = next;
    }
  }

  void diging() {
    Rows y = g(x, 0);
    for (Round k = 0; k < end_; ++k) {
      const Rows next = W(x) - a(k) * y;
      y = W(y) + g(next, k + 1) - g(x, k);
      x = next;
    }
  }

  void aug_dgm() {
    Rows y = g(x, 0);
    for (Round k = 0; k < end_; ++k) {
      const Rows next = W(x - a(k) * y);
      y = W(y + g(next, k + 1) - g(x, k));
      x = next;
    }
  }

  void push_diging() {
    Rows u = x;
    Rows w(1.0, x.size());
    Rows y = g(x, 0);
    for (Round k = 0; k < end_; ++k) {
      u = C(u - a(k) * y);
      w = C(w);
      y = C(y) + g(u / w, k + 1) - g(x, k);
      x = u / w;
    }
  }

  static constexpr Round tau = 5;

  void led(double beta) {
    Rows c(x.size());
    for (Round k = 0; k < end_; ++k) {
      Rows phi = x;
      for (Round t = 0; t < tau; ++t) phi = phi - a(k) * g(phi, k * tau + t) - beta * c;
      x = W(phi);
      c += phi - x;
    }
  }

  void k_gt() {
    Rows c(x.size());
    for (Round k = 0; k < end_; ++k) {
      Rows phi = x;
      for (Round t = 0; t < tau; ++t) phi = phi - a(k) * (g(phi, k * tau + t) + c);
      const Rows z = (x - phi) / (tau * a(k));
      x = W(x - tau * a(k) * z);
      c += W(z) - z;
    }
  }

  /// With random-k, at the default k, gamma and theta.
  void cedas() {
    const Compressor compress(rig_.setting.options, p_);
    const double share = std::ceil(static_cast<double>(p_) / 10) / static_cast<double>(p_);
    // The stream of the first call in `send`.
    const PhiloxKey key = derive_key(rig_.spec.seed, purpose::algorithm_stream | 1 << 8);
    Rows h = x;
    Rows s = W(x);
    Rows e(x.size());
    x -= a(0) * g(x, 0);
    for (Round k = 1; k < end_; ++k) {
      const Rows u = x - a(k) * g(x, k);
      Rows q = (u - e - h) / share;
      for (std::uint32_t i = 0; i < n_; ++i) {
        Random random(key, {i, static_cast<std::uint32_t>(trial_), static_cast<std::uint32_t>(k)});
        compress({&q[i * p_], p_}, random);
      }
      e += std::pow(share, 3) / 2 * (h + q - s - W(q));
      h += share * q;
      s += share * W(q);
      x = u - e;
    }
  }

  void dlm() {
    const auto disagreement = [&]() -> Rows { return A(Rows(1.0, x.size())) * x - A(x); };
    Rows dual(x.size());
    for (Round k = 0; k < end_; ++k) {
      x = x - a(k) * (g(x, k) + dual + disagreement());
      dual += disagreement();
    }
  }

  void nids() {
    Rows last = x;
    x -= a(0) * g(x, 0);
    for (Round k = 1; k < end_; ++k) {
      const Rows v = 2.0 * x - last - a(k) * g(x, k) + a(k - 1) * g(last, k - 1);
      last = x;
      x = 0.5 * (v + W(v));
    }
  }

  /// Without faults, the growth of a neighbour's sum is its z of the iteration before.
  void asy_sonata() {
    Rows z = g(x, 0);
    for (Round k = 0; k < end_; ++k) {
      const Rows next = R(x - a(k) * z);
      z = (k == 0 ? z : Rows(z + A(z))) + g(next, k + 1) - g(x, k);
      for (std::size_t i = 0; i < z.size(); ++i) z[i] *= C.at(i / p_, i / p_);
      x = next;
    }
  }

  const Rig& rig_;
  std::size_t trial_;
  Round end_;
  std::size_t n_, p_;
  Matrix W, C, R, mean, A;
  Rows x;
};

}  // namespace

std::vector<double> dense_iterates(const Rig& rig, std::size_t trial, Round iterations) {
  const Rows x = Dense(rig, trial, iterations).run();
  return {std::begin(x), std::end(x)};
}

}  // namespace edas::test
