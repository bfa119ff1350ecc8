// With the samples as the rows of A_0, and a column of ones added to each later A:
//
//   forward:    A_{l+1} = activation(A_l W_l), and the last product gives the predictions
//   backward:   D = the slopes of the losses,   dW_l = A_l' D,   D <- (D W_l') * activation'
#include "parts/problems/perceptron.hpp"

#include <array>

#include "parts/problems/minibatch.hpp"

namespace edas {
namespace {

/// A chunk's activations stay in the second-level cache.
constexpr std::size_t most_chunk_rows = 128;

double* transpose(const double* from, std::size_t rows, std::size_t columns, double* to) {
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column)
      to[column * rows + row] = from[row * columns + column];
  }
  return to;
}

/// Turns a sample's predictions into the slopes of its weighted loss.
Goodness judge(Loss loss, std::span<double> outputs, double target, double weight) {
  if (loss != Loss::cross_entropy) {
    const double prediction = outputs[0];
    outputs[0] = weight * slope_of(loss, prediction, target);
    return {weight * loss_of(loss, prediction, target), (prediction > 0) == (target > 0) ? 1.0 : 0};
  }
  double& of_target = outputs[static_cast<std::size_t>(target)];
  const double& best = *std::ranges::max_element(outputs);
  const double largest = best;
  const double shortfall = largest - of_target;
  double sum = 0;
  for (double& output : outputs) sum += output = std::exp(output - largest);
  for (double& output : outputs) output *= weight / sum;
  of_target -= weight;
  return {weight * (shortfall + std::log(sum)), &best == &of_target ? 1.0 : 0};
}

}  // namespace

/// A few samples on their way through the layers and back.
class Perceptron::Chunk {
 public:
  Chunk(const Perceptron& model, const Shards& shards, std::span<const std::size_t> rows,
        const double* x, Scratch& scratch)
      : model_(model),
        rows_(rows.size()),
        x_(x),
        scratch_(scratch),
        samples_(shards, rows, scratch) {}

  /// Returns the predictions, row by row.
  double* forward() {
    for (const Layer& layer : model_.layers_) {
      const bool hidden = &layer != &model_.layers_.back();
      const std::size_t step = layer.outputs + (hidden ? 1 : 0);
      auto* out = scratch_.take<double>(rows_ * step);
      const Product product{rows_, layer.inputs, layer.outputs, x_ + layer.first, out, step};
      if (outputs_.empty()) {
        samples_.multiply(product);
      } else {
        multiply(DenseMatrix{outputs_.back(), layer.inputs}, product);
      }
      for (std::size_t row = 0; hidden && row < rows_; ++row) {
        activate({out + row * step, layer.outputs});
        out[row * step + layer.outputs] = 1;
      }
      outputs_.push_back(out);
    }
    return outputs_.back();
  }

  /// gradient = factor * base + that of the losses whose slopes have replaced the predictions.
  void backward(double factor, const double* base, double* gradient) {
    const double* slopes = outputs_.back();
    for (std::size_t index = model_.layers_.size(); index-- > 0;) {
      const Layer& layer = model_.layers_[index];
      const Product product{
          layer.inputs,           rows_,         layer.outputs, slopes,
          gradient + layer.first, layer.outputs, factor,        base + layer.first};
      if (index == 0) return samples_.multiply_transposed(product, scratch_);
      multiply(DenseMatrix{outputs_[index - 1], layer.inputs}.transposed(), product);
      slopes = slopes_below(layer, slopes, outputs_[index - 1]);
    }
  }

 private:
  void activate(std::span<double> values) const {
    if (model_.activation_ == Activation::relu) {
      for (double& value : values) value = (value + std::abs(value)) / 2;  // without a branch
    } else {
      for (double& value : values) value = std::tanh(value);
    }
  }

