// The load step, which turns a function's bytecode into the instructions that run.
#pragma once

#include "backends/bytecode/load/image.h"

namespace lox::bytecode {

// Sets the routine's entry and frame size. It allocates string literals, so it may collect.
void load(Routine& routine, Image& image);

} // namespace lox::bytecode
