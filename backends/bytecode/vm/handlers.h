// Choosing an instruction's handler: a fused one if the instructions after it allow, otherwise that
// of its own form, otherwise the general one.
//
// Fusing changes only the first instruction's handler. The others keep theirs, so a jump may land
// among them, and any of them may decline.
#pragma once

#include "backends/bytecode/vm/instruction.h"

#include <optional>

namespace lox::bytecode {

// The longest sequence that one handler runs.
inline constexpr std::size_t kMaxFused = 3;

void chooseHandler(Instruction& instruction);
// After `changed` has taken another form: chooses again for each sequence that could include it.
void chooseHandlersAround(Instruction& changed);

// How many instructions, from this one on, its handler has a fast path for: 0 for the general one.
// Nothing if the handler does not suit their forms.
std::optional<std::size_t> lengthOfHandler(const Instruction& instruction);

} // namespace lox::bytecode
