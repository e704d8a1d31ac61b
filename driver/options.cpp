#include "driver/options.h"

#include "driver/failure.h"
#include "driver/flags.h"
#include "driver/output.h"
#include "driver/tools.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string_view>

namespace lox::driver {
namespace {

bool startsWith(Words words, std::string_view word) { return !words.empty() && words[0] == word; }

void settleInput(Options& options, const std::vector<std::string>& operands) {
  auto next = operands.begin();
  if (options.code.empty() && next != operands.end()) options.file = *next++;
  while (options.check && options.file && next != operands.end() && next->ends_with(".lox"))
    options.moreFiles.push_back(*next++);
  if (next != operands.end() && *next == "--") {
    options.argumentsAreMarked = true;
    ++next;
  }
  options.arguments.assign(next, operands.end());
  if (options.repl && options.file == "-") misuse("--repl reads its entries from standard input");
}

void settleOutput(Options& options) {
  std::string& format = options.format;
  std::optional<std::string>& output = options.output;
  if (options.objectOnly && !format.empty() && !options.makesBinary())
    misuse(fmt::format("--emit={} takes no -c", format));
  if (options.objectOnly) format = kObject;
  if (output && format.empty()) format = kExecutable;
  if (options.check && !format.empty()) misuse("--check takes no --emit, -o or -c");
  if ((options.check || !format.empty()) && !options.arguments.empty()) {
    misuse(fmt::format("unexpected '{}' after the program, which will not run",
                       options.arguments.front()));
  }
  if (!output && !options.makesBinary()) return;

  if (options.repl) misuse("--repl takes no -o or -c");
  if (options.code.size() > 1) misuse("-o and -c compile one source, so they take only one -e");
  if (options.chapter) misuse("--chapter takes no -o or -c");
  const std::filesystem::path source = options.file.value_or("-");
  if (!output && format == kObject && source != "-") output = source.stem().string() + ".o";
  if (output.value_or("").empty()) misuse("name the file to write with -o");
  if (options.code.empty()) protectSource(source, *output);
}

void settleBackend(Options& options) {
  const bool tunesJit = std::ranges::any_of(
      options.backendOptions, [](const auto& option) { return option.first.starts_with("jit-"); });
  if (options.chapter) options.backendOptions.emplace(kChapterOption, "");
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
  options.argumentsAreMarked = startsWith(rest, "--");
  if (options.argumentsAreMarked) rest = rest.subspan(1);

  std::vector<std::string> operands;
  // `loxc FILE -o PATH` runs nothing, so there the words after the file are not the script's.
  const Words afterFile = rest.subspan(rest.empty() ? 0 : 1);
  if (startsWith(afterFile, "-o") || startsWith(afterFile, "-c") || startsWith(afterFile, "-co")) {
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
