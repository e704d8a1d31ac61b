// The low-level IR of an executable: every function, its image, and `main`.
#pragma once

namespace llvm {
class Module;
} // namespace llvm

namespace lox::jit {

class Program;

// The module is empty, and the program has not run.
void translateWholeProgram(Program& program, llvm::Module& module);

} // namespace lox::jit
