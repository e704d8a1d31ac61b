// What the optimiser compiles at once, a function or one loop, and what it has made of it.
#pragma once

#include "backends/llvm/optimiser/translation.h"

#include <chrono>
#include <deque>

namespace lox::jit {

// Optimised code. It checks all that it assumes, so it is never wrong, only out of date.
struct Version {
  Region* region = nullptr;
  std::string name;
  Translation translation;
  std::chrono::nanoseconds translating{};
  std::size_t failures = 0; // Exits that were not expected.
};

struct Region {
  Routine* routine = nullptr;
  HeatSite* site = nullptr;
  std::optional<StepIndex> loop;

  std::deque<Version> versions;
  Version* installed = nullptr;
  std::size_t attempts = 0; // Versions made for the current source.
  std::size_t size = 0;     // In steps that have run, when last counted.
  double heat = 0;          // Roughly, steps run lately in the baseline, while waiting for a turn.
};

} // namespace lox::jit
