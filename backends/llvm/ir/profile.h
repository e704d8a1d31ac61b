// How often each step of a Body has run, worked out from the baseline's counts.
//
// Optimised code counts nothing. So where a loop has been running in that while the code around it
// has not, the loop's counts are scaled up to what the baseline would have seen.
#pragma once

#include "backends/llvm/ir/body.h"

#include <vector>

namespace lox::jit {

class Profile {
public:
  explicit Profile(const Body& body);

  // At a Loop step this counts entries to the loop, and not its turns.
  [[nodiscard]] double runsOf(StepIndex step) const { return runs_[step]; }
  // A count from the step's site, such as a loop's turns, on the same scale.
  [[nodiscard]] double scaled(StepIndex step, auto count) const {
    return scales_[step] * static_cast<double>(count);
  }
  // How many of the steps from `first` to `last` have run, not counting moves and jumps.
  [[nodiscard]] std::size_t sizeOf(StepIndex first, StepIndex last) const {
    return sizeBefore_[last + 1] - sizeBefore_[first];
  }
  [[nodiscard]] std::size_t size() const { return sizeBefore_.back(); }

private:
  void scaleLoop(const Step& loop, StepIndex at);

  std::vector<double> runs_;
  std::vector<double> scales_;
  std::vector<std::uint32_t> sizeBefore_;
};

} // namespace lox::jit
