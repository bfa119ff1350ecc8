#include "results/report/report.hpp"

#include "results/report/page.hpp"

namespace edas {
namespace {

/// For the page and the figures together, with a margin under 5 MB.
constexpr std::size_t most_bytes = 4'700'000;
constexpr std::size_t least_figure_bytes = 1'500'000;

}  // namespace

std::vector<ReportFile> draw_report(const RunResults& results) {
  using namespace report;
  const Looks looks(results);

  const std::size_t text_bytes = write_page(results, looks, empty_gallery(results)).size();
  Gallery gallery = draw_gallery(
      results, looks, most_bytes - std::min(text_bytes, most_bytes - least_figure_bytes));

  std::vector<ReportFile> files{{"report.html", write_page(results, looks, gallery)}};
  gallery.cases.push_back(std::move(gallery.sweep));
  for (std::vector<Figure>& figures : gallery.cases) {
    for (Figure& figure : figures) {
      files.push_back({"figures/" + figure.name + ".svg", std::move(figure.svg)});
    }
  }
  return files;
}

}  // namespace edas
