// Checks what the load step takes on trust: that every instruction is whole, that its operands
// name things which exist, and that the stack has one depth at each place, however it is reached.
#pragma once

#include "backends/bytecode/chunk.h"

#include <optional>
#include <string>

namespace lox::bytecode {

// The first fault, with its offset, if there is one.
std::optional<std::string> validate(const Chunk& chunk);

} // namespace lox::bytecode
