// Turns the parser's events into bytecode. For a program in book Lox under --std=clox, the result
// is what clox compiles, byte for byte, and clox's limits on constants and jumps apply.
#pragma once

#include "backends/bytecode/chunk.h"
#include "frontend/plugin.h"

#include <memory>

namespace lox::bytecode {

// The emitter adds each function to `compiled` as it ends, and reports the limits to `host`.
std::unique_ptr<Emitter> makeEmitter(Host& host, CompiledUnit& compiled);

} // namespace lox::bytecode
