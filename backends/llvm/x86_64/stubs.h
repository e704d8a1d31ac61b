// The pieces of baseline code that belong to no function.
#pragma once

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/x86_64/assembler.h"

namespace lox::jit {

// Keeps the arguments while a function is compiled, then goes on into it.
std::span<const std::uint8_t> writeLazyEntry(Assembler& a, BaselineHooks hooks);

// What optimised code jumps to when it leaves. It clears the scratch registers, because C++ code
// may push any of them as padding, and the collector would then keep what that pointed to.
std::span<const std::uint8_t> writeExitStub(Assembler& a, BaselineHooks hooks);

// Builds a baseline frame from the slots, and jumps to `address`. See Baseline::resume.
using ResumeStub = Value (*)(Value* slots, const Value* slotsEnd, std::size_t frameBytes,
                             const void* address, const Site* caller, const CallFrame* outer);
std::span<const std::uint8_t> writeResumeStub(Assembler& a);

} // namespace lox::jit
