#include "tools/test/suite.h"

#include "tools/test/chapters.h"
#include "tools/test/files.h"
#include "tools/test/programs.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cctype>

namespace lox::tools::test {
namespace {

namespace fs = std::filesystem;

bool belongsToChapter(const fs::path& file, unsigned chapter) {
  const fs::path whole = fs::absolute(file).lexically_normal();
  return appliesAfter(chapter, whole.parent_path().filename().native(), file.filename().native());
}

bool skips(const Setup& setup, const std::string& mode) {
  return !mode.empty() && std::ranges::any_of(setup.skippedModes, [&](const std::string& pattern) {
    return fnmatch(pattern.c_str(), mode.c_str(), 0) == 0;
  });
}

// The number keeps apart two programs of one name.
std::string programFileName(std::size_t number, const std::string& name) {
  constexpr std::size_t kLongestName = 100;
  std::string stem = name.empty() ? "main" : name.substr(0, kLongestName);
  std::ranges::replace_if(stem, [](unsigned char byte) { return std::isalnum(byte) == 0; }, '_');
  return fmt::format("{}-{}.lox", number, stem);
}

Test testOf(const fs::path& file) {
  Test test;
  test.name = test.path = file;
  return test;
}

} // namespace

Suite::Suite(const Settings& settings) : settings_(settings) {
  for (const fs::path& file : findLoxFiles(settings.path)) addFile(file);
  if (tests_.empty()) misuse(fmt::format("there are no .lox tests in '{}'", settings.path));
  if (settings.chapter && std::ranges::all_of(tests_, &Test::isSkipped)) {
    misuse(fmt::format("no test in '{}' applies to chapter {}", settings.path, *settings.chapter));
  }
}

Suite::TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  if (!path.empty()) fs::remove_all(path, ignored);
}

void Suite::addFile(const fs::path& file) {
  Test test = testOf(file);
  const std::optional<unsigned> chapter = settings_.chapter;
  test.isSkipped = chapter && !belongsToChapter(file, *chapter);
  try {
    if (!test.isSkipped) {
      const std::string text = readTestFile(file);
      if (isMarkedAsNoTest(text)) return;
      if (settings_.extended) return addPrograms(file, text);
      test.expected = readBookComments(text, chapter ? interpreterOf(*chapter) : Interpreter::Clox);
    }
  } catch (const BadTest& error) {
    test.defect = error.what();
  }
  tests_.push_back(std::move(test));
}

void Suite::addPrograms(const fs::path& file, const std::string& text) {
  const fs::path place =
      file == settings_.path ? file.filename() : file.lexically_relative(settings_.path);
  std::size_t number = 0;
  for (const Program& program : splitPrograms(text)) {
    Test& test = tests_.emplace_back(testOf(file));
    if (!program.name.empty()) test.name += ": " + program.name;
    if (program.source != text) {
      const fs::path folder = scratchFolder() / fs::path(place).replace_extension();
      test.path = folder / programFileName(++number, program.name);
      makeFolder(folder);
      writeFile(test.path, program.source);
    }
    try {
      test.expected = readExtendedComments(program.source, test.setup);
      test.isSkipped = skips(test.setup, settings_.mode);
    } catch (const BadTest& error) {
      test.defect = error.what();
    }
  }
}

fs::path Suite::scratchFolder() {
  if (!settings_.scratchPath.empty()) return settings_.scratchPath;
  if (temporary_.path.empty()) temporary_.path = makeTemporaryFolder();
  return temporary_.path;
}

} // namespace lox::tools::test
