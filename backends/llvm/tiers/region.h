// What the optimiser compiles at once, and what it has made of it.
//
// A region is a function or a loop. If more of one has run than LLVM can take, it is oversize, and
// is compiled in pieces instead: spans that each start at a Piece step and hand on to the next
// through the baseline's frame.
#pragma once

#include "backends/llvm/optimiser/request.h"
#include "backends/llvm/support/entries.h"
#include "backends/llvm/tiers/code_names.h"

#include <chrono>
#include <list>

namespace lox::jit {

// Optimised code. It checks all that it assumes, so it is never wrong, only out of date.
struct Version : Warmth {
  Region* region = nullptr;
  std::string name;
  CodeNames::Name forDebuggers;
  std::optional<StepSpan> span;
  Translation translation;
  std::chrono::nanoseconds translating{};
  std::size_t failures = 0;
  bool* outdated = nullptr; // See NumberFields.

  const Version* improves = nullptr; // Of full code: the quick code that earned it.
  std::int64_t work = 0;             // Of quick code: all that it has counted,
  bool hasBeenImproved = false;      // and whether full code has been tried.
};

struct Region {
  Routine* routine = nullptr;
  HeatSite* site = nullptr;
  std::optional<StepIndex> start; // Its Loop or Piece step.
  Region* parent = nullptr;       // The loop or function that it is in.

  std::list<Version> versions; // Any of them may still be running, until the script ends.
  Version* installed = nullptr;
  std::size_t attempts = 0; // Quick versions made for the current source.
  bool isOversize = false;
  bool isGivenUp = false; // It cannot be linked, or is a piece too small to be worth entering.
  double heat = 0;        // Roughly, steps run lately in the baseline, while waiting for a turn.

  [[nodiscard]] bool isPiece() const {
    return start && routine->body->steps[*start].op == Op::Piece;
  }
  [[nodiscard]] bool isLoop() const { return start && !isPiece(); }
  // Roughly how many steps one run of it takes.
  [[nodiscard]] std::size_t weight() const;
  [[nodiscard]] std::string describe() const;
};

// The steps to compile now, and sets `isOversize`. For a function, nothing.
std::optional<StepSpan> measure(Region& region);

} // namespace lox::jit
