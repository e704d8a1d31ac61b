#include "driver/repl/entry.h"

#include "frontend/parser.h"
#include "frontend/scanner.h"

#include <utility>

namespace lox::driver {

void Entry::addLine(std::string_view line, Names& seen) {
  if (!text_.empty()) text_ += '\n';
  text_ += line;

  // Only the new line is scanned. A quote before it resumes the string that the last one left open.
  const Source source({}, std::string(std::exchange(inString_, false) ? "\"" : "").append(line));
  Scanner scanner(source, dialect_);
  for (Token token = scanner.next(); token.kind != TokenKind::Eof; token = scanner.next()) {
    if (token.kind == TokenKind::Identifier) seen.emplace(token.text);
    if (token.kind == TokenKind::LeftBrace) ++braces_;
    if (token.kind == TokenKind::RightBrace && braces_ > 0) --braces_;
    if (token.kind == TokenKind::Error && scanner.problem() == DiagnosticId::UnterminatedString) {
      inString_ = true;
    }
  }
}

bool Entry::isWhole() const {
  if (isOpen()) return false;
  const Source source({}, text_);
  const std::vector<Diagnostic> errors =
      Parser(source, nullptr, {dialect_, Recovery::Careful, BareExpression::Print}).parse();
  return errors.empty() || !errors.front().wantsMoreInput();
}

} // namespace lox::driver
