// A problem whose gradients come from the host program, for many agents and trials in each call.
#include <algorithm>
#include <numeric>

#include "base/kernels/tile.hpp"
#include "base/model/attachments.hpp"
#include "base/schema/declare.hpp"
#include "edas/error.hpp"
#include "files/text/input_log.hpp"
#include "parts/problems/catalogue.hpp"

namespace edas {
namespace {

/// SplitMix64's finaliser (Steele, Lea and Flood, 2014).
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

std::array<std::uint64_t, 4> seed_from(Random random) {
  std::array<std::uint64_t, 4> seed{};
  for (std::uint64_t& word : seed) {
    word = std::uint64_t{random.bits()} << 32;
    word |= random.bits();
  }
  return seed;
}

/// The acting lanes of a tile that belong to a trial, as the rows of a matrix.
class Rows {
 public:
  explicit Rows(const Tile& tile)
      : tile_(tile),
        agents_(tile.scratch.take<std::int64_t>(tile.agents.count * tile.shape.lanes)),
        lanes_(tile.scratch.take<std::uint32_t>(tile.agents.count * tile.shape.lanes)) {
    const LaneMask trials = tile.shape.all_lanes() & ((LaneMask{1} << tile.draws.trials) - 1);
    std::size_t count = 0;
    for (std::size_t agent = 0; agent < tile.agents.count; ++agent) {
      const auto index = static_cast<std::int64_t>(tile.agents.first + agent);
      const LaneMask acting = tile.acting_lanes(agent) & trials;
      if (acting == (LaneMask{1} << wide_lanes) - 1) {  // the usual case, in a few instructions
        std::fill_n(agents_ + count, wide_lanes, index);
        std::iota(lanes_ + count, lanes_ + count + wide_lanes, 0);
        count += wide_lanes;
        continue;
      }
      for (LaneMask rest = acting; rest != 0; rest &= rest - 1) {
        agents_[count] = index;
        lanes_[count++] = static_cast<std::uint32_t>(std::countr_zero(rest));
      }
    }
    count_ = count;
    const Shape& shape = tile.shape;
    is_tile_itself_ = (shape.lanes == 1 || shape.dimension == 1) &&
                      count * shape.dimension == tile.agents.count * shape.stride;
  }

  std::size_t count() const { return count_; }
  const std::int64_t* agents() const { return agents_; }

  /// The matrix of a vector, which may be that vector's own numbers.
  double* read(const Vector& vector) const {
    double* matrix = room_for(vector);
    for (std::size_t row = 0; row < count_ && !is_tile_itself_; ++row)
      tile_.read_lane(vector, place(row), lanes_[row], matrix + row * tile_.shape.dimension);
    return matrix;
  }
  double* room_for(const Vector& vector) const {
    return is_tile_itself_ ? vector.target().data : tile_.temporary().target().data;
  }
  void write(const double* matrix, Vector vector) const {
    if (is_tile_itself_) return;
    vector = 0.0;
    for (std::size_t row = 0; row < count_; ++row)
      tile_.write_lane(matrix + row * tile_.shape.dimension, place(row), lanes_[row], vector);
  }

  void note_non_finite(const double* x, const double* result) const {
    const std::size_t p = tile_.shape.dimension;
    const double* end = result + count_ * p;
    const double* found = std::find_if_not(result, end, [](double v) { return std::isfinite(v); });
    if (found == end || tile_.draws.non_finite == nullptr) return;
    const auto row = static_cast<std::size_t>(found - result) / p;
    tile_.draws.non_finite->note({static_cast<double>(tile_.iteration_of(place(row), lanes_[row])),
                                  static_cast<double>(agents_[row]), length_of({x + row * p, p}),
                                  *found});
  }

  /// For a call with these rows. It differs as soon as one row's agent, trial or sample does.
  std::array<std::uint64_t, 4> seed(std::size_t first, std::size_t end) const {
    const bool in_step = tile_.acting == nullptr && tile_.lane_iterations == nullptr;
    std::uint64_t company = 0;
    for (std::size_t row = first + 1; row < end && !in_step; ++row) {
      company += scrambled((place(row) * wide_lanes + lanes_[row]) << 32 |
                           tile_.iteration_of(place(row), lanes_[row]));
    }
    const PhiloxKey key = derive_key(tile_.draws.seed + company, purpose::problem_stream);
    return seed_from(tile_.random(key, place(first), lanes_[first]));
  }

 private:
  std::size_t place(std::size_t row) const { return agents_[row] - tile_.agents.first; }

