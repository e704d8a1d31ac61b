// What the optimiser is asked for, and what it gives back besides the code.
#pragma once

#include "backends/llvm/ir/program.h"
#include "backends/llvm/optimiser/exit.h"

#include <memory>
#include <optional>
#include <vector>

namespace lox::jit {

struct BaselineCode;
struct Inference;
struct Warmth;

// Code that a running baseline frame enters, at a Loop or Piece step; see LoopResult.
struct StepSpan {
  StepIndex first;
  StepIndex last;
};

enum class Speculation : std::uint8_t {
  None,     // No exits: each fast path falls back on the runtime, and rejoins.
  Cautious, // Only what the baseline has seen.
  Bold,     // Also guesses that only a Blame can correct.
};

struct Request {
  Program* program = nullptr;
  Routine* routine = nullptr;
  std::optional<StepSpan> span; // Without one, the whole function.
  Speculation speculation = Speculation::None;
  // Whether to compile branches that have never been taken, as far as they need no feedback.
  bool takesNewBranches = false;
  bool isFull = false; // Whether the code has earned more inlining and the costlier passes.

  // For an executable.
  bool hasEstimates = false; // Whether the sites' counts have been filled in without running.
  const Inference* inference = nullptr;

  // The rest are for code that runs in this process.
  const BaselineCode* baseline = nullptr;
  bool explains = false;             // Whether every guard has a Reason.
  const void* deoptimiser = nullptr; // LoopResult (const Exit*)
  ExitChannel* channel = nullptr;
  Warmth* warmth = nullptr;       // If set, the code counts down its work there.
  bool hasThinProfile = false;    // Too few runs to tell a long loop from a short one.
  const bool* outdated = nullptr; // See NumberFields.

  [[nodiscard]] bool speculates() const { return speculation != Speculation::None; }
  [[nodiscard]] bool hasCounts() const { return speculates() || hasEstimates; }
  [[nodiscard]] bool isBold() const { return speculation == Speculation::Bold; }
};

// A frame of optimised code may have a value in two forms, or both before and after a loop's turn.
inline constexpr std::size_t kCopiesInFrame = 2;

struct Translation {
  std::vector<std::unique_ptr<Exit>> exits;
  std::vector<Reason> reasons{1}; // The first stands for none.
  std::vector<const Routine*> inlined;
  std::vector<const Symbol*> numberFields; // Names whose fields the code takes for numbers.
  std::size_t size = 0;                    // See Builder::size.
  // The most that the slots and arguments of inlined calls, one inside another, come to.
  std::size_t inlinedBytes = 0;
};

} // namespace lox::jit
