// Runs many tests at once. Failures are shown in the tests' order, whichever ends first.
#pragma once

#include "tools/test/console.h"
#include "tools/test/trial.h"

#include <span>
#include <vector>

namespace lox::tools::test {

// Thrown after a signal such as Ctrl-C's, once every command has been killed.
struct Interrupted {
  int signal;
};

struct Results {
  std::vector<Result> each; // In the order of the tests.
  Tally tally;
};

// Throws a Failure if the run cannot go on.
Results runTests(std::span<const Test> tests, const Settings& settings, Console& console);

} // namespace lox::tools::test
