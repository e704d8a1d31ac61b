#include "tools/test/settings.h"

#include "tools/common/flags.h"
#include "tools/test/chapters.h"
#include "tools/test/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

namespace lox::tools::test {
namespace {

constexpr std::string_view kUsage =
    "Usage: loxc --test [FLAGS] PATH [COMMAND...]\n"
    "Runs each .lox file under PATH with COMMAND, or with loxc, and checks the result.";

// A job holds five descriptors at most, and a process is often allowed 1,024.
constexpr unsigned kMostJobs = 200;

unsigned wholeNumberOrZero(std::string_view text) {
  const auto number = takeNumber(text);
  return number && text.empty() ? *number : 0;
}

unsigned parseChapter(const std::string& text) {
  const unsigned chapter = wholeNumberOrZero(text);
  if (hasTests(chapter)) return chapter;
  misuse(
      fmt::format("the book has no tests for chapter '{}'; choose {}", text, kChaptersWithTests));
}

unsigned parseJobs(const std::string& text) {
  const unsigned jobs = wholeNumberOrZero(text);
  if (jobs >= 1 && jobs <= kMostJobs) return jobs;
  misuse(fmt::format("--jobs takes a whole number from 1 to {}, not '{}'", kMostJobs, text));
}

double parseSeconds(const std::string& text) {
  char* end = nullptr;
  const double seconds = std::strtod(text.c_str(), &end);
  if (*end == '\0' && seconds > 0) return seconds;
  misuse(fmt::format("--timeout takes a number of seconds above 0, not '{}'", text));
}

std::string parseOutputPath(std::string_view flag, const std::string& text) {
  if (!text.empty() && !text.ends_with(".lox")) return text;
  misuse(fmt::format("{} takes a path to write to, not '{}'", flag, text));
}

void setIgnoredErrors(const std::string& expression, Settings& settings) {
  try {
    settings.ignoredErrors.emplace(expression);
  } catch (const BadTest& error) {
    misuse(error.what());
  }
}

std::vector<Flag> declareFlags(Settings& settings, std::string& dialect) {
  using Text = const std::string&;
  return {
      {"--chapter", "N", "Run the book's tests that apply after chapter N",
       [&](Text text) { settings.chapter = parseChapter(text); }},
      {"--std", "lox|clox", "The dialect of loxc, where it runs a test or gives its result",
       [&](Text text) { dialect = text; }},
      {"--jobs", "N", "Run N tests at a time (default: one for each core)",
       [&](Text text) { settings.jobs = parseJobs(text); }},
      {"--timeout", "SECONDS", "Fail a test that takes longer (default: 10)",
       [&](Text text) { settings.seconds = parseSeconds(text); }},
      {"--junit", "FILE", "Also write the results as JUnit XML",
       [&](Text text) { settings.junitPath = parseOutputPath("--junit", text); }},
      {"--ignore-stderr", "REGEX", "Remove what matches from standard error before judging it",
       [&](Text text) { setIgnoredErrors(text, settings); }},
      {"--list", "", "Print the path of each program, and run nothing",
       [&](Text) { settings.listOnly = true; }},
      {"--extended", "", "Read the comments of loxc's own tests, and match exactly",
       [&](Text) { settings.extended = true; }},
      {"--mode", "NAME", "With --extended, leave out programs that skip this mode",
       [&](Text text) { settings.mode = text; }},
      {"--scratch", "FOLDER", "With --extended, keep the expanded programs here",
       [&](Text text) { settings.scratchPath = parseOutputPath("--scratch", text); }},
  };
}

void settleCommands(Settings& settings, std::string dialect) {
  if (dialect.empty() && settings.chapter) dialect = "clox";
  const bool isEarly = dialect == "clox" && readsOneExpression(settings.chapter.value_or(0));
  const auto flagFor = [&](const std::string& chosen) {
    return isEarly ? fmt::format("--chapter={}", *settings.chapter) : "--std=" + chosen;
  };
  if (settings.command.empty()) {
    if (dialect.empty()) dialect = "lox";
    settings.command = {loxcPath(), flagFor(dialect)};
  }
  // Another interpreter may follow the book or loxc's own dialect, and either is right.
  for (const std::string each : {"clox", "lox"}) {
    if (!dialect.empty() && dialect != each) continue;
    settings.references.push_back({loxcPath(), "--backend=vm", flagFor(each)});
  }
}

} // namespace

void readSettings(Words words, Settings& settings) {
  settings.jobs = std::clamp(std::thread::hardware_concurrency(), 1U, kMostJobs);
  std::string dialect;
  const FlagTable flags(kUsage, declareFlags(settings, dialect));
  words = flags.take(words);
  if (words.empty()) misuse("--test needs a folder or a file; see 'loxc --test --help'");
  settings.path = words.front();
  words = flags.take(words.subspan(1));
  settings.command.assign(words.begin(), words.end());

  if (!settings.extended && !(settings.mode.empty() && settings.scratchPath.empty())) {
    misuse("--mode and --scratch need --extended");
  }
  if (settings.listOnly && !settings.junitPath.empty()) misuse("--list takes no --junit");
  settleCommands(settings, dialect);
}

} // namespace lox::tools::test
