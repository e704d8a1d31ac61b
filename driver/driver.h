// The whole of the loxc command, as a library that is handed its words, backends and streams.
#pragma once

#include "frontend/plugin.h"
#include "runtime/streams.h"

#include <span>

namespace lox::driver {

// Does what the command line asks and returns the exit status. `words` omits the program's name.
int run(std::span<const char* const> words, std::span<const Backend* const> builtIn,
        Streams::Files files);

} // namespace lox::driver
