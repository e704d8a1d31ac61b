// Turns the parser's events into high-level IR: one call for each Lox operation, an alloca for each
// local, real basic blocks, and no address of this process. Every tier starts from this IR.
#pragma once

#include "frontend/emitter.h"

#include <cstdint>
#include <memory>

namespace lox::jit {

class IrModule;
class Program;
struct Routine;

class IrEmitter : public Emitter {
public:
  // Once the source has been read without error.
  [[nodiscard]] virtual Routine& script() const = 0;
};

// With `polls`, loops and calls check whether the user has interrupted them.
std::unique_ptr<IrEmitter> makeIrEmitter(Program& program, IrModule& module, std::uint32_t unit,
                                         bool polls);

} // namespace lox::jit
