#include "driver/repl/entry.h"

#include "frontend/parser.h"
#include "frontend/scanner.h"

namespace lox::driver {

void Entry::addLine(std::string_view line) {
  if (!text_.empty()) text_ += '\n';
  text_ += line;

  // The new line is scanned alone, unless it goes on with a string or a comment.
  const Source source({}, text_.substr(scanned_));
  Scanner scanner(source, dialect_);
  std::size_t braces = braces_;
  isMidToken_ = false;
  for (Token token = scanner.next(); token.kind != TokenKind::Eof; token = scanner.next()) {
    if (token.kind == TokenKind::LeftBrace) ++braces;
    if (token.kind == TokenKind::RightBrace && braces > 0) --braces;
    isMidToken_ =
        token.kind == TokenKind::Error && Diagnostic::at(token, scanner.problem()).wantsMoreInput();
  }
  isMidToken_ |= scanner.isInterpolating();
  if (isMidToken_) return;
  braces_ = braces;
  scanned_ = text_.size();
}

bool Entry::isWhole() const {
  if (isOpen()) return false;
  const Source source({}, text_);
  const std::vector<Diagnostic> errors =
      Parser(source, nullptr, {dialect_, Recovery::Careful, BareExpression::Print}).parse();
  return errors.empty() || !errors.front().wantsMoreInput();
}

} // namespace lox::driver
