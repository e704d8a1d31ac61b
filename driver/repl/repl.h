// The REPL: reads an entry, runs it, and goes on whatever came of that.
#pragma once

#include "driver/engine.h"

namespace lox::driver {

// Returns the exit status, once the input ends or the program calls exit().
int runRepl(Engine& engine);

} // namespace lox::driver
