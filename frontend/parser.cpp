#include "frontend/parser.h"

#include "frontend/modules.h"

namespace lox {

Parser::Parser(const Source& source, Emitter* emitter, const ParseOptions& options)
    : source_(source), emitter_(options.listener != nullptr ? options.listener : emitter),
      options_(options), tokens_(source, options.dialect, options.recovery), scopes_(tokens_),
      nextBase_(source.text().size() + 1) {
  if (options.listener != nullptr) tokens_.readPastImbalance();
  if (emitter != nullptr && emitterHas<&Emitter::hearsComments>() && emitter->hearsComments())
    comments_.emplace(source, options.dialect);
}

std::vector<Diagnostic> Parser::parse() {
  if (options_.chapter) return parseChapterExpression();
  if (options_.modules != nullptr)
    globals_ = options_.modules->mainNames;
  else if (options_.earlier != nullptr)
    globals_ = *options_.earlier;
  // Most sources need no outline, and are spared the time.
  const bool needsOutline = globals_.hasImports() || mayImport(source_) ||
                            !options_.unlinkedNatives.empty() ||
                            source_.text().find("throw") != std::string_view::npos;
  readOutline(extended() && needsOutline ? outlineOf(source_) : Outline());

  const FunctionHeader script{
      {}, FunctionKind::Script, scopes_.beginFunction(FunctionKind::Script)};
  emit<&Emitter::beginFunction>(script, tokens_.current().span);
  while (!tokens_.match(TokenKind::Eof)) declaration();
  emit<&Emitter::endFunction>(scopes_.endFunction(), here());

  if (options_.modules != nullptr && !tokens_.failed()) options_.modules->mainNames = globals_;
  return tokens_.takeDiagnostics();
}

std::vector<Diagnostic> Parser::parseChapterExpression() {
  const FunctionHeader script{
      {}, FunctionKind::Script, scopes_.beginFunction(FunctionKind::Script)};
  emit<&Emitter::beginFunction>(script, tokens_.current().span);
  expression();
  tokens_.expect(TokenKind::Eof, DiagnosticId::ExpectEndOfExpression);
  emit<&Emitter::print>(here());
  emit<&Emitter::endFunction>(scopes_.endFunction(), here());

  // With no statements, nothing ends a panic.
  std::vector<Diagnostic> errors = tokens_.takeDiagnostics();
  if (!errors.empty()) errors.erase(errors.begin() + 1, errors.end());
  return errors;
}

std::vector<Diagnostic> Parser::parseLibraryMethod() {
  globals_ = GlobalNames(kBuiltinPrefix);
  class_ = ClassContext::Class;
  tokens_.expect(TokenKind::Identifier, DiagnosticId::ExpectMethodName);
  function(FunctionKind::Method, previous().text);
  return tokens_.takeDiagnostics();
}

std::vector<Diagnostic> Parser::parseExpressionsIn(const Surroundings& around) {
  globals_ = around.globals;
  inStaticMethod_ = around.inStaticMethod;
  scopes_.beginFunction(FunctionKind::Function);
  for (const std::string_view name : around.variables) {
    scopes_.declare(name, {});
    scopes_.markInitialized();
    if (name == "super") class_ = ClassContext::Subclass;
    if (name == "this" && class_ == ClassContext::None) class_ = ClassContext::Class;
  }

  const FunctionKind kind = FunctionKind::Lambda;
  emit<&Emitter::beginFunction>(FunctionHeader{"lambda", kind, scopes_.beginFunction(kind)},
                                tokens_.current().span);
  for (;;) {
    commaExpression();
    if (!tokens_.check(TokenKind::Eof))
      tokens_.expectSemicolon(DiagnosticId::ExpectSemicolonAfterExpression);
    if (tokens_.check(TokenKind::Eof) || tokens_.failed()) break;
    emit<&Emitter::discard>(here());
  }
  emit<&Emitter::returnValue>(here());
  emit<&Emitter::endFunction>(scopes_.endFunction(), here());
  return tokens_.takeDiagnostics();
}

void Parser::sendComments() {
  while (comments_ && emitting()) {
    const std::optional<Span> span = comments_->takeBefore(here().offset);
    if (!span) return;
    emitter_->comment(source_.text().substr(span->offset, span->length), placed(*span));
  }
}

void Parser::reject(std::string_view message) {
  if (imported_ != nullptr) return imported_->reject(message);
  tokens_.error(DiagnosticId::RejectedByBackend, message);
}

} // namespace lox
