// `loxc --format`: rewrites files in the one style, or says which it would.
#include "driver/input.h"
#include "driver/report/reporter.h"
#include "frontend/parser.h"
#include "runtime/descriptors.h"
#include "tools/common/flags.h"
#include "tools/common/tool.h"
#include "tools/format/encoding.h"
#include "tools/format/formatter.h"
#include "tools/format/replace.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace lox::tools::format {
namespace {

constexpr std::string_view kUsage =
    "Usage: loxc --format [FLAGS] FILE...\n"
    "Rewrites each FILE in one style. - copies standard input to standard output.";

// Returns the files. A flag may follow one: `FILE --check` must not rewrite it.
std::vector<std::string> readCommandLine(Words words, driver::Options& options) {
  using Text = const std::string&;
  using enum driver::DiagnosticStyle;
  const FlagTable flags(
      kUsage,
      {{"--check", "", "List the files that would change, and change none",
        [&](Text) { options.check = true; }},
       {"--std", "lox|clox", "The dialect (default: lox)",
        [&](Text name) { options.dialect = name == "clox" ? Dialect::Clox : Dialect::Lox; }},
       {"--diagnostics", "classic|rich|json", "How errors look (default: rich on a terminal)",
        [&](Text name) {
          options.diagnostics = name == "rich" ? Rich : name == "json" ? Json : Classic;
        }}});

  const auto dashes = std::ranges::find(words, std::string_view("--"));
  std::vector<std::string> files;
  for (Words rest = flags.take({words.begin(), dashes}); !rest.empty();
       rest = flags.take(rest.subspan(1)))
    files.emplace_back(rest.front());
  if (dashes != words.end()) files.insert(files.end(), dashes + 1, words.end());

  if (files.empty()) misuse("--format needs a file, or - for standard input");
  if (std::ranges::count(files, "-") > 1) misuse("standard input can be read only once");
  return files;
}

// Reading a pipe or a device might never end, and neither could be replaced.
std::string readRegularFile(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
    throw Failure(EX_IOERR, "cannot format '" + path + "': It is not a regular file");
  return driver::readFileBytes(path);
}

// Returns whether there were any.
bool reportErrors(const Source& source, const driver::Options& options) {
  const std::deque<Source> noUnits;
  const Modules noModules;
  driver::Reporter reporter(options, STDERR_FILENO, noUnits, noModules);
  std::vector<Diagnostic> errors =
      Parser(source, nullptr, {options.dialect, reporter.recovery()}).parse();
  for (Diagnostic& error : errors) {
    error.module = &source; // So that the classic style too says which file it is in.
    writeAll(STDERR_FILENO, reporter.describe(error, source)); // A failure has nowhere to go.
  }
  return !errors.empty();
}

int formatFile(const std::string& path, const driver::Options& options) {
  const bool isInput = path == "-";
  const std::string original =
      isInput ? driver::readInputBytes(STDIN_FILENO) : readRegularFile(path);
  const Source source(isInput ? driver::kInputPath : path, original);
  if (reportErrors(source, options)) return EX_DATAERR;

  const std::string result = encodeLike(original, source, format(source, options.dialect).value());
  if (options.check) {
    if (result == original) return EXIT_SUCCESS;
    writeOutput(std::string(source.path()) + '\n');
    return EXIT_FAILURE;
  }
  if (isInput) {
    writeOutput(result);
  } else if (result != original) {
    replaceFile(path, result);
  }
  return EXIT_SUCCESS;
}

// One file's trouble does not stop the others, and the gravest gives the status.
int formatTool(Words words) {
  driver::Options options;
  int status = EXIT_SUCCESS;
  for (const std::string& path : readCommandLine(words, options)) {
    try {
      status = std::max(status, formatFile(path, options));
    } catch (const Failure& failure) {
      std::fprintf(stderr, "loxc: %s\n", failure.what());
      status = std::max(status, failure.status());
    }
  }
  return status;
}

} // namespace
} // namespace lox::tools::format

int main(int argc, char** argv) {
  return lox::tools::runMain(argc, argv, lox::tools::format::formatTool);
}
