// Turns the parser's events into bytecode. For a program in book Lox under --std=clox, the result
// is what clox compiles, byte for byte, and clox's limits on constants and jumps apply.
#pragma once

#include "backends/bytecode/chunk.h"
#include "frontend/plugin.h"
#include "frontend/source.h"

#include <memory>

namespace lox::bytecode {

class DebugRecorder;

// The emitter adds each function to `compiled` as it ends, and reports the limits to `host`.
std::unique_ptr<Emitter> makeEmitter(Host& host, CompiledUnit& compiled);
// For a debugger: in the default dialect, which has no such limits.
std::unique_ptr<Emitter> makeEmitter(CompiledUnit& compiled, DebugRecorder& recorder);

// One method of lists that is written in Lox. The result refers to the source's text.
std::unique_ptr<CompiledUnit> compileLibraryMethod(const Source& source);

} // namespace lox::bytecode
