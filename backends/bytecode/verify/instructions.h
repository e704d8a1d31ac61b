// Checks what the handlers take on trust of each loaded instruction: that its operation accepts its
// modes, that its operands name slots, captures, sites and instructions which exist, and that its
// handler was made for its form. Control cannot leave the code but by a return.
#pragma once

#include "backends/bytecode/load/code_store.h"

#include <optional>
#include <string>

namespace lox::bytecode {

// The first fault, with the index of its instruction, if there is one.
std::optional<std::string> validateInstructions(const VmFunction& function, const CodeStore& store);
// The same, for one instruction and those before it whose handlers may run it too.
std::optional<std::string> validateAround(const Instruction& instruction,
                                          const VmFunction& function, const CodeStore& store);

} // namespace lox::bytecode
