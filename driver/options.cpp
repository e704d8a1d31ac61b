#include "driver/options.h"

#include "driver/failure.h"
#include "driver/flags.h"
#include "driver/tools.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <string_view>

namespace lox::driver {
namespace {

// `source` may be "-", for which /dev/stdin will not do: that needs /proc.
bool isSameFile(const std::string& source, const std::string& output) {
  struct stat read{};
  struct stat written{};
  return (source == "-" ? fstat(STDIN_FILENO, &read) : stat(source.c_str(), &read)) == 0 &&
         stat(output.c_str(), &written) == 0 && S_ISREG(written.st_mode) &&
         read.st_dev == written.st_dev && read.st_ino == written.st_ino;
}

constexpr std::string_view kExecutable = "executable";
constexpr std::string_view kObject = "object";

bool startsWith(Words words, std::string_view word) { return !words.empty() && words[0] == word; }

void settleInput(Options& options, const std::vector<std::string>& operands) {
  auto next = operands.begin();
  if (!options.code && next != operands.end()) options.file = *next++;
  if (next != operands.end() && *next == "--") ++next;
  options.arguments.assign(next, operands.end());
  if (options.repl && (options.file || options.code)) misuse("--repl takes no program");
}

void settleOutput(Options& options) {
  std::string& format = options.format;
  std::optional<std::string>& output = options.output;
  if (options.objectOnly || output) {
    if (!format.empty() && format != kObject && format != kExecutable) {
      misuse(fmt::format("--emit={} prints to standard output, and takes no -o or -c", format));
    }
    if (format.empty() || options.objectOnly) format = options.objectOnly ? kObject : kExecutable;
  }
  if (options.check && !format.empty()) misuse("--check takes no --emit, -o or -c");
  if ((options.check || !format.empty()) && !options.arguments.empty()) {
    misuse(fmt::format("unexpected '{}' after the program, which will not run",
                       options.arguments.front()));
  }
  if (format != kObject && format != kExecutable) return;

  if (options.repl) misuse("--repl takes no -o or -c");
  const std::filesystem::path source = options.file.value_or("-");
  if (!output && format == kObject && source != "-") output = source.stem().string() + ".o";
  if (output.value_or("").empty()) misuse("name the file to write with -o");
  if (isSameFile(source, *output)) {
    misuse(fmt::format("the output '{}' would overwrite the source", *output));
  }
  options.backendOptions["output"] = *output;
}

void settleBackend(Options& options) {
  const bool tunesJit = std::ranges::any_of(
      options.backendOptions, [](const auto& option) { return option.first.starts_with("jit-"); });
  if (options.backend.empty()) options.backend = tunesJit ? "jit" : kAutomatic;
  if (options.backend == "jit" && options.backendOptions.contains("trace")) {
    misuse("--trace needs --backend=vm");
  }
}

} // namespace

Options parseCommandLine(Words words) {
  Options options;
  Words rest = takeFlags(words, options);
  if (options.tool != nullptr) return options;
  if (startsWith(rest, "--")) rest = rest.subspan(1);

  std::vector<std::string> operands;
  // `loxc FILE -o PATH` runs nothing, so there the words after the file are not the script's.
  const Words afterFile = rest.subspan(rest.empty() ? 0 : 1);
  if (startsWith(afterFile, "-o") || startsWith(afterFile, "-c")) {
    operands.emplace_back(rest.front());
    rest = takeFlags(afterFile, options);
    if (options.tool != nullptr) misuse(fmt::format("{} goes before any file", options.tool->flag));
  }
  operands.insert(operands.end(), rest.begin(), rest.end());
  if (!options.reply.empty()) return options;

  settleInput(options, operands);
  settleOutput(options);
  settleBackend(options);
  return options;
}

} // namespace lox::driver
