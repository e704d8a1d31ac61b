// Reading text one character at a time, when it should be UTF-8 and need not be.
#pragma once

#include <cstddef>
#include <string_view>

namespace lox::driver {

struct Character {
  std::string_view text; // Always valid UTF-8: a bad byte becomes U+FFFD.
  char32_t code = 0;
};

inline constexpr Character kReplacementCharacter{"\uFFFD", 0xFFFD};

// Takes the first character of `text`, which is not empty.
Character takeCharacter(std::string_view& text);

// The columns it fills on a terminal, or a negative number if it is not fit to print.
int widthOf(char32_t code);

} // namespace lox::driver
