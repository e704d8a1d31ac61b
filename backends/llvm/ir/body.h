// A function's IR, indexed for the tiers: its operations in order, with a frame slot for each
// value.
//
// Both tiers work from this one index, which is what lets them hand a call to each other midway: a
// step number and the values of the live slots say everything about a call in progress. The
// baseline keeps slot n at a fixed place in its frame.
#pragma once

#include "backends/llvm/ir/operations.h"
#include "backends/llvm/support/site.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace llvm {
class Function;
} // namespace llvm

namespace lox {
class Runtime;
} // namespace lox

namespace lox::jit {

class IrModule;
struct Region;
struct Routine;

using Slot = std::uint32_t;
using StepIndex = std::uint32_t;
inline constexpr Slot kNoSlot = std::numeric_limits<Slot>::max();

// LLVM's time grows faster than its input, so no more steps than this are optimised at once.
inline constexpr std::size_t kMaxRegionSteps = 3000;

struct Operand {
  Slot slot = kNoSlot;
  Value constant = Value::undefined(); // Without a slot.

  [[nodiscard]] bool isConstant() const { return slot == kNoSlot; }
  [[nodiscard]] bool isSelf() const { return isConstant() && constant.isUndefined(); }
};

struct Step {
  Op op = Op::Move;
  // Whether it goes to `target` or `otherwise` by its truth, in place of giving a result. Truthy
  // always does, and so does a comparison that only a branch uses.
  bool branches = false;
  Slot result = kNoSlot; // None if nothing uses it.
  std::uint32_t firstOperand = 0;
  std::uint32_t operandCount = 0;
  StepIndex target = 0; // Of a Loop, its last back edge.
  StepIndex otherwise = 0;
  std::uint32_t index = 0; // Which capture.
  Symbol* name = nullptr;
  Routine* routine = nullptr; // Of a Closure.
  Site* site = nullptr;       // Of the kind that siteKindOf gives.

  template <class Kind>
  [[nodiscard]] Kind& siteAs() const {
    return *static_cast<Kind*>(site);
  }
};

// How hot a function, a loop or a piece is. Baseline code counts down, and calls the tiers below
// zero.
struct HeatSite : Site {
  Region* region = nullptr;
  std::int64_t countdown = 0;
  std::int64_t granted = 0;   // All that was ever added to the countdown.
  const void* code = nullptr; // Of a loop or a piece: optimised code to enter.
  std::int64_t earlierOptimisedRuns = 0;
  std::size_t optimisedSize = 0; // The size of its latest quick code.
  bool neverSpeculate = false;
  // Wrong guesses about the values that enter, with a bit for each by its place.
  Feedback notNumber = 0;
  Feedback notNarrow = 0;
  Feedback notWhole = 0;

  // Runs in the baseline, and entries to `code`, which come only once the countdown has ended.
  [[nodiscard]] std::int64_t count() const {
    return granted - std::max<std::int64_t>(countdown, 0);
  }
  [[nodiscard]] std::int64_t optimisedRuns() const {
    return earlierOptimisedRuns + (code != nullptr ? -countdown : 0);
  }
};

SiteKind siteKindOf(const Step& step);

struct Body {
  // A value is live on entry to the steps from `first` to `last`.
  struct Lifetime {
    StepIndex first;
    StepIndex last;
  };

  // Places in `parameters`.
  static constexpr std::size_t kClosure = 0;
  static constexpr std::size_t kReceiver = 1;
  static constexpr std::size_t kFirstArgument = 2;

  std::vector<Step> steps;
  std::vector<Operand> operands;
  std::vector<Slot> parameters;                 // kNoSlot for one that is never read.
  std::vector<std::vector<Lifetime>> lifetimes; // For each slot, in order.
  HeatSite* entry = nullptr;

  [[nodiscard]] std::size_t slotCount() const { return lifetimes.size(); }
  [[nodiscard]] std::span<const Operand> operandsOf(const Step& step) const {
    return std::span(operands).subspan(step.firstOperand, step.operandCount);
  }
  [[nodiscard]] StepIndex lastStep() const { return static_cast<StepIndex>(steps.size() - 1); }
  [[nodiscard]] bool makesCalls() const { return std::ranges::any_of(steps, isCall, &Step::op); }
  // The most operands that any of its calls has.
  [[nodiscard]] std::size_t widestCall() const;
  [[nodiscard]] bool isLive(Slot slot, StepIndex step) const;

  void forEachSuccessor(StepIndex at, auto visit) const {
    const Step& step = steps[at];
    if (step.op == Op::Return) return;
    visit(step.branches || step.op == Op::Jump ? step.target : at + 1);
    if (step.branches) visit(step.otherwise);
  }
};

std::unique_ptr<Body> readBody(const Routine& routine, const IrModule& module,
                               const llvm::Function& ir, Runtime& runtime);

} // namespace lox::jit
