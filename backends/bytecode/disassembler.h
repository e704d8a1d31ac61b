// Bytecode as text, in the format of clox's listings and traces.
#pragma once

#include "backends/bytecode/chunk.h"

#include <string>

namespace lox::bytecode {

// `clox` chooses that dialect's way of printing numbers.
std::string disassemble(const Chunk& chunk, bool clox);
std::string disassemble(const Chunk& chunk, const Decoded& instruction, bool clox);

} // namespace lox::bytecode
