// The extension module edas._core. edas/_core.pyi describes it, and the package wraps it.
#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <unistd.h>

#include <algorithm>

#include "base/schema/value.hpp"
#include "base/support/statistics.hpp"
#include "edas/run.hpp"
#include "faces/python/background_run.hpp"
#include "faces/python/python_problem.hpp"
#include "files/graphs/edge_layout.hpp"
#include "results/report/look.hpp"
#include "results/report/report.hpp"
#include "results/stored/curves.hpp"
#include "results/stored/summary.hpp"
#include "run/driver/finished_folder.hpp"
#include "study/cases/identity.hpp"

namespace edas::python {
namespace {

namespace nb = nanobind;
namespace fs = std::filesystem;
using namespace nb::literals;
using Clock = HostCalls::Clock;

std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
nb::bytes bytes_of(std::string_view text) { return nb::bytes(text.data(), text.size()); }

/// The library's messages name the command line's options, which are arguments here.
std::string in_python_terms(std::string_view message) {
  using Words = std::pair<std::string_view, std::string_view>;
  constexpr std::array arguments{Words{"--force", "force=True"}, Words{"--resume", "resume=True"},
                                 Words{"with -o", "as output"}, Words{", --set ", ", set "},
                                 Words{"and --set;", "and set;"}};
  std::string text = config::as_utf8(message);
  for (const auto& [option, argument] : arguments) {
    for (std::size_t at = 0; (at = text.find(option, at)) != text.npos;)
      text.replace(at, option.size(), argument);
  }
  constexpr std::string_view before_key = "--set ";
  constexpr std::string_view after_key = "=FILE";
  if (const std::size_t at = text.rfind(before_key), end = text.find(after_key, at);
      end != text.npos) {
    text.replace(end, after_key.size(), "\": path}").replace(at, before_key.size(), "set={\"");
  }
  return text;
}

/// An interpreter that exits ends its daemon threads by unwinding them, as soon as they ask for the
/// GIL. nanobind's frames would abort on that, so such a thread waits here for the process to end.
template <class Action>
void outlasting_exit(const Action& action) {
  try {
    action();
  } catch (const std::exception&) {
    throw;
  } catch (...) {
    while (true) pause();
  }
}

template <class Action>
void without_gil(const Action& action) {
  PyThreadState* state = PyEval_SaveThread();
  std::exception_ptr error;
  try {
    action();
  } catch (...) {
    error = std::current_exception();
  }
  outlasting_exit([&] { PyEval_RestoreThread(state); });
  if (error) std::rethrow_exception(error);
}

class Run {
 public:
  Run(fs::path file, const std::string& text, std::vector<std::string> settings,
      const nb::dict& files, const nb::dict& problems, bool only_check, fs::path folder,
      std::size_t threads, bool resume, bool force)
      : run_({.file = std::move(file),
              .text = text,
              .settings = std::move(settings),
              .attachments = attachments_of(files, problems, !text.empty()),
              .only_check = only_check,
              .folder = std::move(folder),
              .threads = threads,
              .resume = resume,
              .force = force},
             calls_) {}

  /// A call that raises stays first in line, so that serving can go on after Ctrl-C.
  bool serve(double seconds) {
    const Clock::time_point deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                          std::chrono::duration<double>(seconds));
    do {
      const HostCalls::Work* work = nullptr;
      bool ended = false;
      without_gil([&] {
        work = calls_->next(deadline);
        ended = work == nullptr && run_.has_ended_by(deadline);
      });
      if (work == nullptr) return ended;
      const Stopwatch watch;
      // One slow call, such as one that compiles, is soon forgotten.
      const auto note_time = [&] { call_seconds_ = std::max(call_seconds_ / 2, watch.seconds()); };
      try {
        outlasting_exit(*work);
      } catch (...) {
        note_time();
        throw;
      }
      note_time();
      calls_->finish();
    } while (Clock::now() < deadline);
    return false;
  }

  double call_seconds() const { return call_seconds_; }
  BackgroundRun& background() { return run_; }

 private:
  std::shared_ptr<const Attachments> attachments_of(const nb::dict& files, const nb::dict& problems,
                                                    bool generated) {
    auto attachments = std::make_shared<Attachments>();
    attachments->text_is_generated = generated;
    for (const auto [name, content] : files)
      attachments->files[nb::cast<std::string>(name)] = view_of(nb::cast<nb::bytes>(content));
    for (const auto [name, evaluator] : problems) {
      attachments->problems[nb::cast<std::string>(name)] = std::make_shared<const AttachedProblem>(
          problems_.emplace_back(nb::borrow(evaluator)).attach(calls_));
    }
    return attachments;
  }

