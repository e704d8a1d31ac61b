// Checks that, on every path, a loaded instruction reads only what an earlier one has left for it:
//
// - A slot has been written, and holds a cell exactly when it is read as one.
// - A register has been set, and no call has come between.
// - No slot is read that the collector may have cleared as dead: see Interpreter::clearDeadSlots.
// - A result that may be an object and is only in a register, where the collector cannot see it, is
//   read by the very next instruction or not at all.
#pragma once

#include "backends/bytecode/vm/instruction.h"

#include <optional>
#include <string>

namespace lox::bytecode {

// The first fault, with the index of its instruction. The code has passed validateInstructions.
std::optional<std::string> validateDataFlow(const VmFunction& function);

} // namespace lox::bytecode
