// The operands that spell out a value: numbers, strings, lists and maps.
#include "frontend/parser.h"

#include "frontend/escapes.h"

#include <cstdlib>
#include <string>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

namespace {

double valueOf(std::string_view literal) {
  // Most literals are small whole numbers, and up to this many digits a double holds them exactly.
  constexpr std::size_t kExactDigits = 15;
  double value = 0;
  for (const char digit : literal) {
    if (digit == '.' || literal.size() > kExactDigits) {
      return std::strtod(std::string(literal).c_str(), nullptr);
    }
    value = value * 10 + (digit - '0');
  }
  return value;
}

} // namespace

void Parser::number(bool /*canAssign*/) {
  emit<&Emitter::number>(valueOf(previous().text), here());
}

// Of the string, or piece of one, that was the last token read.
std::string_view Parser::stringText() {
  const StringText text = decodeString(previous(), source_);
  if (text.badEscape) tokens_.errorAt(*text.badEscape, InvalidEscape, Effect::Local);
  return text.bytes;
}

void Parser::string(bool /*canAssign*/) { emit<&Emitter::string>(stringText(), here()); }

// 'a${b}c' is "a" + str(b) + "c", less any piece that is empty.
void Parser::interpolation(bool /*canAssign*/) {
  bool isFirst = true;
  const auto join = [&](Span where) {
    if (!std::exchange(isFirst, false)) emit<&Emitter::binary>(BinaryOp::Add, where);
  };
  for (;;) {
    if (const std::string_view piece = stringText(); !piece.empty()) {
      emit<&Emitter::string>(piece, here());
      join(here());
    }
    if (previous().kind == StringEnd) return;

    const Span opening{here().offset + here().length - 2, 2, here().line};
    emit<&Emitter::builtin>(std::string_view("str"), opening);
    commaExpression();
    emit<&Emitter::call>(1U, opening);
    join(opening);
    if (!tokens_.match(StringMiddle) && !tokens_.match(StringEnd))
      return tokens_.expectClosing(StringEnd, opening, ExpectBraceAfterInterpolation);
  }
}

void Parser::literal(bool /*canAssign*/) {
  if (previous().kind == Nil) {
    emit<&Emitter::nil>(here());
  } else {
    emit<&Emitter::boolean>(previous().kind == True, here());
  }
}

void Parser::list(bool /*canAssign*/) {
  const Span opening = here();
  std::uint32_t size = 0;
  while (!tokens_.check(RightBracket)) {
    expression();
    ++size;
    if (!tokens_.match(Comma)) break;
  }
  tokens_.expectClosing(RightBracket, opening, ExpectBracketAfterItems);
  emit<&Emitter::list>(size, opening);
}

void Parser::map(bool /*canAssign*/) {
  const Span opening = here();
  tokens_.checkMapBeginning();
  emit<&Emitter::beginMap>(opening);
  while (!tokens_.check(RightBrace)) {
    emit<&Emitter::beginEntry>(tokens_.current().span);
    expression();
    tokens_.expect(Colon, ExpectColonAfterKey);
    const Span colon = here();
    expression();
    emit<&Emitter::endEntry>(colon);
    if (!tokens_.match(Comma)) break;
  }
  tokens_.expectMapEnd(opening);
}

} // namespace lox
