// The ways from optimised code back to the baseline.
//
// A failed guard leaves and never comes back, so the code after it may rely on it. It resumes at
// the last checkpoint, not at the guard: all guards between two visible writes share one exit,
// which keeps the IR small, and the baseline repeats only work that nobody could notice.
#pragma once

#include "backends/llvm/optimiser/control/cursor.h"
#include "backends/llvm/optimiser/request.h"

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
  // Where it was taken: in this block, after this many of Notes::effects.
  const llvm::BasicBlock* takenIn = nullptr;
  std::size_t effectsBefore = 0;

  llvm::BasicBlock* exit = nullptr;                             // Once a guard needs it.
  std::vector<std::pair<std::size_t, llvm::BasicBlock*>> stubs; // The ways there, by their Reason.
};

class Checkpoints {
public:
  Checkpoints(Builder& builder, Flow& flow, const Request& request, Translation& result)
      : b_(builder), flow_(flow), request_(request), result_(result) {}

  // Makes the current state, about to run `step`, the one to go back to.
  void take(const Activation& activation, StepIndex step);
  // The block that leaves for the checkpoint.
  llvm::BasicBlock* exitTo(Checkpoint& checkpoint, Reason reason);

  // The rest are for the code of a StepSpan, which runs over the baseline's frame.
  void enterSpan(const Activation& root, Ir frame);
  // Clears the frame's copy of a slot that the code now holds, so that its first value can die.
  void releaseSlot(Slot slot);
  // Hands the call back at a step outside the span. Nothing has gone wrong.
  void leaveSpan(const Activation& root, StepIndex step);

private:
  [[nodiscard]] Address placeInFrame(Slot slot) const;
  [[nodiscard]] bool isInFrame(Slot slot, Val value) const;
  void writeExit(Checkpoint& checkpoint);
  void jumpToDeoptimiser(Exit* exit);

  Builder& b_;
  Flow& flow_;
  const Request& request_;
  Translation& result_;
  llvm::PHINode* anyExit_ = nullptr;
  Ir frame_ = nullptr;
  std::vector<Val> inFrame_; // What its slots still hold.
};

} // namespace lox::jit
