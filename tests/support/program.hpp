#pragma once

#include <doctest/doctest.h>

#include <map>
#include <string>

#include "support/files.hpp"

namespace edas::test {

struct Outcome {
  int status = 0;  ///< as a shell reports it: 128 + the signal for a process that was killed
  doctest::String out{};
  doctest::String err{};

  std::size_t errors_reported() const;
};

/// A working folder with a small faulty experiment in `e.json`, in which to run the real program.
class Workshop : public TempFolder {
 public:
  Workshop();

  /// Runs a shell line, in which $edas is the program.
  Outcome shell(const std::string& line) const;
  Outcome edas(const std::string& arguments) const { return shell("\"$edas\" " + arguments); }
  /// The same, bound by files' permissions even when the tests run as root.
  Outcome unprivileged(const std::string& arguments) const;
  /// Saves after every round, and raises `signal` at the given step of the run.
  Outcome interrupted(int signal, std::uint64_t step, const std::string& arguments) const;

  std::string read(const std::string& name) const { return read_bytes(path() / name); }
  bool has(const std::string& name) const { return std::filesystem::exists(path() / name); }
  /// The content of every file in a folder, by name.
  std::map<std::string, std::string> files(const std::string& folder) const;
  /// The curves of an uninterrupted run of `e.json` on one thread.
  std::string expected_curves(const std::string& settings = "") const;
};

}  // namespace edas::test
