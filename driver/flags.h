// Every flag, with its help and the form of its value. options.cpp judges them in combination.
#pragma once

#include "driver/options.h"

namespace lox::driver {

// Reads the flags that begin `words` into `options`, and returns the rest. If one is a
// tool's, it reads none, and sets only `tool` and `arguments`. Throws a Failure.
Words takeFlags(Words words, Options& options);

// The first of the words that is one of loxc's flags, or else nothing.
std::string_view firstOwnFlag(std::span<const std::string> words);

} // namespace lox::driver
