// The processor that executables are compiled for, and whether this is one.
#pragma once

#include <string>

namespace lox::jit {

inline constexpr const char* kExecutableCpu = "x86-64-v2";

// The names of the features of kExecutableCpu that this processor lacks, or nothing.
std::string missingProcessorFeatures();

} // namespace lox::jit
