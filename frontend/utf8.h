// Reads and writes UTF-8 one character at a time. Text that is read need not be valid.
// All of this is inline, so that a tool can use it without the parser.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <string>
#include <string_view>

namespace lox {

struct Character {
  std::string_view text; // Always valid UTF-8: a bad byte becomes U+FFFD.
  char32_t code = 0;
};

inline constexpr Character kReplacementCharacter{"\uFFFD", 0xFFFD};

// Whether `byte` is the second or a later byte of a character.
constexpr bool continuesCharacter(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

// Takes the first character of `text`, which is not empty, or else one bad byte.
inline Character takeCharacter(std::string_view& text) {
  constexpr std::array<char32_t, 5> kLeastCodeOfLength{0, 0, 0x80, 0x800, 0x10000};
  const std::string_view whole = text;
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t length = std::countl_one(lead);
  text.remove_prefix(1);
  if (length == 0) return {whole.substr(0, 1), lead};
  if (length == 1 || length > 4 || length > whole.size()) return kReplacementCharacter;

  char32_t code = lead & (0x7FU >> length);
  for (const char byte : whole.substr(1, length - 1)) {
    if (!continuesCharacter(byte)) return kReplacementCharacter;
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  const bool isSurrogate = code >= 0xD800 && code < 0xE000;
  if (code < kLeastCodeOfLength[length] || code > 0x10FFFF || isSurrogate) {
    return kReplacementCharacter;
  }
  text = whole.substr(length);
  return {whole.substr(0, length), code};
}

inline void appendUtf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned tail = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
  for (unsigned i = tail; i-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

} // namespace lox
