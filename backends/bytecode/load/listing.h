// Loaded instructions as text, for --emit=vm-code. docs/vm.md explains the notation.
#pragma once

#include "backends/bytecode/load/code_store.h"

#include <string>

namespace lox::bytecode {

// Loads the script and every function that it can create, and lists them, outermost first. The
// functions are loaded as they would be once the script had defined its globals, and to that end
// this defines them as nil: the runtime is of no use for running the script afterwards.
std::string listLoaded(const CompiledUnit& compiled, std::uint32_t unit, CodeStore& store);

} // namespace lox::bytecode
