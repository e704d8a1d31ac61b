// Turns source text into tokens, one for each call. A copy scans on independently, to look ahead.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/dialect.h"
#include "frontend/source.h"
#include "frontend/token.h"

#include <cstdint>
#include <string_view>
#include <vector>

namespace lox {

class Scanner {
public:
  Scanner(const Source& source, Dialect dialect);

  // Under --std=clox, makes `/* ... */` one Error token. clox finds operators, and what lies
  // between.
  void recogniseBlockComments() { recognisesBlockComments_ = true; }

  // At the end of the text, returns Eof for ever.
  Token next();
  // Skips to the next `(`, `{`, `}` or `;` that is in no string or comment, and returns that or
  // Eof. It is several times quicker than reading each token, and does not count the lines that it
  // passes.
  Token skim();

  // What was wrong with the last Error token.
  [[nodiscard]] DiagnosticId problem() const { return problem_; }
  // Whether the last token is inside the `${ }` of a string, or opens one.
  [[nodiscard]] bool isInterpolating() const { return !interpolations_.empty(); }
  [[nodiscard]] bool inFirstColumn(const Token& token) const {
    return token.span.offset == 0 || begin_[token.span.offset - 1] == '\n';
  }

private:
  void skipBlanks();
  bool skipComment();
  void skipLine();
  bool match(char expected);
  [[nodiscard]] std::string_view rest() const { return {cursor_, end_}; }

  Token identifier();
  Token number();
  Token string();
  Token quotedPiece(TokenKind atQuote, TokenKind atInterpolation);
  Token leftBrace();
  Token rightBrace();
  Token slash();
  bool skipBlockComment();
  Token arithmetic(TokenKind plain, TokenKind compound);
  Token extension(TokenKind kind);
  Token stray();
  Token curlyString(std::size_t opening);
  Token mend(DiagnosticId problem, std::size_t length, bool& reported);
  Token error(DiagnosticId problem);
  [[nodiscard]] Token make(TokenKind kind) const;

  const char* begin_;
  const char* end_;
  const char* start_; // Of the token being scanned.
  const char* cursor_;
  std::uint32_t line_ = 1;
  Dialect dialect_;
  std::vector<std::uint32_t> interpolations_; // For each that is open, the braces open inside it.
  DiagnosticId problem_ = DiagnosticId::UnexpectedCharacter;
  bool recognisesBlockComments_ = false;
  // A word processor puts these all through a file, so each is reported once and then forgiven.
  bool reportedCurlyQuote_ = false;
  bool reportedNoBreakSpace_ = false;
};

// Whether all of `text` would be scanned as one Identifier.
[[nodiscard]] bool isIdentifier(std::string_view text);

} // namespace lox