  const double* slopes_below(const Layer& layer, const double* slopes, const double* inputs) {
    const std::size_t units = layer.inputs - 1;
    const double* weights =
        transpose(x_ + layer.first, units, layer.outputs, scratch_.take<double>(layer.size()));
    auto* below = scratch_.take<double>(rows_ * units);
    multiply(DenseMatrix{slopes, layer.outputs},
             {rows_, layer.outputs, units, weights, below, units});
    const bool relu = model_.activation_ == Activation::relu;
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t unit = 0; unit < units; ++unit) {
        const double input = inputs[row * layer.inputs + unit];
        below[row * units + unit] *= relu ? static_cast<int>(input > 0) : 1 - input * input;
      }
    }
    return below;
  }

  const Perceptron& model_;
  std::size_t rows_;
  const double* x_;
  Scratch& scratch_;
  Minibatch samples_;
  std::vector<double*> outputs_;  ///< of each layer
};

Perceptron::Perceptron(const std::vector<std::size_t>& widths, Loss loss, Activation activation)
    : layers_{{0, widths[0], widths[1]}}, loss_(loss), activation_(activation) {
  for (std::size_t index = 2; index < widths.size(); ++index)
    layers_.push_back({dimension(), widths[index - 1] + 1, widths[index]});
}

std::vector<double> Perceptron::start_deviations(bool has_bias) const {
  std::vector<double> deviations(dimension());
  for (const Layer& layer : layers_) {
    const std::size_t inputs = layer.inputs - (layer.first > 0 || has_bias ? 1 : 0);
    const std::size_t fan = inputs + (activation_ == Activation::relu ? 0 : layer.outputs);
    std::fill_n(&deviations[layer.first], inputs * layer.outputs,
                std::sqrt(2 / static_cast<double>(fan)));
  }
  return deviations;
}

Goodness Perceptron::pass(const Shards& shards, std::size_t count,
                          const std::function<WeightedRow(std::size_t)>& sample, const double* x,
                          double rho, double* gradient) const {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const Layer& last = layers_.back();
  const bool by_output = layers_.size() == 1 && last.outputs > 1;
  if (by_output) x = transpose(x, last.outputs, last.inputs, scratch.take<double>(last.size()));
  double* sum = by_output && gradient != nullptr ? scratch.take<double>(last.size()) : gradient;

  Goodness total;
  std::array<std::size_t, most_chunk_rows> rows{};
  std::array<double, most_chunk_rows> weights{};
  for (std::size_t first = 0; first < count; first += most_chunk_rows) {
    const Scratch::Frame of_chunk(scratch);
    const std::size_t size = std::min(most_chunk_rows, count - first);
    for (std::size_t index = 0; index < size; ++index) {
      const WeightedRow chosen = sample(first + index);
      rows[index] = chosen.row;
      weights[index] = chosen.weight;
    }
    Chunk chunk(*this, shards, {rows.data(), size}, x, scratch);
    double* predictions = chunk.forward();
    for (std::size_t index = 0; index < size; ++index) {
      const Goodness one = judge(loss_, {predictions + index * last.outputs, last.outputs},
                                 shards.targets[rows[index]], weights[index]);
      total.loss += one.loss;
      total.accuracy += one.accuracy;
    }
    if (sum != nullptr) chunk.backward(first == 0 ? rho : 1, first == 0 ? x : sum, sum);
  }
  if (sum != gradient) transpose(sum, last.inputs, last.outputs, gradient);
  return total;
}

double Perceptron::sample_cost(const Shards& shards) const {
  constexpr double per_product = 0.2;
  constexpr double per_entry = 1;
  constexpr double per_listed_entry = 4;
  constexpr double per_output = 20;
  constexpr double per_sample = 40;
  const auto lit = std::ranges::count_if(shards.pixels, [](auto pixel) { return pixel != 0; });
  const double entries =
      static_cast<double>(shards.values.size() + lit) / static_cast<double>(shards.rows());
  double cost = per_sample + per_output * static_cast<double>(layers_.back().outputs) +
                entries * (shards.storage == Shards::Storage::dense ? per_entry : per_listed_entry);
  for (const Layer& layer : layers_) {
    cost += per_product * static_cast<double>(layer.outputs) *
            (layer.first == 0 ? entries : static_cast<double>(layer.inputs));
  }
  return cost;
}

}  // namespace edas
