#include "frontend/token_stream.h"

#include "frontend/hints.h"

namespace lox {
namespace {

using enum TokenKind;

bool beginsStatement(TokenKind kind) {
  switch (kind) {
  case Class:
  case For:
  case Fun:
  case If:
  case Print:
  case Return:
  case Var:
  case While: return true;
  default: return false;
  }
}

// Every further variable would pass these again.
bool isLimit(DiagnosticId id) {
  return id == DiagnosticId::TooManyLocals || id == DiagnosticId::TooManyCaptures;
}

// Whether a misplaced brace is enough to cause it.
bool dependsOnNesting(DiagnosticId id) {
  using enum DiagnosticId;
  return id == ReturnAtTopLevel || id == ReturnValueFromInitializer || id == ThisOutsideClass ||
         id == SuperOutsideClass || id == BreakOutsideLoop || id == ContinueOutsideLoop;
}

// The empty place just after a token.
Span after(const Token& token) {
  return {token.span.offset + token.span.length, 0, token.span.line};
}

} // namespace

TokenStream::TokenStream(const Source& source, Dialect dialect, Recovery recovery)
    : text_(source.text()), dialect_(dialect), scanner_(source, dialect), atStart_(scanner_),
      recovery_(recovery) {
  if (recovery == Recovery::Careful) scanner_.recogniseBlockComments();
  atStart_.recogniseBlockComments(); // Only a careful parser goes back to it.
  advance();
}

void TokenStream::passBadTokens() {
  while (check(Error)) {
    const Effect effect = effectOf(scanner_.problem());
    // The statement before it may be sound, so a careful parser waits until it trips on the token.
    if (effect == Effect::Derails && recovery_ == Recovery::Careful) return;
    report(describeCurrent(scanner_.problem()), effect);
    if (frozen_) return;
    current_ = scanner_.next();
  }
}

void TokenStream::error(DiagnosticId id, std::string_view argument, std::string help) {
  Diagnostic diagnostic = Diagnostic::at(previous_, id, argument);
  diagnostic.help = std::move(help);
  report(std::move(diagnostic), effectOf(id));
}

void TokenStream::error(DiagnosticId id, Span related, std::string_view remark) {
  Diagnostic diagnostic = Diagnostic::at(previous_, id);
  diagnostic.related = Label{related, std::string(remark)};
  report(std::move(diagnostic), effectOf(id));
}

void TokenStream::errorAtCurrent(DiagnosticId id) { report(describeCurrent(id), effectOf(id)); }

void TokenStream::adopt(std::vector<Diagnostic> diagnostics, const Source& module) {
  for (Diagnostic& diagnostic : diagnostics) {
    if (diagnostic.module == nullptr) diagnostic.module = &module;
    diagnostics_.push_back(std::move(diagnostic));
  }
}

void TokenStream::missingExpression() {
  // clox reads past the token. It may well be the `;` or `}` that careful recovery needs.
  if (recovery_ == Recovery::Careful) {
    errorAtCurrent(DiagnosticId::ExpectExpression);
    return;
  }
  advance();
  error(DiagnosticId::ExpectExpression);
}

void TokenStream::missingClosing(Span opening, DiagnosticId id) {
  Diagnostic diagnostic = describeCurrent(id);
  if (diagnostic.id == id) {
    diagnostic.related = Label{opening, "opened here"};
    if (atLineStart()) diagnostic.primary.span = after(previous_);
  }
  report(std::move(diagnostic), Effect::Derails);
}

void TokenStream::missingSemicolon(DiagnosticId id) {
  Diagnostic diagnostic = describeCurrent(id);
  const bool statementEnded = !check(Error) && (atLineStart() || check(RightBrace) || check(Eof));
  if (statementEnded) diagnostic.primary = {after(previous_), "add ';' here"};
  report(std::move(diagnostic), statementEnded ? Effect::Local : Effect::Derails);
}

void TokenStream::expectBody(DiagnosticId otherwise) {
  if (!check(LeftBrace)) {
    Diagnostic diagnostic = describeCurrent(otherwise);
    const bool bodyFollows = !check(Error) && !check(Eof) && (atLineStart() || check(RightBrace));
    if (bodyFollows) diagnostic.primary = {after(previous_), "add '{' here"};
    report(std::move(diagnostic), bodyFollows ? Effect::Local : Effect::Derails);
  }
  resumeAtBody();
  match(LeftBrace);
}

bool TokenStream::leftClassBody() const {
  if (recovery_ == Recovery::Book || !atLineStart()) return false;
  // Indented, it is more likely a field or method written as another language would have it.
  const bool indented = !scanner_.inFirstColumn(current_);
  return !indented &&
         (beginsStatement(current_.kind) || (check(Identifier) && peek().kind != LeftParen));
}

// In `if (a < { print a; }` it is the operand that is missing.
void TokenStream::checkMapBeginning() {
  if (beginsStatement(current_.kind) && !check(Fun)) error(DiagnosticId::ExpectExpression);
}

void TokenStream::expectMapEnd(Span opening) {
  if (match(RightBrace)) return;
  missingClosing(opening, DiagnosticId::ExpectBraceAfterEntries);
  if (frozen_ && !imbalance_) ++openMaps_;
}

Diagnostic TokenStream::describeCurrent(DiagnosticId id) const {
  Diagnostic diagnostic = Diagnostic::at(current_, check(Error) ? scanner_.problem() : id);
  // The end of the file may be many blank lines away from anything worth showing.
  if (check(Eof)) diagnostic.primary.span = after(previous_);
  return diagnostic;
}

void TokenStream::report(Diagnostic diagnostic, Effect effect) {
  // What the scanner finds by itself is never an echo.
  const bool isEcho = panicking_ && (effect == Effect::Derails || effect == Effect::Local);
  if (isEcho || abandoned_) return;

  const bool careful = recovery_ == Recovery::Careful;
  bool isImbalance = false;
  if (careful && !silenced_) {
    if (failed() && diagnostic.id == diagnostics_.back().id && isLimit(diagnostic.id)) return;
    addHints(diagnostic, previous_, current_, text_, dialect_);
    isImbalance = blameImbalance(diagnostic, effect);
    if (isImbalance && !readsPastImbalance_) effect = Effect::Fatal;
  }
  // Whatever else is open at the end of the file is left open by the same mistake.
  const bool ranOut = careful && effect == Effect::Derails && diagnostic.wantsMoreInput();
  abandoned_ = effect == Effect::Fatal || ranOut;
  if (!silenced_) diagnostics_.push_back(std::move(diagnostic));
  silenced_ |= isImbalance;

  if (effect == Effect::Mended || (careful && effect == Effect::Local)) return;
  panicking_ = true;
  if (careful || abandoned_) freeze();
}

bool TokenStream::blameImbalance(Diagnostic& diagnostic, Effect effect) {
  if (!std::exchange(hasSoughtImbalance_, true)) imbalance_ = findImbalance(atStart_, text_);
  if (!imbalance_ || current_.span.offset < imbalance_->from) return false;
  if (effect != Effect::Derails && !dependsOnNesting(diagnostic.id)) return false;
  diagnostic.related = imbalance_->culprit;
  diagnostic.help.clear();
  return true;
}

void TokenStream::freeze() {
  if (!frozen_) frozen_ = std::exchange(current_.kind, Eof);
}

void TokenStream::thaw() {
  current_.kind = frozen_.value_or(current_.kind);
  frozen_.reset();
}

void TokenStream::synchronize(std::uint32_t start, bool insideBraces) {
  if (abandoned_) return;
  panicking_ = false;
  if (recovery_ == Recovery::Book) {
    skipAsClox();
  } else {
    skipStatement(start, insideBraces);
  }
}

void TokenStream::skipAsClox() {
  while (!check(Eof) && previous_.kind != Semicolon && !beginsStatement(current_.kind)) advance();
}

void TokenStream::skipStatement(std::uint32_t start, bool insideBraces) {
  thaw();
  for (std::size_t braces = std::exchange(openMaps_, 0); !check(Eof); advance()) {
    if (braces == 0 && insideBraces && check(RightBrace)) return;
    if (braces == 0 && current_.span.offset > start && !check(Else)) {
      // Within a line, a keyword may be a misused name and a `}` the end of a function expression.
      const bool ended = previous_.kind == RightBrace || beginsStatement(current_.kind);
      if (previous_.kind == Semicolon || (ended && atLineStart())) return;
    }
    if (check(LeftBrace)) ++braces;
    if (check(RightBrace) && braces > 0) --braces;
  }
  abandoned_ = true; // The `}` of an enclosing block may have gone with the rest.
}

void TokenStream::resumeAtBody(bool headerHasSemicolons) {
  if (!frozen_ || abandoned_ || openMaps_ > 0) return;
  thaw();
  const auto pastHeader = [&] {
    if (check(Eof) || check(RightBrace) || check(Print) || check(Return)) return true;
    return check(Semicolon) && (!headerHasSemicolons || previous_.kind == RightParen);
  };
  while (!check(LeftBrace) && !pastHeader()) advance();
  // A `{` where an operand belongs is not the body.
  const bool atBody =
      check(LeftBrace) && previous_.kind != LeftParen && previous_.kind != Semicolon;
  if (atBody) {
    panicking_ = false;
  } else {
    freeze();
  }
}

} // namespace lox
