// Reads a whole program. Each function throws a Failure that names the cause.
#pragma once

#include "frontend/source.h"

#include <string>

namespace lox::driver {

inline constexpr const char* kInputPath = "<stdin>";

Source readFile(const std::string& path);
Source readInput(int descriptor);

// The same, before any decoding.
std::string readFileBytes(const std::string& path);
std::string readInputBytes(int descriptor);

} // namespace lox::driver
