#include "tools/test/console.h"

#include "tools/test/text.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>

namespace lox::tools::test {
namespace {

bool canRewriteLine() {
  const char* kind = std::getenv("TERM");
  return isatty(STDOUT_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

} // namespace

Console::Console(std::size_t testCount) : testCount_(testCount), isTerminal_(canRewriteLine()) {}

void Console::showProgress(const Tally& tally) {
  if (!isTerminal_) return;
  clearProgress();
  writeOutput(fmt::format("[{}/{}] {} failed", tally.passed + tally.failed + tally.skipped,
                          testCount_, tally.failed));
}

void Console::showFailure(const Test& test, const Result& result) {
  clearProgress();
  std::string text = fmt::format("FAIL {}\n", printable(test.name));
  for (const std::string_view line : splitLines(result.report)) text.append("  ").append(line);
  writeOutput(text + '\n');
}

void Console::showCount(const Tally& tally) {
  std::string text = fmt::format("{} passed, {} failed", tally.passed, tally.failed);
  if (tally.skipped > 0) text += fmt::format(", {} skipped", tally.skipped);
  writeOutput(text + '\n');
}

void Console::clearProgress() {
  if (isTerminal_) writeOutput("\r\x1b[K");
}

} // namespace lox::tools::test
