// Turns a function's events into high-level IR: one call for each Lox operation, an alloca for each
// local, real basic blocks, and no address of this process. Every tier starts from this IR.
#pragma once

namespace llvm {
class Function;
} // namespace llvm

namespace lox::jit {

class IrModule;
class Program;
struct Routine;

// The routine still has its events.
llvm::Function& buildIr(Program& program, Routine& routine, IrModule& module);

} // namespace lox::jit
