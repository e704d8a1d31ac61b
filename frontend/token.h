// The tokens of Lox. One list gives the enumeration, the names that views print and the keywords.
#pragma once

#include "frontend/span.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace lox {

// TOKEN(kind, the book's name for it, spelling of a keyword). Keywords are in alphabetical order.
#define LOX_TOKENS(TOKEN)                                                                          \
  TOKEN(LeftParen, "LEFT_PAREN", "")                                                               \
  TOKEN(RightParen, "RIGHT_PAREN", "")                                                             \
  TOKEN(LeftBrace, "LEFT_BRACE", "")                                                               \
  TOKEN(RightBrace, "RIGHT_BRACE", "")                                                             \
  TOKEN(LeftBracket, "LEFT_BRACKET", "")                                                           \
  TOKEN(RightBracket, "RIGHT_BRACKET", "")                                                         \
  TOKEN(Comma, "COMMA", "")                                                                        \
  TOKEN(Dot, "DOT", "")                                                                            \
  TOKEN(Minus, "MINUS", "")                                                                        \
  TOKEN(Plus, "PLUS", "")                                                                          \
  TOKEN(Semicolon, "SEMICOLON", "")                                                                \
  TOKEN(Slash, "SLASH", "")                                                                        \
  TOKEN(Star, "STAR", "")                                                                          \
  TOKEN(Percent, "PERCENT", "")                                                                    \
  TOKEN(Question, "QUESTION", "")                                                                  \
  TOKEN(Colon, "COLON", "")                                                                        \
  TOKEN(Bang, "BANG", "")                                                                          \
  TOKEN(BangEqual, "BANG_EQUAL", "")                                                               \
  TOKEN(Equal, "EQUAL", "")                                                                        \
  TOKEN(EqualEqual, "EQUAL_EQUAL", "")                                                             \
  TOKEN(Greater, "GREATER", "")                                                                    \
  TOKEN(GreaterEqual, "GREATER_EQUAL", "")                                                         \
  TOKEN(Less, "LESS", "")                                                                          \
  TOKEN(LessEqual, "LESS_EQUAL", "")                                                               \
  TOKEN(PlusEqual, "PLUS_EQUAL", "")                                                               \
  TOKEN(MinusEqual, "MINUS_EQUAL", "")                                                             \
  TOKEN(StarEqual, "STAR_EQUAL", "")                                                               \
  TOKEN(SlashEqual, "SLASH_EQUAL", "")                                                             \
  TOKEN(PercentEqual, "PERCENT_EQUAL", "")                                                         \
  TOKEN(Identifier, "IDENTIFIER", "")                                                              \
  TOKEN(String, "STRING", "")                                                                      \
  /* The pieces around interpolations, as in 'start${a}middle${b}end'. */                          \
  TOKEN(StringStart, "STRING_START", "")                                                           \
  TOKEN(StringMiddle, "STRING_MIDDLE", "")                                                         \
  TOKEN(StringEnd, "STRING_END", "")                                                               \
  TOKEN(Number, "NUMBER", "")                                                                      \
  TOKEN(And, "AND", "and")                                                                         \
  TOKEN(Class, "CLASS", "class")                                                                   \
  TOKEN(Else, "ELSE", "else")                                                                      \
  TOKEN(False, "FALSE", "false")                                                                   \
  TOKEN(For, "FOR", "for")                                                                         \
  TOKEN(Fun, "FUN", "fun")                                                                         \
  TOKEN(If, "IF", "if")                                                                            \
  TOKEN(Nil, "NIL", "nil")                                                                         \
  TOKEN(Or, "OR", "or")                                                                            \
  TOKEN(Print, "PRINT", "print")                                                                   \
  TOKEN(Return, "RETURN", "return")                                                                \
  TOKEN(Super, "SUPER", "super")                                                                   \
  TOKEN(This, "THIS", "this")                                                                      \
  TOKEN(True, "TRUE", "true")                                                                      \
  TOKEN(Var, "VAR", "var")                                                                         \
  TOKEN(While, "WHILE", "while")                                                                   \
  TOKEN(Error, "ERROR", "")                                                                        \
  TOKEN(Eof, "EOF", "")

enum class TokenKind : std::uint8_t {
#define LOX_TOKEN_KIND(kind, name, keyword) kind,
  LOX_TOKENS(LOX_TOKEN_KIND)
#undef LOX_TOKEN_KIND
};

struct TokenInfo {
  std::string_view name;
  std::string_view keyword; // Empty unless the token is one.
};

inline constexpr std::array kTokenInfo{
#define LOX_TOKEN_INFO(kind, name, keyword) TokenInfo{name, keyword},
    LOX_TOKENS(LOX_TOKEN_INFO)
#undef LOX_TOKEN_INFO
};

constexpr const TokenInfo& infoOf(TokenKind kind) {
  return kTokenInfo[static_cast<std::size_t>(kind)];
}

constexpr bool isAssignment(TokenKind kind) {
  return kind == TokenKind::Equal ||
         (kind >= TokenKind::PlusEqual && kind <= TokenKind::PercentEqual);
}

struct Token {
  TokenKind kind = TokenKind::Eof;
  Span span; // As in clox, a string that spans lines has the line on which it ends.
  std::string_view text;

  // For the words that are keywords only in some places, and so are scanned as names.
  [[nodiscard]] bool isWord(std::string_view word) const {
    return kind == TokenKind::Identifier && text == word;
  }
};

} // namespace lox
