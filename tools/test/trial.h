// Runs one test and says how it went.
#pragma once

#include "tools/test/settings.h"
#include "tools/test/suite.h"

#include <atomic>
#include <cstdint>
#include <string>

namespace lox::tools::test {

enum class Verdict : std::uint8_t { Passed, Failed, Skipped };

struct Result {
  Verdict verdict = Verdict::Skipped;
  std::string report; // Of a failure: printable lines, of which the first is a fair summary.
  double seconds = 0;
};

struct Tally {
  void add(Verdict verdict) {
    ++(verdict == Verdict::Passed ? passed : verdict == Verdict::Failed ? failed : skipped);
  }

  std::size_t passed = 0;
  std::size_t failed = 0;
  std::size_t skipped = 0;
};

// Throws a Failure if the command cannot start. Any thread may call this.
Result runTest(const Test& test, const Settings& settings, const std::atomic<bool>& cancelled);

} // namespace lox::tools::test
