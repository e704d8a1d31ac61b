// The load step, which turns a function's bytecode into the instructions that run.
#pragma once

#include "backends/bytecode/load/code_store.h"

namespace lox::bytecode {

// Sets the function's entry and frame size. It allocates string literals, so it may collect.
void load(VmFunction& function, CodeStore& store);

} // namespace lox::bytecode
