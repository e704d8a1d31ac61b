// Choosing an instruction's handler: a fused one if the instructions after it allow, otherwise that
// of its own form, otherwise the general one.
//
// Fusing changes only the first instruction's handler. The others keep theirs, so a jump may land
// among them, and any of them may decline.
#pragma once

#include "backends/bytecode/vm/instruction.h"

namespace lox::bytecode {

// The longest sequence that one handler runs.
inline constexpr std::size_t kMaxFused = 3;

void chooseHandler(Instruction& instruction);
// After `changed` has taken another form: chooses again for each sequence that could include it.
void chooseHandlersAround(Instruction& changed);

} // namespace lox::bytecode
