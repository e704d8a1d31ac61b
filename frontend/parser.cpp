#include "frontend/parser.h"

namespace lox {

Parser::Parser(const Source& source, Emitter* emitter, const ParseOptions& options)
    : emitter_(emitter), options_(options), tokens_(source, options.dialect, options.recovery),
      scopes_(tokens_) {}

std::vector<Diagnostic> Parser::parse() {
  const FunctionHeader script{
      {}, FunctionKind::Script, scopes_.beginFunction(FunctionKind::Script)};
  emit<&Emitter::beginFunction>(script, tokens_.current().span);
  while (!tokens_.match(TokenKind::Eof)) declaration();
  emit<&Emitter::endFunction>(scopes_.endFunction(), here());
  return tokens_.takeDiagnostics();
}

} // namespace lox
