// How often each step of a Body has run in the baseline, worked out from its counts of branches.
#pragma once

#include "backends/llvm/ir/body.h"

#include <vector>

namespace lox::jit {

class Profile {
public:
  explicit Profile(const Body& body);

  // At a Loop step this counts entries to the loop, and not its turns.
  [[nodiscard]] double runsOf(StepIndex step) const { return runs_[step]; }
  // How many of the steps from `first` to `last` have run, not counting moves and jumps.
  [[nodiscard]] std::size_t sizeOf(StepIndex first, StepIndex last) const {
    return sizeBefore_[last + 1] - sizeBefore_[first];
  }
  [[nodiscard]] std::size_t size() const { return sizeBefore_.back(); }

private:
  std::vector<double> runs_;
  std::vector<std::uint32_t> sizeBefore_;
};

} // namespace lox::jit
