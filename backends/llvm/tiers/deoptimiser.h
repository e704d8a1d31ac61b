// Takes a call from optimised code back to the baseline, exactly where its Exit says.
//
// It allocates the objects that were virtual, then runs each inlined call to its end in a baseline
// frame of its own, innermost first, handing each result to the next. The outermost is run the same
// way, unless the code was for a span: then its baseline frame is still there, and is updated.
#pragma once

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/optimiser/exit.h"

namespace lox::jit {

// Optimised code gives up its frame and jumps here, so nothing that it held stays alive.
LoopResult deoptimise(const Exit* exit);

} // namespace lox::jit
