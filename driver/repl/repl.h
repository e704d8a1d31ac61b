// The REPL: reads an entry, runs it, and goes on whatever came of that.
#pragma once

#include "driver/engine.h"

namespace lox::driver {

// Runs the sources of `first`, and then the entries. Returns the exit status, once the input ends
// or the program calls exit().
int runRepl(Engine& engine, std::vector<Source> first, BareExpression bareInFirst);

} // namespace lox::driver
