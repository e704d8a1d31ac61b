// The LLVM passes that low-level IR goes through. The optimiser has already inlined, removed
// allocations and reused loads, so a short list finds nearly all that is left.
#pragma once

#include "backends/llvm/codegen/effort.h"

namespace llvm {
class Module;
class TargetMachine;
} // namespace llvm

namespace lox::jit {

void runPasses(llvm::Module& module, llvm::TargetMachine& target, Effort effort);

} // namespace lox::jit
