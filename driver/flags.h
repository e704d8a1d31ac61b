// Every flag, with its help and the form of its value. options.cpp judges them in combination.
#pragma once

#include "driver/options.h"

namespace lox::driver {

// Reads the flags that begin `words` into `options`, and returns the rest. If one is a
// tool's, it reads none, and sets only `tool` and `arguments`. Throws a Failure.
Words takeFlags(Words words, Options& options);

} // namespace lox::driver
