// Guards, and the exits that they lead to.
//
// A failed guard leaves for the baseline and never comes back, so the code after it may rely on it.
// It resumes at the last checkpoint, not at the guard: all guards between two side effects share
// one exit, which keeps the IR small, and the baseline repeats only work that nobody could notice.
#pragma once

#include "backends/llvm/optimiser/activation.h"
#include "backends/llvm/optimiser/exit.h"
#include "backends/llvm/optimiser/flow.h"
#include "backends/llvm/optimiser/translation.h"

namespace lox::jit {

struct Checkpoint {
  struct Frame {
    Routine* routine;
    StepIndex step;
    const Site* caller;
    std::size_t firstSlot;
  };

  std::vector<Frame> frames; // Outermost first.
  std::vector<Val> slots;
  std::map<std::uint32_t, VirtualObject> objects;
  HeatSite* blamed = nullptr;
  bool expected = false;

  // Once a guard needs them.
  Exit* exit = nullptr;
  llvm::BasicBlock* block = nullptr;
  llvm::PHINode* reason = nullptr;
};

class Checkpoints {
public:
  Checkpoints(LowBuilder& builder, Flow& flow, const Request& request, Translation& result)
      : b_(builder), flow_(flow), request_(request), result_(result) {}

  // Makes the current state, about to run `step`, the one to go back to.
  Checkpoint& take(const Activation& activation, StepIndex step);
  void guard(Ir condition, const Activation& activation, const char* reason);
  void exitNow(const Activation& activation, const char* reason);

  // In code for a loop: the baseline's frame, and what its slots held on entry.
  Ir baselineFrame = nullptr;
  std::vector<Val> slotsOnEntry;
  // Clears, at the end of `block`, the slots that the loop now holds, so that their first values
  // can die.
  void releaseSlots(llvm::BasicBlock* block);

private:
  llvm::BasicBlock* target(const Activation& activation, const char* reason);
  void writeExit(Checkpoint& checkpoint);
  void jumpToDeoptimiser(Exit* exit, Ir reason);

  LowBuilder& b_;
  Flow& flow_;
  const Request& request_;
  Translation& result_;
  llvm::PHINode* anyExit_ = nullptr;
  llvm::PHINode* anyReason_ = nullptr;
};

} // namespace lox::jit