  const Tile& tile_;
  std::int64_t* agents_;
  std::uint32_t* lanes_;
  std::size_t count_ = 0;
  bool is_tile_itself_ = false;
};

class HostProblem : public Problem {
 public:
  explicit HostProblem(std::shared_ptr<const AttachedProblem> host) : host_(std::move(host)) {}

  ProblemFacts facts() const override {
    return {.optimum = host_->optimum, .dimension = host_->dimension, .loss = host_->loss};
  }

  void gradient(GradientQuery& query) const override {
    const Tile& tile = query.tile();
    const Scratch::Frame frame(tile.scratch);
    const Rows rows(tile);
    const double* x = rows.read(query.x);
    const double* normals = rows.read(query.normal());
    double* result = rows.room_for(query.gradient);
    // One generator serves a whole call, so a row meets the same numbers again only in the same
    // company. Where that cannot be promised, it goes alone.
    const std::size_t step = tile.draws.regroups_samples ? 1 : rows.count();
    const std::size_t p = tile.shape.dimension;
    for (std::size_t first = 0; first < rows.count(); first += step) {
      host_->gradient({.x = {x + first * p, step * p},
                       .agents = {rows.agents() + first, step},
                       .normals = {normals + first * p, step * p},
                       .seed = rows.seed(first, first + step),
                       .gradient = {result + first * p, step * p}});
    }
    rows.note_non_finite(x, result);
    rows.write(result, query.gradient);
  }

 private:
  std::shared_ptr<const AttachedProblem> host_;
};

/// What the problem gives near the start. It stands for the function when a run is resumed, in
/// single precision so that another machine's rounding seldom shows.
std::string behaviour_of(const AttachedProblem& host, const CaseSpec& spec, std::size_t agents) {
  constexpr double reach = 0.01;
  const std::size_t p = host.dimension;
  std::vector<std::int64_t> rows(std::clamp<std::size_t>(most_call_numbers / p, 1, agents));
  // The last agents, since a table that is too short for the graph fails on them.
  std::iota(rows.begin(), rows.end(), agents - rows.size());
  Random random(spec.seed, purpose::problem_stream);
  std::vector<double> x(rows.size() * p);
  std::vector<double> normals(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = spec.initial[i % p % spec.initial.size()] + reach * random.uniform();
    normals[i] = random.normal();
  }

  std::vector<double> numbers(x.size());
  host.gradient({x, rows, normals, seed_from(random), numbers});
  if (host.loss) numbers.push_back(host.loss({x.data(), p}));
  numbers.insert(numbers.end(), host.optimum.begin(), host.optimum.end());
  const std::vector<float> rounded(numbers.begin(), numbers.end());
  return {reinterpret_cast<const char*>(rounded.data()), rounded.size() * sizeof(float)};
}

BuiltProblem build_attached(const CaseSpec& spec, const Graph& graph, DataStore& /*data*/) {
  const std::string& name = spec.problem.options.choice("name");
  const std::shared_ptr<const AttachedProblem>& host = spec.problem.attached;
  if (!host) {
    throw InputError(
        "problem: this is a function in Python, which no file holds. Run the experiment with "
        "edas.run, and give it the edas.Problem, as in set={\"problem\": problem}.");
  }
  if (host->dimension != spec.problem.dimension) {
    throw InputError("problem.dimension: the edas.Problem decides it. Give another problem.");
  }
  BuiltProblem built{.problem = std::make_shared<HostProblem>(host)};
  const std::string behaviour = behaviour_of(*host, spec, graph.agents());
  InputLog::note(name, behaviour);
  if (behaviour != behaviour_of(*host, spec, graph.agents())) {
    built.warnings.emplace_back(
        "The problem gave two results for the same x and rng, so this run cannot be repeated or "
        "resumed. Take every random number from rng, and keep no state between calls.");
  }
  return built;
}

}  // namespace

ProblemEntry builtin::python() {
  using namespace config::declare;
  return {.name = "python",
          .description = "Your own gradient in NumPy, PyTorch or JAX, given as an edas.Problem.",
          .keys = {required("name", word(), "What the results call it."),
                   required("dimension", whole(1, config::limits::count), "The length of x.")},
          .build = build_attached,
          .read =
              [](const config::Section& problem, const config::AgentCount&, ProblemSpec& spec) {
                spec.dimension = config::number_or(problem.value["dimension"], spec.dimension);
              },
          .states_dimension = true,
          .may_lack_optimum = true};
}

}  // namespace edas
