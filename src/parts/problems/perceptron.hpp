#pragma once

#include <memory>
#include <vector>

#include "base/kernels/scratch.hpp"
#include "parts/problems/losses.hpp"
#include "parts/problems/objective.hpp"
#include "parts/shards/shards.hpp"

namespace edas {

/// A sample, and its weight in a sum of losses.
struct WeightedRow {
  std::size_t row = 0;
  double weight = 0;
};

/// Fully connected layers under a loss. A linear model is the case of one layer.
///
/// x holds the layers in turn, each as a row of weights for each input and then a row of biases.
/// The first layer's bias is the samples' last feature. A lone layer has a row for each output
/// instead.
class Perceptron {
 public:
  enum class Activation { relu, tanh };

  /// `widths` are the samples' dimension, those of the hidden layers, and the outputs.
  Perceptron(const std::vector<std::size_t>& widths, Loss loss, Activation activation = {});

  std::size_t dimension() const { return layers_.back().first + layers_.back().size(); }

  /// For each coordinate, the standard deviation of He's start (for relu) or Glorot's (for tanh).
  std::vector<double> start_deviations(bool has_bias) const;

  /// The weighted loss of `count` samples, and how many of them are classed rightly. Unless it is
  /// null, `gradient` becomes that loss's gradient plus rho x.
  Goodness pass(const Shards& shards, std::size_t count,
                const std::function<WeightedRow(std::size_t)>& sample, const double* x, double rho,
                double* gradient) const;

  /// In the unit of Objective::Costs, for one sample without its gradient.
  double sample_cost(const Shards& shards) const;

 private:
  struct Layer {
    std::size_t first;   ///< in x
    std::size_t inputs;  ///< with the bias
    std::size_t outputs;

    std::size_t size() const { return inputs * outputs; }
  };
  class Chunk;

  std::vector<Layer> layers_;
  Loss loss_;
  Activation activation_;
};

/// f = the mean over the agents of their shards' mean loss, + (rho / 2) |x|^2. `shards` must
/// outlive it. Its values do not depend on the threads.
Objective sampled_objective(const Perceptron& model, const Shards& shards, double rho);

}  // namespace edas
