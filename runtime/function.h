// What every closure of one function declaration shares. It lives as long as the runtime, outside
// the heap, and a backend derives from it to keep its code alongside.
#pragma once

#include "runtime/symbols.h"

#include <cstdint>
#include <span>
#include <string_view>

namespace lox {

// Where an operation is in its source.
struct Position {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  std::uint32_t line = 0;
};

struct Function {
  std::uint32_t arity = 0;
  std::uint32_t captureCount = 0;
  std::uint32_t unit = 0;          // Which source it came from.
  std::string_view name;           // Empty for a script. The text outlives the function.
  std::span<Symbol* const> fields; // What it assigns on `this`; sizes the instances of its class.
};

} // namespace lox
