// The LLVM passes that low-level IR goes through. The translator has already inlined, removed
// allocations and reused loads, so a short list finds nearly all that is left.
#pragma once

namespace llvm {
class Module;
class TargetMachine;
} // namespace llvm

namespace lox::jit {

// `thorough` adds what pays only in code without speculation, or with time to spare.
void runPasses(llvm::Module& module, llvm::TargetMachine& target, bool thorough);

} // namespace lox::jit
