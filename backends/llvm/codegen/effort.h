// How much LLVM does, and for which processor.
#pragma once

#include <cstdint>

namespace lox::jit {

enum class Effort : std::uint8_t {
  Quick,      // For this processor, while the program waits in the baseline.
  Full,       // For this processor, while the program runs quick code.
  Executable, // For any recent processor, with time to spare.
};

} // namespace lox::jit
