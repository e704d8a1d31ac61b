#include "tools/test/runner.h"

#include <algorithm>
#include <csignal>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace lox::tools::test {
namespace {

std::atomic<bool> isStopping = false;
std::atomic<int> stoppingSignal = 0;

// The commands are in groups of their own, where a terminal's signals do not reach them.
void stopOnSignals() {
  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) {
    const auto before = std::signal(number, [](int signal) {
      stoppingSignal = signal;
      isStopping = true;
    });
    if (before == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

class Runner {
public:
  Runner(std::span<const Test> tests, const Settings& settings, Console& console)
      : tests_(tests), settings_(settings), console_(console), isDone_(tests.size()) {
    results_.each.resize(tests.size());
  }

  Results run();

private:
  void work();
  void record(std::size_t index, Result result);

  std::span<const Test> tests_;
  const Settings& settings_;
  std::atomic<std::size_t> nextToRun_ = 0;

  std::mutex mutex_; // Guards all that follows.
  Console& console_;
  Results results_;
  std::vector<bool> isDone_;
  std::size_t nextToShow_ = 0;
  std::exception_ptr failure_;
};

Results Runner::run() {
  console_.showProgress(results_.tally);
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min<std::size_t>(settings_.jobs, tests_.size())) {
      helpers.emplace_back(&Runner::work, this);
    }
  } catch (const std::system_error&) { // NOLINT(bugprone-empty-catch): fewer threads will do.
  }
  work();
  for (std::thread& helper : helpers) helper.join();

  if (stoppingSignal != 0) throw Interrupted{stoppingSignal};
  console_.clearProgress();
  if (failure_) std::rethrow_exception(failure_);
  return std::move(results_);
}

void Runner::work() {
  try {
    for (std::size_t index = nextToRun_++; index < tests_.size() && !isStopping;
         index = nextToRun_++) {
      Result result = runTest(tests_[index], settings_, isStopping);
      if (!isStopping) record(index, std::move(result));
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    isStopping = true;
  }
}

void Runner::record(std::size_t index, Result result) {
  const std::lock_guard lock(mutex_);
  results_.tally.add(result.verdict);
  results_.each[index] = std::move(result);
  isDone_[index] = true;
  for (; nextToShow_ < tests_.size() && isDone_[nextToShow_]; ++nextToShow_) {
    const Result& next = results_.each[nextToShow_];
    if (next.verdict == Verdict::Failed) console_.showFailure(tests_[nextToShow_], next);
  }
  console_.showProgress(results_.tally);
}

} // namespace

Results runTests(std::span<const Test> tests, const Settings& settings, Console& console) {
  std::signal(SIGCHLD, SIG_DFL); // If it were ignored, no command's status could be had.
  stopOnSignals();
  return Runner(tests, settings, console).run();
}

} // namespace lox::tools::test
