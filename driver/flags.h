// Every flag, with its help and the form of its value. options.cpp judges them in combination.
#pragma once

#include "driver/options.h"

namespace lox::driver {

// Reads the flags that begin `words` into `options`, and returns the rest. Throws a Failure.
Words takeFlags(Words words, Options& options);

} // namespace lox::driver
