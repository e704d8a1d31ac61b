// Boxes and unboxes in vector registers the numbers that go straight to or from memory.
//
// Boxing is an integer addition. Done in a general register it also takes a move between the two
// kinds of register, which is slow, and shares a port with the arithmetic that it feeds.
#pragma once

namespace llvm {
class Function;
} // namespace llvm

namespace lox::jit {

// It comes after LLVM's passes, which would undo it.
void boxInVectorRegisters(llvm::Function& function);

} // namespace lox::jit
