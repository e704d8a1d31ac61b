// Gives the values of a Body their frame slots, sharing a slot among values that never overlap.
//
// Control flow is structured, so one interval of steps describes a value's life: from where it is
// first written to where it is last read, stretched to the end of any loop that it enters.
#pragma once

#include "backends/llvm/ir/body.h"

namespace lox::jit {

// On entry, every Slot in `body` is the number of a value, below `valueCount`.
void assignSlots(Body& body, std::size_t valueCount);

} // namespace lox::jit
