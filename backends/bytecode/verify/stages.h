// What --verify checks after each stage of the VM. A fault ends the process.
#pragma once

#include "backends/bytecode/load/code_store.h"

namespace lox::bytecode {

// After the emitter.
[[gnu::cold]] void verifyCompiled(const CompiledUnit& compiled, Runtime& runtime);
// After the load step.
[[gnu::cold]] void verifyLoaded(const VmFunction& function, const CodeStore& store);
// After the slow path has given an instruction of `function` another form.
[[gnu::cold]] void verifyChange(const Instruction& changed, const VmFunction& function,
                                const CodeStore& store);

} // namespace lox::bytecode
