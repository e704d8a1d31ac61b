// The two languages that loxc accepts. docs/language.md lists their differences.
#pragma once

#include <cstdint>

namespace lox {

enum class Dialect : std::uint8_t {
  Lox,  // The default: the book's language, mended and extended.
  Clox, // The book's clox, quirks included.
};

} // namespace lox
