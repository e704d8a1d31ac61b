// One call being translated: the function itself, or a call inlined into it.
#pragma once

#include "backends/llvm/optimiser/state.h"

#include <map>

namespace lox::jit {

struct Activation {
  Routine& routine;
  const Body& body;
  Activation* parent = nullptr;
  Point point = 0;              // Of the call; 0 for the outermost.
  const Site* caller = nullptr; // The call, with its own callers.
  std::size_t firstSlot = 0;    // In State::slots.
  std::size_t depth = 0;
  double weight = 1; // Turns a count in its sites into runs for each run of the outermost.

  StepIndex at = 0;
  double share = 1; // Of the current step's runs, in the case being translated.
  std::map<StepIndex, std::vector<State>> arrivals; // Paths that wait at later steps.
  std::vector<State> slowPaths; // Paths that need the current step's runtime call.

  [[nodiscard]] const Step& step() const { return body.steps[at]; }

  void clearDeadSlots(State& state, StepIndex step) const {
    for (Slot slot = 0; slot < body.slotCount(); ++slot)
      if (Val& value = state.slots[firstSlot + slot]; !value.isNone() && !body.isLive(slot, step))
        value = {};
  }
};

} // namespace lox::jit
