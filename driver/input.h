// Reads a whole program. Each function throws a Failure that names the cause.
#pragma once

#include "frontend/source.h"

#include <string>

namespace lox::driver {

Source readFile(const std::string& path);
Source readInput(int descriptor);

} // namespace lox::driver
