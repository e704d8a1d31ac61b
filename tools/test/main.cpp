// `loxc --test`: runs Lox programs on any interpreter, and checks what their comments promise.
#include "tools/common/tool.h"
#include "tools/test/files.h"
#include "tools/test/junit.h"
#include "tools/test/runner.h"
#include "tools/test/settings.h"
#include "tools/test/suite.h"

#include <csignal>
#include <cstdlib>

namespace lox::tools::test {
namespace {

int listPrograms(Suite& suite) {
  suite.keepPrograms();
  for (const Test& test : suite.tests()) {
    if (!test.isSkipped) writeOutput(test.path + '\n');
  }
  return EXIT_SUCCESS;
}

int runSuite(Suite& suite, const Settings& settings) {
  const std::string& junit = settings.junitPath;
  // A path that cannot be written is reported at once, and no older report outlives a broken run.
  if (!junit.empty()) writeFile(junit, "");
  Console console(suite.tests().size());
  const Results results = runTests(suite.tests(), settings, console);
  if (results.tally.failed > 0) suite.keepPrograms(); // The reports name them.
  console.showCount(results.tally);
  if (!junit.empty()) writeFile(junit, junitXml(settings.path, suite.tests(), results));
  return results.tally.failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int testTool(Words words) {
  Settings settings;
  readSettings(words, settings);
  try {
    Suite suite(settings);
    return settings.listOnly ? listPrograms(suite) : runSuite(suite, settings);
  } catch (const Interrupted& interrupted) {
    // A shell must see the signal, or a script that is interrupted here would go on.
    std::signal(interrupted.signal, SIG_DFL);
    std::raise(interrupted.signal);
    return EXIT_FAILURE;
  }
}

} // namespace
} // namespace lox::tools::test

int main(int argc, char** argv) {
  return lox::tools::runMain(argc, argv, lox::tools::test::testTool);
}
