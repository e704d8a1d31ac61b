// The command line, parsed and checked. docs/command-line.md describes each flag.
#pragma once

#include "frontend/chapter.h"
#include "frontend/dialect.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lox::driver {

enum class DiagnosticStyle : std::uint8_t { Classic, Rich, Json };

inline constexpr std::string_view kAutomatic = "auto"; // As a backend: the driver chooses.

using Words = std::span<const char* const>;

// The two formats that are not text, and so need a file.
inline constexpr std::string_view kExecutable = "executable";
inline constexpr std::string_view kObject = "object";

struct Tool;

struct Options {
  std::string reply;          // The answer to --help or --version. If there is one, nothing is run.
  const Tool* tool = nullptr; // If there is one, it gets all the other words, as `arguments`.

  std::optional<std::string> file;    // "-" is standard input.
  std::vector<std::string> code;      // That of each -e.
  std::vector<std::string> moreFiles; // For --check.
  std::vector<std::string> arguments; // For the script.
  bool argumentsAreMarked = false;    // Whether a `--` came before them.

  Dialect dialect = Dialect::Lox;
  std::optional<Chapter> chapter;
  std::string backend;
  std::string format;                // Empty to run the program.
  std::optional<std::string> output; // A file to write, instead of standard output.
  std::map<std::string, std::string, std::less<>> backendOptions;
  std::vector<std::string> plugins;
  std::optional<DiagnosticStyle> diagnostics;
  std::optional<std::size_t> maxHeap;

  bool check = false;
  bool objectOnly = false;
  bool repl = false;
  bool listBackends = false;
  bool gcStress = false;
  bool verify = false;
  bool stats = false;

  // Whether later sources share the globals of the first.
  [[nodiscard]] bool continuesProgram() const { return repl || code.size() > 1; }
  [[nodiscard]] bool checksManyFiles() const { return !moreFiles.empty(); }
  [[nodiscard]] bool makesBinary() const { return format == kExecutable || format == kObject; }
};

// `words` excludes the program's name. Throws a Failure if they make no sense.
Options parseCommandLine(Words words);

} // namespace lox::driver
