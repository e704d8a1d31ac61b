// The optimiser's front door: steps and their feedback in, low-level IR out.
//
// Translation reads the heap and the sites, so it runs on the program's thread. Its result refers
// to them only by address, so LLVM can optimise and compile it on any other. Each folder here uses
// only those above it:
//
//   low/      writes LLVM instructions, and notes what each reads and writes
//   state/    what is known at one point of the code
//   control/  guards and their exits, whole numbers, loops, and what to inline
//   lower/    the code for each operation
//   passes/   what is done to the finished function
#pragma once

#include "backends/llvm/ir/program.h"
#include "backends/llvm/optimiser/request.h"

namespace llvm {
class Function;
} // namespace llvm

namespace lox::jit {

class Linkage;

// Gives `function`, which is empty, its body. It may add a second function after that one.
Translation translate(const Request& request, llvm::Function* function, Linkage& linkage);

} // namespace lox::jit
