#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <future>

#include "base/support/interruption.hpp"
#include "base/support/memory.hpp"
#include "base/support/shell.hpp"
#include "base/support/terminal.hpp"
#include "base/support/threads.hpp"
#include "edas/run.hpp"
#include "faces/cli/arguments.hpp"
#include "faces/cli/console.hpp"
#include "faces/cli/fetch.hpp"
#include "faces/cli/reference.hpp"
#include "results/analysis/analysis.hpp"
#include "results/stored/summary.hpp"
#include "results/terminal/tables.hpp"
#include "run/cluster/follower.hpp"
#include "run/cluster/launch.hpp"
#include "run/cluster/leader.hpp"
#include "run/driver/finished_folder.hpp"
#include "run/driver/result_folder.hpp"
#include "run/driver/run_study.hpp"

namespace edas {
namespace {

constexpr int failure_status = 1;
constexpr int bad_input_status = 2;
constexpr int signal_status = 128;

/// JSON is printed as it is: it has its own escapes for control characters.
void print_json(const std::string& json) { std::fwrite(json.data(), 1, json.size(), stdout); }

/// Until a forced run has begun, the folder holds the earlier one, which --resume would go on with.
std::string how_to_go_on(const std::vector<std::string>& words, bool still_to_force) {
  std::string command;
  bool piped = false;
  for (const std::string& word : words) {
    if (word != "--force" && word != "--resume") command += shell_word(word) + ' ';
    piped = piped || word.find("/dev/fd/") != word.npos || word.find("/dev/stdin") != word.npos;
  }
  return fmt::format("\nInterrupted. Any work done is saved. To go on{}:\n  {}{}\n",
                     piped ? ", with the same input in the pipe" : "", printable(command),
                     still_to_force ? "--force" : "--resume");
}

/// A reader that has gone, as head does, wanted no more.
bool flush_output() {
  const bool written = (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) || errno == EPIPE;
  std::clearerr(stdout);
  return written;
}

void print_outcome(const RunOutcome& outcome, const std::filesystem::path& folder) {
  const std::string report = printable((folder / report_name).string());
  if (!outcome.results) {
    print_lines(stdout, fmt::format("This run has already finished. See {}\n", report));
    return;
  }
  print_lines(stdout,
              fmt::format("{}\nDone in {}. See {}\n", results_table(*outcome.results),
                          format_duration(outcome.results->effort.value().seconds), report));
}

/// Runs `action`, and turns what it throws into a message and an exit status.
int status_of(Console& console, const std::function<int()>& action) {
  try {
    const int status = action();
    if (status != 0 || flush_output()) return status;
    console.say("error: cannot write to standard output.");
  } catch (const InputError& error) {
    console.say(fmt::format("error: {}", error.what()));
    return bad_input_status;
  } catch (const std::bad_alloc&) {
    console.say("error: out of memory. Use fewer --threads, or a smaller experiment.");
  } catch (const std::exception& error) {
    console.say(fmt::format("error: {}", error.what()));
  }
  return failure_status;
}

/// Whether to start MPI.
bool joins_cluster(const Launch& launch, Console& console) {
  if (!launch.launched || MpiSession::available()) return launch.processes > 1;
  const std::string fact = "this edas was built without MPI, but an MPI launcher started it.";
  if (launch.processes > 1) {
    throw InputError(fact +
                     " Add --no-mpi to run alone, or install libopenmpi-dev and build again.");
  }
  console.warn(fact);
  return false;
}

/// Starting MPI waits for every process of the launch, and some may never come.
void join_cluster(std::optional<MpiSession>& mpi, const Launch& launch, Console& console) {
  constexpr std::chrono::seconds patience{3};
  std::promise<void> joined;
  const std::jthread watch([&, wait = joined.get_future()] {
    if (wait.wait_for(patience) == std::future_status::ready) return;
    console.say(
        fmt::format("Process {} is waiting for the others of its MPI launch to start edas. "
                    "If it is meant to run alone, add --no-mpi.",
                    launch.rank));
  });
  mpi.emplace();
  joined.set_value();
}

int run(const Arguments& arguments, const std::vector<std::string>& words, Console& console) {
  const Launch launch = arguments.no_mpi ? Launch() : detect_launch();
  const auto farewell = [&](bool still_to_force) {
    return launch.rank == 0 ? how_to_go_on(words, still_to_force) : "";
  };
  SignalHandlers handlers(farewell(arguments.force));
  std::optional<MpiSession> mpi;
  if (joins_cluster(launch, console)) {
    // A launch can start MPI only once, and a second try aborts before edas could say why.
    if (launch.rank == 0 && !arguments.quiet) {
      console.say(
          "Joining the MPI launch. If edas runs more than once in it, or alone, add --no-mpi.");
    }
    join_cluster(mpi, launch, console);
  }

  const ThreadChoice choice = choose_threads(launch, count_cores(), arguments.threads);
  const ThreadChoice allowed = threads_within_limits(choice.threads);
  RunRequest request{.folder = arguments.folder,
                     .resume = arguments.resume,
                     .force = arguments.force,
                     .resources = {.threads = allowed.threads,
                                   .processes_on_machine = launch.processes_on_machine},
                     .warn = [&](const std::string& text) { console.warn(text); },
                     .on_begun = [&] { handlers.set_farewell(farewell(false)); }};
  if (arguments.checkpoint_seconds) {
    request.resources.checkpoint_seconds = *arguments.checkpoint_seconds;
  }
  const auto load = [&] { return load_experiment(arguments.file, arguments.settings); };
  if (mpi && mpi->rank() > 0) {
    follow_leader(*mpi, load, request);
    return 0;  // rank 0 gives the status of the whole run
  }
  if (mpi && mpi->size() == 1 && launch.rank > 0) {
    throw InputError(
        "the launcher is not of the MPI that edas was built with. Use its mpirun, or add --no-mpi "
        "to run alone.");
  }

  std::optional<Leader> leader;
  if (mpi) request.remote = &leader.emplace(*mpi);
  for (const std::string& warning : {choice.warning, allowed.warning}) {
    if (!warning.empty()) console.warn(warning);
  }
  if (!arguments.quiet) request.on_progress = [&](const Progress& now) { console.show(now); };
  // The message goes out before MPI ends, since a launcher may cut off what comes later.
  return status_of(console, [&] {
    try {
      const RunOutcome outcome = run_study(load(), request);
      console.end_progress();
      print_outcome(outcome, request.folder);
      return 0;
    } catch (const Interrupted&) {
      console.end_progress();
      print_lines(stderr, handlers.farewell());
      return signal_status + stop_signal();
    }
  });
}

void check(const Arguments& arguments, Console& console) {
  const std::size_t threads = threads_within_limits(available_cores()).threads;
  const double at_start = peak_memory();
  const Study study =
      prepare_on_threads(load_experiment(arguments.file, arguments.settings), {.threads = threads});
  if (arguments.json) {
    print_json(write_summary(outline_results(study, identify(study))));
  } else {
    print_lines(stdout, describe_study(study, threads, peak_memory() - at_start));
  }
  std::fflush(stdout);
  report_warnings(study, [&](const std::string& text) { console.warn(text); });
}

void run_short_command(const Arguments& arguments, Console& console) {
  using Command = Arguments::Command;
  switch (arguments.command) {
    case Command::check:
      return check(arguments, console);
    case Command::report: {
      const std::filesystem::path folder = arguments.folder;
      redraw_report(folder, [&](const std::string& text) { console.warn(text); });
      return print_lines(stdout,
                         fmt::format("See {}\n", printable((folder / report_name).string())));
    }
    case Command::fetch:
      fetch_public_files(arguments.folder, arguments.from);
    case Command::schema:
      return print_json(experiment_schema());
    case Command::list:
      return print_lines(stdout, list_entries());
    case Command::show:
      return print_lines(stdout, show_entry(arguments.name, arguments.json));
    case Command::init:
      return print_json(starter_experiment(arguments.name));
    default:
      return print_lines(stdout, arguments.text);
  }
}

/// Every process of a launch meets the same mistake in `edas run`, and one reports it for all.
int refuse_usage(const InputError& mistake, const std::vector<std::string>& words,
                 Console& console) {
  const bool may_join = MpiSession::available() && words.size() > 1 && words[1] == "run" &&
                        std::ranges::count(words, "--no-mpi") == 0;
  const Launch launch = may_join ? detect_launch() : Launch();
  const auto report = [&] { console.say(fmt::format("error: {}", mistake.what())); };
  if (launch.rank == 0) report();
  std::optional<MpiSession> mpi;
  if (launch.processes > 1) join_cluster(mpi, launch, console);
  if (launch.rank > 0 && (!mpi || mpi->size() == 1)) report();
  return bad_input_status;
}

}  // namespace

int command_line(int argc, char** argv) {
  Console console;
  const std::vector<std::string> words(argv, argv + argc);
  return status_of(console, [&] {
    Arguments arguments;
    try {
      arguments = parse_arguments(argc, argv);
    } catch (const InputError& mistake) {
      return refuse_usage(mistake, words, console);
    }
    if (arguments.command == Arguments::Command::run) return run(arguments, words, console);
    run_short_command(arguments, console);
    return 0;
  });
}

}  // namespace edas
