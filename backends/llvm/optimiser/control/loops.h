// Loops, which a single pass must enter before it knows what their back edges bring.
//
// The header assumes the best: numbers stay numbers, virtual objects stay virtual, and memory and
// shapes stay as they are. Each back edge checks. What proves false goes into the loop's plan, and
// the whole function is translated again. So in the last pass, all that a header assumes is true.
#pragma once

#include "backends/llvm/optimiser/control/carriers.h"

#include <deque>

namespace lox::jit {

// For the passes.
struct LoopNote {
  llvm::BasicBlock* header;
  llvm::BasicBlock* before;          // The one way in. It ends in a jump to the header.
  std::shared_ptr<Checkpoint> entry; // At the end of that block, if the code speculates.
  HeatSite* heat;
  double entries; // Frequencies.
  double turns;
  llvm::SmallVector<llvm::PHINode*, 2> counters; // The header's Wholes.
  llvm::SmallVector<llvm::BasicBlock*, 2> latches;
};

class Loops {
public:
  Loops(CarrierPhi::Tools tools, Cursor& cursor, Checkpoints& checkpoints, LoopPlans& plans)
      : tools_(tools), b_(tools.b), flow_(tools.flow), at_(cursor), checkpoints_(checkpoints),
        plans_(plans) {}

  // At a Loop step. `preload` brings a global into State::memory, if it can.
  void open(llvm::function_ref<void(const Global&)> preload);
  void backEdge(StepIndex header);
  // Closes the current activation's loops that end before the step.
  void closeBefore(StepIndex step);
  [[nodiscard]] bool anyOpen() const { return !open_.empty(); }

  void noteWrite(const Global& global);

  std::vector<LoopNote> closed; // Inner ones first.

private:
  struct Carried {
    Carrier carrier;
    std::uint32_t object; // Of a Word.
    Location location;    // Of a Global.
    Val value;            // At the header.
    std::optional<CarrierPhi> phi;
  };

  struct OpenLoop {
    const Activation* activation;
    StepIndex header;
    LoopPlan* plan;
    LoopNote note;
    std::vector<Carried> carried;
    State assumed;
    std::map<std::uint32_t, const Global*> written;
  };

  void readSteps(LoopPlan& plan);
  void applyPlan(const LoopPlan& plan, llvm::function_ref<void(const Global&)> preload);
  void choosePhis(OpenLoop& loop);
  std::vector<Carried> listCarried();
  Val* find(const Carried& carried);
  void checkObjects(OpenLoop& loop);
  void checkMemory(OpenLoop& loop);
  // Only these may add to a plan's sets once its loop is open. A back edge takes whatever it finds
  // there to have been allowed for by the header, unless the pass is stale.
  void revise(auto& set, auto item) { plans_.isStale |= set.insert(item).second; }
  void reviseVarying(LoopPlan& plan, Carrier carrier);

  CarrierPhi::Tools tools_;
  Builder& b_;
  Flow& flow_;
  Cursor& at_;
  Checkpoints& checkpoints_;
  LoopPlans& plans_;
  std::deque<OpenLoop> open_;
};

} // namespace lox::jit
