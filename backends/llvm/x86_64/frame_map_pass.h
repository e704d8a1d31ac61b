// A pass over finished machine code that puts a FrameMap after each call.
#pragma once

namespace llvm {
class Pass;
} // namespace llvm

namespace lox::jit {

// A word is live if the function itself will read it. Calls must store their stack arguments in the
// frame, not push them.
llvm::Pass* makeFrameMapPass();

} // namespace lox::jit
