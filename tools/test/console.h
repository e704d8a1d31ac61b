// What a person sees of a run: each failure, a count and, on a terminal, a line of progress.
#pragma once

#include "tools/test/trial.h"

#include <string>

namespace lox::tools::test {

class Console {
public:
  explicit Console(std::size_t testCount);

  void showProgress(const Tally& tally);
  void showFailure(const Test& test, const Result& result);
  void showCount(const Tally& tally);
  void clearProgress();

private:
  std::size_t testCount_;
  bool isTerminal_;
};

} // namespace lox::tools::test
