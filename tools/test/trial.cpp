#include "tools/test/trial.h"

#include "tools/test/judge.h"
#include "tools/test/process.h"
#include "tools/test/text.h"

#include <fmt/format.h>

#include <chrono>

namespace lox::tools::test {
namespace {

class Trial {
public:
  Trial(const Test& test, const Settings& settings, const std::atomic<bool>& cancelled)
      : test_(test), settings_(settings), cancelled_(cancelled) {}

  // Empty if the test passes. Throws a BadTest.
  [[nodiscard]] std::string report() const;

private:
  [[nodiscard]] Invocation invocationOf(const Command& command) const;
  [[nodiscard]] Outcome run(const Command& command) const;
  [[nodiscard]] std::string commandLine(const Command& command) const;
  [[nodiscard]] std::string faultsAgainstLoxc(const Outcome& outcome) const;

  const Test& test_;
  const Settings& settings_;
  const std::atomic<bool>& cancelled_;
};

std::string Trial::report() const {
  if (!test_.defect.empty()) throw BadTest(test_.defect);
  const Outcome outcome = run(settings_.command);
  std::string faults;
  if (test_.expected) {
    faults = findFaults(*test_.expected, outcome);
  } else if (outcome.ending == Ending::Exited) {
    faults = faultsAgainstLoxc(outcome);
  } else {
    faults = findFaults({outcome.output, ""}, outcome); // It has failed, whatever loxc would do.
  }
  return faults.empty() ? ""
                        : fmt::format("{}repeat: {}\n", faults, commandLine(settings_.command));
}

Invocation Trial::invocationOf(const Command& command) const {
  const Setup& setup = test_.setup;
  Command words = command;
  words.insert(words.end(), setup.flags.begin(), setup.flags.end());
  words.push_back(test_.path.starts_with('-') ? "./" + test_.path : test_.path);
  words.insert(words.end(), setup.arguments.begin(), setup.arguments.end());
  return {words, setup.input};
}

Outcome Trial::run(const Command& command) const {
  Outcome outcome = runProcess(invocationOf(command), settings_.seconds, cancelled_);
  if (settings_.ignoredErrors && outcome.ending == Ending::Exited) {
    outcome.errors = settings_.ignoredErrors->removeFrom(outcome.errors);
  }
  return outcome;
}

std::string Trial::commandLine(const Command& command) const {
  return printable(shellCommand(invocationOf(command)));
}

// If no reference agrees, the difference is from the first that has the same exit status, or else
// from the last.
std::string Trial::faultsAgainstLoxc(const Outcome& outcome) const {
  std::string report;
  bool isSettled = false;
  for (const Command& reference : settings_.references) {
    const Outcome right = run(reference);
    const bool hasResult = right.ending == Ending::Exited;
    const std::string faults =
        hasResult ? findFaults({right.output, right.errors, right.code}, outcome)
                  : "loxc has no result to compare with: it " + findFaults({}, right);
    if (faults.empty()) return "";
    if (!isSettled) report = fmt::format("{}judged by: {}\n", faults, commandLine(reference));
    isSettled = isSettled || (hasResult && right.code == outcome.code);
  }
  return report;
}

} // namespace

Result runTest(const Test& test, const Settings& settings, const std::atomic<bool>& cancelled) {
  Result result;
  if (test.isSkipped) return result;
  const auto start = std::chrono::steady_clock::now();
  try {
    result.report = Trial(test, settings, cancelled).report();
  } catch (const BadTest& error) {
    result.report = fmt::format("bad test: {}\n", printable(error.what()));
  }
  result.verdict = result.report.empty() ? Verdict::Passed : Verdict::Failed;
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

} // namespace lox::tools::test