  std::deque<PythonProblem> problems_;
  std::shared_ptr<HostCalls> calls_ = std::make_shared<HostCalls>();
  double call_seconds_ = 0;
  BackgroundRun run_;
};

nb::dict dict_of(const Files& files) {
  nb::dict dict;
  for (const auto& [name, content] : files) dict[name.c_str()] = bytes_of(content);
  return dict;
}

nb::dict looks_of(const nb::bytes& summary) {
  const RunResults results = read_summary(view_of(summary), summary_name);
  const report::Looks looks(results);
  nb::dict by_label;
  for (const Case& run : results.cases) {
    for (const Outcome& outcome : run.outcomes) {
      const report::Look& look = looks[outcome.label];
      by_label[nb::cast(outcome.label)] =
          nb::make_tuple(std::string(look.colour), std::string(look.dashes), look.width);
    }
  }
  return by_label;
}

std::string report_of(const nb::bytes& summary, const nb::bytes& curves) {
  const std::string_view summary_text = view_of(summary);
  const std::string_view curves_text = view_of(curves);
  std::string report;
  without_gil([&] {
    report = std::move(draw_report(read_results(summary_text, curves_text, {})).front().content);
  });
  return report;
}

/// The columns of the source, the target and Gephi's type, by the rule for a file's header.
nb::tuple edge_columns(const std::vector<std::string>& header, const std::string& place) {
  EdgeLayout layout;
  take_header(header, place, layout);
  return nb::make_tuple(layout.source, layout.target, layout.type);
}

int run_command_line(const std::vector<nb::bytes>& arguments) {
  std::vector<std::string> words;
  std::vector<char*> argv;
  words.reserve(arguments.size());
  argv.reserve(arguments.size() + 1);
  for (const nb::bytes& word : arguments) argv.push_back(words.emplace_back(view_of(word)).data());
  argv.push_back(nullptr);
  return command_line(static_cast<int>(words.size()), argv.data());
}

void translate(const std::exception_ptr& thrown, void* input_error) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    PyErr_SetString(static_cast<PyObject*>(input_error), in_python_terms(error.what()).c_str());
  } catch (const std::runtime_error& error) {
    PyErr_SetString(PyExc_RuntimeError, in_python_terms(error.what()).c_str());
  }
}

void define(nb::module_& core) {
  // A traceback that is kept until exit holds its run, which is no leak to tell a user of.
  nb::set_leak_warnings(false);
  nb::object input_error = nb::module_::import_("edas._errors").attr("InputError");
  nb::register_exception_translator(translate, input_error.release().ptr());

  nb::class_<Run>(core, "Run")
      .def(nb::init<fs::path, const std::string&, std::vector<std::string>, const nb::dict&,
                    const nb::dict&, bool, fs::path, std::size_t, bool, bool>(),
           "file"_a, "text"_a, "settings"_a, "files"_a, "problems"_a, "only_check"_a = false,
           "folder"_a = "", "threads"_a = 0, "resume"_a = false, "force"_a = false)
      .def("serve", &Run::serve, "seconds"_a)
      .def("call_seconds", &Run::call_seconds)
      .def("progress",
           [](Run& run) {
             const Progress progress = run.background().progress();
             return std::pair(progress.share, progress.is_tuning);
           })
      .def("take_warnings",
           [](Run& run) {
             std::vector<std::string> warnings = run.background().take_warnings();
             for (std::string& warning : warnings) warning = in_python_terms(warning);
             return warnings;
           })
      .def("stop", [](Run& run) { run.background().stop(); })
      .def("abandon", [](Run& run) { run.background().abandon(); })
      .def("saves_trials", [](Run& run) { return run.background().saves_trials(); })
      .def("take_files", [](Run& run) { return dict_of(run.background().take_files()); });
  core.def("version", [] { return std::string(version()); });
  core.def(
      "read_folder", [](const fs::path& folder) { return dict_of(read_result_files(folder)); },
      "folder"_a);
  core.def("edge_columns", edge_columns, "header"_a, "place"_a);
  core.def("student_factor", student_factor, "values"_a);
  core.def("looks", looks_of, "summary"_a);
  core.def("report", report_of, "summary"_a, "curves"_a);
  core.def("command_line", run_command_line, "arguments"_a);
}

}  // namespace
}  // namespace edas::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro declares it
NB_MODULE(_core, core) { edas::python::define(core); }
