#include "faces/cli/arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <filesystem>

#include "base/support/shell.hpp"
#include "base/support/threads.hpp"
#include "edas/error.hpp"
#include "run/cluster/mpi_session.hpp"
#include "study/cases/identity.hpp"
#include "study/experiment/keys.hpp"
#include "study/experiment/suggestions.hpp"

namespace edas {
namespace {

constexpr double longest_checkpoint_seconds = 1e9;

constexpr const char* examples = R"(Examples:
  edas init > my.json
  edas run configs/quick_start.json
  edas run my.json -o results/large --set graph.nodes=40 --set trials=500
  edas check my.json
  mpirun -n 4 --bind-to none edas run my.json

edas COMMAND --help lists a command's options.
Exit status: 0 done, 2 bad input or usage, 1 other failure, 128 + signal when interrupted.)";

template <class Number>
std::optional<Number> number_of(const CLI::Option& option, Number least, Number most,
                                std::string_view cure) {
  if (option.empty()) return std::nullopt;
  const std::string& text = option.results().back();
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() ||
      !(number >= least && number <= most)) {
    throw InputError(fmt::format("{}: \"{}\" is not valid. {}", option.get_name(), text, cure));
  }
  return number;
}

void add_experiment(CLI::App& command, Arguments& arguments) {
  command.add_option("FILE", arguments.file, "The experiment, in JSON")->required()->type_name("");
  command
      .add_option("--set", arguments.settings,
                  "Change a dotted key to a JSON value or a bare word; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

/// For the first flag that `command` lacks: the flag or the key of the experiment that it stands
/// for.
std::string advice_on_flags(const CLI::App& command, const config::Words& words) {
  constexpr std::array<std::array<std::string_view, 2>, 3> other_flags{
      {{"--output", "out out_dir output_dir dir results"},
       {"--threads", "j jobs n_jobs cores cpus"},
       {"--resume", "continue"}}};
  const auto unknown = std::ranges::find_if(words, [&](const std::string& word) {
    const std::size_t name_at = word.find_first_not_of('-');
    return name_at > 0 && name_at < word.size() &&
           std::isalpha(static_cast<unsigned char>(word[name_at])) != 0 &&
           command.get_option_no_throw(
               word.substr(0, word.starts_with("--") ? word.find('=') : 2)) == nullptr;
  });
  if (unknown == words.end()) return "";
  const config::Words parts = config::split(unknown->substr(unknown->find_first_not_of('-')), '=');
  config::Words flags;
  for (const CLI::Option* option : command.get_options()) flags.push_back(option->get_name());
  for (const auto& [flag, others] : other_flags) {
    if (config::is_among(parts[0], others) && std::ranges::count(flags, flag) > 0) {
      return config::did_you_mean({std::string(flag)});
    }
  }
  const config::Words keys = parts[0].find('.') != std::string::npos
                                 ? config::Words{parts[0]}
                                 : config::keys_meant(parts[0], config::experiment_rule());
  if (keys.empty() || std::ranges::count(flags, "--set") == 0) {
    return config::did_you_mean(config::spelt_like(parts[0], flags));
  }
  const bool value_follows = unknown + 1 != words.end() && !unknown[1].starts_with("--");
  const std::string value = parts.size() > 1 ? parts[1] : value_follows ? unknown[1] : "VALUE";
  const std::string& key = *std::ranges::min_element(keys, {}, &std::string::size);
  return fmt::format(" To change the experiment, write --set {}.", shell_word(key + "=" + value));
}

[[noreturn]] void refuse(const CLI::App& app, const CLI::ParseError& error,
                         const config::Words& words) {
  if (!app.get_subcommands().empty()) {
    const CLI::App& command = *app.get_subcommands().front();
    throw InputError(fmt::format("{}.{} See edas {} --help.", error.what(),
                                 advice_on_flags(command, words), command.get_name()));
  }
  const std::vector<std::string> unknown = app.remaining();
  throw InputError(
      fmt::format("{}. The commands are run, check, report, init, list, show, fetch and schema, as "
                  "in: edas run FILE. See edas help.",
                  unknown.empty() ? "a command is needed"
                                  : fmt::format("\"{}\" is not a command", unknown.front())));
}

/// Of the whole program when `name` is empty.
std::string help_of(CLI::App& app, const std::string& name) {
  app.clear();
  if (name.empty()) return app.help();
  for (const CLI::App* command : app.get_subcommands({})) {
    if (command->get_name() == name) return command->help(app.get_name());
  }
  throw InputError(fmt::format("\"{}\" is not a command. edas help lists them.", name));
}

}  // namespace

Arguments parse_arguments(int argc, char** argv) {
  using Command = Arguments::Command;
  Arguments arguments;
  CLI::App app("edas simulates decentralised stochastic optimisation.", "edas");
  app.require_subcommand(1);
  app.set_version_flag("--version", fmt::format("edas {} ({} MPI)", version(),
                                                MpiSession::available() ? "with" : "without"));

  CLI::App* run =
      app.add_subcommand("run", "Run an experiment, write its result folder and print a summary");
  add_experiment(*run, arguments);
  const CLI::Option* output = run->add_option("-o,--output", arguments.folder,
                                              "The result folder (default: results/<file stem>)")
                                  ->type_name("DIR");
  const CLI::Option* threads =
      run->add_option("--threads", "Threads to use (default: all cores); results are the same")
          ->type_name("N");
  run->add_flag("--resume", arguments.resume, "Go on with an interrupted run");
  run->add_flag("--force", arguments.force, "Replace the results that the folder holds");
  run->add_flag("--quiet", arguments.quiet, "Show no progress");
  run->add_flag("--no-mpi", arguments.no_mpi, "Run alone, even inside an MPI launch");
  const CLI::Option* checkpoints =
      run->add_option("--checkpoint-seconds", "Time between saves of unfinished work (default: 20)")
          ->type_name("S");

  CLI::App* check =
      app.add_subcommand("check", "Validate and describe an experiment without running it");
  add_experiment(*check, arguments);
  check->add_flag("--json", arguments.json, "Print summary.json less the results");

  CLI::App* report = app.add_subcommand("report", "Draw the report again from a result folder");
  report->add_option("DIR", arguments.folder, "The result folder")->required()->type_name("");

  CLI::App* init = app.add_subcommand("init", "Print a commented experiment to start from");
  init->add_option("NAME", arguments.name, "A shipped experiment (default: quick_start)")
      ->type_name("");

  const CLI::App* list = app.add_subcommand(
      "list", "List the algorithms, problems, graphs, stepsizes, metrics and shipped experiments");

  CLI::App* show = app.add_subcommand("show", "Describe one of those, with its options");
  show->add_option("NAME", arguments.name, "A name from edas list")->required()->type_name("");
  show->add_flag("--json", arguments.json, "Print it as JSON, with its defaults, ready to edit");

  CLI::App* fetch =
      app.add_subcommand("fetch", "Download MNIST and the other data of the shipped experiments");
  const CLI::Option* data_folder =
      fetch->add_option("DIR", arguments.folder, "The folder to put them in (default: data)")
          ->type_name("");
  fetch->add_option("--from", arguments.from, "A mirror's address, or a folder that has the files")
      ->type_name("SOURCE");

  app.add_subcommand("schema", "Print the JSON Schema of the experiment file");

  CLI::App* help = app.add_subcommand("help", "Print this text, or the options of a command");
  help->add_option("COMMAND", arguments.name, "The command")->type_name("");
  app.footer(examples);

  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& request) {
    return {.text = std::string(request.what()) + '\n'};
  } catch (const CLI::CallForHelp&) {
    return {.text = app.help()};
  } catch (const CLI::ParseError& error) {
    refuse(app, error, {argv + 1, argv + argc});
  }

  if (help->parsed()) return {.text = help_of(app, arguments.name)};
  arguments.command = run->parsed()      ? Command::run
                      : check->parsed()  ? Command::check
                      : report->parsed() ? Command::report
                      : init->parsed()   ? Command::init
                      : list->parsed()   ? Command::list
                      : show->parsed()   ? Command::show
                      : fetch->parsed()  ? Command::fetch
                                         : Command::schema;
  arguments.threads = number_of<std::size_t>(
      *threads, 1, most_threads, fmt::format("Give a whole number from 1 to {}.", most_threads));
  arguments.checkpoint_seconds = number_of<double>(*checkpoints, 0, longest_checkpoint_seconds,
                                                   "Give a number of seconds, such as 60.");
  if (run->parsed() && output->empty()) {
    arguments.folder = "results" / std::filesystem::path(arguments.file).stem();
  }
  if (fetch->parsed() && data_folder->empty()) arguments.folder = "data";
  if ((run->parsed() || report->parsed() || fetch->parsed()) && arguments.folder.empty()) {
    throw InputError("the folder's name is empty. Give one, such as results/first.");
  }
  return arguments;
}

}  // namespace edas
