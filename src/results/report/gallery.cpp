#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "results/report/figures.hpp"

namespace edas::report {
namespace {

/// Laying out a graph is the slowest thing that a report does.
constexpr std::size_t most_graphs = 24;

/// Draws figures until one does not fit, and from then on only counts them.
class Budget {
 public:
  Budget(std::size_t bytes, Gallery& gallery) : left_(bytes), gallery_(gallery) {}

  void draw(const PlannedFigure& plan, std::vector<Figure>& shelf) {
    if (!spent_) {
      Figure figure = plan();
      constexpr std::size_t markup = 300;
      const std::size_t cost = 2 * figure.svg.size() + figure.readout.size() +
                               escape(figure.title + figure.caption).size() + markup;
      spent_ = cost > left_;
      if (!spent_) {
        left_ -= cost;
        shelf.push_back(std::move(figure));
      }
    }
    if (spent_) ++gallery_.left_out;
  }

  bool spent() const { return spent_; }
  std::size_t left() const { return left_; }

 private:
  std::size_t left_;
  Gallery& gallery_;
  bool spent_ = false;
};

/// The more curves a report has, the coarser each one is.
double column_for(const RunResults& results) {
  std::size_t curves = 0;
  for (const Case& run : results.cases) curves += run.outcomes.size();
  return std::clamp(static_cast<double>(curves) / 50, 1.0, 20.0);
}

std::vector<std::size_t> find_graph_owners(const RunResults& results) {
  const auto drawing = [&](std::size_t index) {
    const GraphSummary& graph = results.cases[index].graph;
    return std::pair(std::tie(graph.listed_nodes, graph.directed, graph.changes, graph.edge_list,
                              graph.node_names),
                     results.cases[index].holding_up());
  };
  std::map<decltype(drawing(0)), std::size_t> firsts;
  std::vector<std::size_t> owners;
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    owners.push_back(firsts.emplace(drawing(index), index).first->second);
  }
  return owners;
}

/// Moves the shelf's last figure behind the one that it is the twin of.
void join_twins(std::vector<Figure>& shelf) {
  const auto first = std::ranges::find(shelf, shelf.back().twin, &Figure::name);
  first->twin = shelf.back().name;
  std::rotate(first + 1, shelf.end() - 1, shelf.end());
}

/// Takes from two lists in turn, so that a long one cannot crowd out the other.
std::vector<PlannedFigure> overview_plans(const RunResults& results, const Looks& looks) {
  const std::array lists{plan_sweep_figures(results, looks), plan_scaling_figures(results, looks)};
  constexpr std::size_t turn = 4;
  std::vector<PlannedFigure> plans;
  for (std::size_t first = 0; first < std::max(lists[0].size(), lists[1].size()); first += turn) {
    for (const std::vector<PlannedFigure>& list : lists) {
      for (std::size_t at = first; at < std::min(first + turn, list.size()); ++at) {
        plans.push_back(list[at]);
      }
    }
  }
  return plans;
}

}  // namespace

Gallery empty_gallery(const RunResults& results) {
  return {.cases = std::vector<std::vector<Figure>>(results.cases.size()),
          .graph_owners = find_graph_owners(results)};
}

Gallery draw_gallery(const RunResults& results, const Looks& looks, std::size_t budget) {
  const std::size_t count = results.cases.size();
  Gallery gallery = empty_gallery(results);
  const std::size_t sweep_share = budget / 3;
  Budget for_sweep(sweep_share, gallery);
  for (const PlannedFigure& plan : overview_plans(results, looks)) {
    for_sweep.draw(plan, gallery.sweep);
  }

  Budget for_cases(budget - sweep_share + for_sweep.left(), gallery);
  const double column = column_for(results);
  const auto prefix = [count](std::size_t index) {
    return count == 1 ? "" : fmt::format("case-{}-", index);
  };
  const auto add_curves = [&](std::size_t index, CurvePlot plot) {
    for_cases.draw(
        [&] { return draw_curves(results.cases[index], plot, looks, prefix(index), column); },
        gallery.cases[index]);
  };
  std::vector<std::vector<CurvePlot>> plots;
  for (std::size_t index = 0; index < count; ++index) {
    if (!plots.emplace_back(plan_curves(results, results.cases[index])).empty())
      add_curves(index, plots[index].front());
  }
  std::size_t graphs = 0;
  for (std::size_t index = 0; index < count; ++index) {
    for (std::size_t plot = 1; plot < plots[index].size(); ++plot)
      add_curves(index, plots[index][plot]);
    for (std::size_t number = 0; const std::string& key : tuned_keys(results.cases[index])) {
      const std::string name = fmt::format("{}tuning-{}", prefix(index), number++);
      for_cases.draw([&] { return draw_tuning(results.cases[index], key, looks, name); },
                     gallery.cases[index]);
    }
    const GraphSummary& graph = results.cases[index].graph;
    if (graph.listed_nodes == 0 || gallery.graph_owners[index] != index) continue;
    if (++graphs > most_graphs) {
      ++gallery.left_out;
    } else {
      for_cases.draw(
          [&] { return draw_graph(graph, prefix(index), results.cases[index].holding_up()); },
          gallery.cases[index]);
    }
  }
  for (std::size_t index = 0; index < count; ++index) {
    const Case& run = results.cases[index];
    for (std::size_t timing = 0; timing < run.activities.size(); ++timing) {
      const std::string name =
          prefix(index) + (timing == 0 ? "timeline" : fmt::format("timeline-{}", timing));
      for_cases.draw([&] { return draw_timeline(run, run.activities[timing], name); },
                     gallery.cases[index]);
    }
  }
  const std::size_t left_out = gallery.left_out;  // a twin shows nothing new, so none is missed
  for (const Metric* metric : drawn_metrics(results)) {
    for (std::size_t index = 0; index < count; ++index) {
      const auto is_in_time = [&](CurvePlot plot) {
        return plot.height == metric && plot.across == nullptr;
      };
      if (std::ranges::none_of(plots[index], is_in_time)) continue;
      std::vector<Figure>& shelf = gallery.cases[index];
      for_cases.draw(
          [&] {
            return draw_twin_curves(results.cases[index], {metric}, looks, prefix(index), column);
          },
          shelf);
      if (!for_cases.spent()) join_twins(shelf);
    }
  }
  gallery.left_out = left_out;
  return gallery;
}

}  // namespace edas::report
