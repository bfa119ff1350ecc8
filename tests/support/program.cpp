#include "support/program.hpp"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>

namespace edas::test {

namespace fs = std::filesystem;

std::size_t Outcome::errors_reported() const {
  const std::string text = err.c_str();
  std::size_t count = 0;
  for (auto at = text.find("error: "); at != std::string::npos; at = text.find("error: ", at + 1)) {
    ++count;
  }
  return count;
}

Workshop::Workshop() {
  write("e.json", read_bytes(source_path("tests/run/checkpoint/format_1/experiment.json")));
}

Outcome Workshop::shell(const std::string& line) const {
  const std::string script = fmt::format("cd '{}' && edas='{}' && {{ {}\n}} >.out 2>.err",
                                         path().string(), EDAS_PROGRAM, line);
  const int status = std::system(script.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read(".out").c_str(),
          read(".err").c_str()};
}

Outcome Workshop::unprivileged(const std::string& arguments) const {
  // It is root's capabilities that override permissions, so the program runs without any.
  const char* without = geteuid() == 0 ? "setpriv --bounding-set=-all --inh-caps=-all " : "";
  return shell(fmt::format("{}\"$edas\" {}", without, arguments));
}

Outcome Workshop::interrupted(int signal, std::uint64_t step, const std::string& arguments) const {
  return shell(fmt::format("EDAS_TEST_SIGNAL={}@{} \"$edas\" run e.json --checkpoint-seconds 0 {}",
                           signal, step, arguments));
}

std::map<std::string, std::string> Workshop::files(const std::string& folder) const {
  std::map<std::string, std::string> contents;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path() / folder)) {
    if (!entry.is_regular_file()) continue;
    contents[entry.path().lexically_relative(path() / folder)] = read_bytes(entry.path());
  }
  return contents;
}

std::string Workshop::expected_curves(const std::string& settings) const {
  REQUIRE(edas("run e.json -o expected --force --threads 1 " + settings).status == 0);
  return read("expected/curves.csv");
}

}  // namespace edas::test
