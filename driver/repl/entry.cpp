#include "driver/repl/entry.h"

#include "frontend/parser.h"
#include "frontend/scanner.h"

namespace lox::driver {
namespace {

// What ends a string or a comment that begins so.
std::string_view closerOf(std::string_view unfinished) {
  if (unfinished.starts_with("/*")) return "*/";
  return unfinished.starts_with('"') ? "\"" : "'";
}

} // namespace

void Entry::addLine(std::string_view line) {
  if (!text_.empty()) text_ += '\n';
  text_ += line;
  if (line.find(awaited_) == std::string_view::npos) return;

  // The new line is scanned alone, unless it goes on with a string or a comment.
  const Source source({}, text_.substr(scanned_));
  Scanner scanner(source, dialect_);
  std::size_t braces = braces_;
  awaited_ = {};
  for (Token token = scanner.next(); token.kind != TokenKind::Eof; token = scanner.next()) {
    if (token.kind == TokenKind::LeftBrace) ++braces;
    if (token.kind == TokenKind::RightBrace && braces > 0) --braces;
    if (token.kind == TokenKind::Error && Diagnostic::at(token, scanner.problem()).wantsMoreInput())
      awaited_ = closerOf(token.text);
  }
  if (awaited_.empty() && scanner.isInterpolating()) awaited_ = "'";
  if (!awaited_.empty()) return;
  braces_ = braces;
  scanned_ = text_.size();
}

bool Entry::isWhole(const GlobalNames& earlier) const {
  if (isOpen()) return false;
  const Source source({}, text_);
  const ParseOptions options{.dialect = dialect_,
                             .recovery = Recovery::Careful,
                             .bareExpression = BareExpression::Print,
                             .earlier = &earlier};
  const std::vector<Diagnostic> errors = Parser(source, nullptr, options).parse();
  return errors.empty() || !errors.front().wantsMoreInput();
}

} // namespace lox::driver
