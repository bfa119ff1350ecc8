#include <algorithm>
#include <stdexcept>

#include "base/kernels/draws.hpp"
#include "edas/problem.hpp"

namespace edas {

Vector GradientQuery::normal() {
  const Vector out = tile_.temporary();
  const Scratch::Frame frame(tile_.scratch);
  const float* normals = draw_normals(tile_);
  const std::size_t used = tile_.shape.dimension * tile_.shape.lanes;
  if (used == tile_.shape.stride) {
    std::copy_n(normals, tile_.agents.count * used, out.target().data);
    return out;
  }
  for (std::size_t agent = 0; agent < tile_.agents.count; ++agent) {
    std::copy_n(normals + agent * used, used, out.target().data + agent * tile_.shape.stride);
  }
  return out;
}

Vector GradientQuery::lookup(std::span<const double> table) {
  const Shape& shape = tile_.shape;
  const std::size_t per_agent = table.size() == tile_.draws.agents ? 1 : shape.dimension;
  if (table.size() != tile_.draws.agents * per_agent) {
    throw std::invalid_argument(
        "GradientQuery::lookup: the table needs one number, or one vector, for each agent");
  }
  const Vector out = tile_.temporary();
  const std::size_t repeats = per_agent == 1 ? shape.stride : shape.lanes;
  for (std::size_t agent = 0; agent < tile_.agents.count; ++agent) {
    const double* entries = table.data() + (tile_.agents.first + agent) * per_agent;
    double* row = out.target().data + agent * shape.stride;
    for (std::size_t j = 0; j < per_agent; ++j) std::fill_n(row + j * repeats, repeats, entries[j]);
  }
  return out;
}

void GradientQuery::for_each(const std::function<void(std::size_t, std::span<const double>,
                                                      std::span<double>, Random&)>& gradient_of) {
  const Scratch::Frame frame(tile_.scratch);
  const std::size_t p = tile_.shape.dimension;
  auto* point = tile_.scratch.take<double>(p);
  auto* result = tile_.scratch.take<double>(p);
  const PhiloxKey key = derive_key(tile_.draws.seed, purpose::problem_stream);
  tile_.for_each_acting([&](std::size_t agent, std::size_t lane) {
    tile_.read_lane(x, agent, lane, point);
    std::fill_n(result, p, 0.0);
    Random random = tile_.random(key, agent, lane);
    gradient_of(tile_.agents.first + agent, {point, p}, {result, p}, random);
    tile_.write_lane(result, agent, lane, gradient);
  });
}

}  // namespace edas
