// The parser's place in the source: the last token read, the next one, and the way back to solid
// ground after a mistake.
//
// A mistake starts a panic, in which further errors are held to be its echoes and are dropped.
// There are two ways out of it:
//
//  - Recovery::Book is clox's. The parser blunders on to the end of the declaration, then skips to
//    a likely start of the next. It reports exactly the errors that clox does, echoes included.
//  - Recovery::Careful freezes the stream, which then looks like the end of the file, so that the
//    parser unwinds without reading anything. It then skips the rest of the statement with its
//    braces balanced, and one mistake gives one error.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/imbalance.h"
#include "frontend/scanner.h"

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace lox {

enum class Recovery : std::uint8_t { Book, Careful };

class TokenStream {
public:
  TokenStream(const Source& source, Dialect dialect, Recovery recovery);

  [[nodiscard]] const Token& previous() const { return previous_; }
  [[nodiscard]] const Token& current() const { return current_; }
  [[nodiscard]] bool check(TokenKind kind) const { return current_.kind == kind; }
  // The token after the current one, or a later one.
  [[nodiscard]] Token peek(std::size_t distance = 1) const {
    Scanner ahead(scanner_);
    for (; distance > 1; --distance) ahead.next();
    return ahead.next();
  }

  void advance() {
    if (frozen_) return;
    previous_ = current_;
    current_ = scanner_.next();
    if (check(TokenKind::Error)) [[unlikely]] {
      passBadTokens();
    }
  }

  bool match(TokenKind kind) {
    if (!check(kind)) return false;
    advance();
    return true;
  }

  bool matchWord(std::string_view word) { return current_.isWord(word) && match(current_.kind); }

  void expect(TokenKind kind, DiagnosticId otherwise) {
    if (!match(kind)) errorAtCurrent(otherwise);
  }
  void expectClosing(TokenKind kind, Span opening, DiagnosticId otherwise) {
    if (!match(kind)) missingClosing(opening, otherwise);
  }
  void expectSemicolon(DiagnosticId otherwise) {
    if (!match(TokenKind::Semicolon)) missingSemicolon(otherwise);
  }
  // A map's braces, which a careful parser must balance if it skips the statement.
  void checkMapBeginning();
  void expectMapEnd(Span opening);
  // Reads the `{` of a function or class.
  void expectBody(DiagnosticId otherwise);
  // Whether a careful parser should take it that a class's `}` has been left out.
  [[nodiscard]] bool leftClassBody() const;

  // Reports a mistake at the last token read.
  void error(DiagnosticId id, std::string_view argument = {}, std::string help = {});
  void error(DiagnosticId id, Span related, std::string_view remark);
  void errorAtCurrent(DiagnosticId id);
  // For a mistake whose effect the parser knows better than the list does.
  void errorAt(const Token& token, DiagnosticId id, Effect effect, std::string_view argument = {}) {
    report(Diagnostic::at(token, id, argument), effect);
  }
  // Takes the mistakes of an imported file for its own.
  void adopt(std::vector<Diagnostic> diagnostics, const Source& module);
  // Reports that the current token begins no expression.
  void missingExpression();

  [[nodiscard]] bool failed() const { return !diagnostics_.empty(); }
  [[nodiscard]] std::size_t errorCount() const { return diagnostics_.size(); }
  [[nodiscard]] bool panicking() const { return panicking_; }
  [[nodiscard]] Recovery recovery() const { return recovery_; }
  std::vector<Diagnostic> takeDiagnostics() { return std::move(diagnostics_); }

  // Where a careful parser would stop at a brace or quote with no partner, it reads on in silence.
  void readPastImbalance() { readsPastImbalance_ = true; }

  // Ends a panic, at the statement or method after the one that began at offset `start`.
  void synchronize(std::uint32_t start, bool insideBraces);
  // Ends a careful panic in the header of a statement, function or class, if a `{` follows it.
  void resumeAtBody(bool headerHasSemicolons = false);

private:
  void passBadTokens();
  void missingClosing(Span opening, DiagnosticId id);
  void missingSemicolon(DiagnosticId id);
  [[nodiscard]] Diagnostic describeCurrent(DiagnosticId id) const;
  void report(Diagnostic diagnostic, Effect effect);

  bool blameImbalance(Diagnostic& diagnostic, Effect effect);

  void freeze();
  void thaw();
  void skipAsClox();
  void skipStatement(std::uint32_t start, bool insideBraces);
  [[nodiscard]] bool atLineStart() const { return current_.span.line > previous_.span.line; }

  std::string_view text_;
  Dialect dialect_;
  Scanner scanner_;
  Scanner atStart_;
  std::optional<Imbalance> imbalance_; // Looked for at the first mistake.
  bool hasSoughtImbalance_ = false;
  Token previous_;
  Token current_;
  std::optional<TokenKind> frozen_; // The true kind of current_, while it poses as Eof.
  std::size_t openMaps_ = 0; // Those that the parser has left, while frozen, before their `}`.
  Recovery recovery_;
  bool panicking_ = false;
  bool abandoned_ = false;
  bool readsPastImbalance_ = false;
  bool silenced_ = false;
  std::vector<Diagnostic> diagnostics_;
};

} // namespace lox
