// The chapters of the book after which clox reads one bare expression, and prints its value.
#pragma once

#include "frontend/token.h"

#include <cstdint>
#include <string_view>

namespace lox {

// Each has the book's number. Hash tables change nothing that a program can see.
enum class Chapter : std::uint8_t {
  Expressions = 17,
  Values = 18,
  Strings = 19,
  HashTables = 20,
};

// Host::option has a value for this name if there is a chapter. --plugin-option cannot spell it.
inline constexpr std::string_view kChapterOption = "=chapter";

// Whether the token has a rule in that chapter's Pratt table. The scanner is whole from the start.
constexpr bool hasRuleIn(Chapter chapter, TokenKind kind) {
  using enum TokenKind;
  const auto isAnyOf = [kind](auto... kinds) { return ((kind == kinds) || ...); };
  if (isAnyOf(LeftParen, Minus, Plus, Slash, Star, Number)) return true;
  if (isAnyOf(False, True, Nil, Bang, BangEqual, EqualEqual, Greater, GreaterEqual, Less,
              LessEqual))
    return chapter >= Chapter::Values;
  return kind == String && chapter >= Chapter::Strings;
}

} // namespace lox
