// `try`, `catch` and `throw`.
//
// For a backend that runsTryAsCall, no frame has a handler and no other code knows of `try`:
//
//   try { A; break; B; } catch (e) { C; }
//
// becomes
//
//   { var ending;
//     var result = protectedCall(fun () { A; ending = BREAK; return; B; ending = true; });
//     if (ending) { if (ending == BREAK) break; } else { var e = result; C; } }
#include "frontend/parser.h"

#include <algorithm>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

bool Parser::atTry() const {
  return tokens_.current().isWord("try") && extended() && tokens_.peek().kind == LeftBrace;
}

// A token that can either begin an operand or follow one leaves it to the program's declarations.
bool Parser::atThrow() const {
  if (!tokens_.current().isWord("throw") || !extended()) return false;
  const Rule& next = ruleFor(tokens_.peek().kind);
  return next.prefix != nullptr && (next.infix == nullptr || !globals_.isThrowAName());
}

void Parser::throwStatement() {
  tokens_.advance();
  const Span keyword = here();
  expression();
  tokens_.expectSemicolon(ExpectSemicolonAfterThrow);
  emit<&Emitter::throwValue>(keyword);
}

void Parser::catchClause(auto pushThrown) {
  if (!tokens_.matchWord("catch")) return tokens_.errorAtCurrent(ExpectCatch);
  pushThrown();
  tokens_.expect(LeftParen, ExpectParenAfterCatch);
  const Span opening = here();
  beginScope();
  defineVariable(declareVariable(ExpectVariableName));
  tokens_.expectClosing(RightParen, opening, ExpectParenAfterCaught);
  tokens_.expectBody(ExpectCatchBody);
  block(here());
  endScope();
}

void Parser::tryStatement() {
  tokens_.advance();
  const Span keyword = here();
  // With no backend it is read as ours read it, so that it meets the same limits.
  if (emitter_ == nullptr || (emitterHas<&Emitter::runsTryAsCall>() && emitter_->runsTryAsCall()))
    return tryAsCall(keyword);
  emit<&Emitter::beginTry>(keyword);
  tokens_.advance();
  blockStatement();
  catchClause([&] { emit<&Emitter::beginCatch>(here()); });
  emit<&Emitter::endTry>(here());
}

void Parser::tryAsCall(Span keyword) {
  const Nesting scope(*this);
  const Nesting function(*this);
  beginScope();
  emit<&Emitter::nil>(keyword);
  const Resolution ending = scopes_.declareHidden("(ending)");
  emit<&Emitter::defineLocal>(ending.variable, keyword);

  tries_.push_back({ending, {}});
  const FunctionKind kind = FunctionKind::TryBlock;
  emit<&Emitter::beginFunction>(FunctionHeader{"try", kind, scopes_.beginFunction(kind)}, keyword);
  tokens_.advance();
  block(here());
  emit<&Emitter::boolean>(true, here());
  setVariable({scopes_.resolveAgain(ending), {}}, here());
  emit<&Emitter::discard>(here());
  emit<&Emitter::endFunction>(scopes_.endFunction(), here());
  const OpenTry done = std::move(tries_.back());
  tries_.pop_back();

  emit<&Emitter::protectedCall>(keyword);
  const Resolution result = scopes_.declareHidden("(result)");
  emit<&Emitter::defineLocal>(result.variable, here());
  getVariable({ending, {}}, here());
  emit<&Emitter::beginIf>(here());
  for (const Jump way : done.jumps) passOn(way, done, result, here());
  emit<&Emitter::beginElse>(here());
  catchClause([&] { getVariable({result, {}}, here()); });
  emit<&Emitter::endIf>(here());
  endScope();
}

// Says how the block has ended, and returns from it.
void Parser::leaveTryBlock(Jump way, Span where) {
  OpenTry& open = tries_.back();
  if (std::ranges::find(open.jumps, way) == open.jumps.end()) open.jumps.push_back(way);
  if (way != Jump::ReturnValue) emit<&Emitter::nil>(where);
  emit<&Emitter::number>(static_cast<double>(way), where);
  setVariable({scopes_.resolveAgain(open.ending), {}}, where);
  emit<&Emitter::discard>(where);
  emit<&Emitter::returnValue>(where);
}

// Makes the jump, from outside the block, if that is how the block ended.
void Parser::passOn(Jump way, const OpenTry& done, const Resolution& result, Span where) {
  getVariable({done.ending, {}}, where);
  emit<&Emitter::number>(static_cast<double>(way), where);
  emit<&Emitter::binary>(BinaryOp::Equal, where);
  emit<&Emitter::beginIf>(where);
  if (way == Jump::ReturnValue) getVariable({result, {}}, where);
  jump(way, where);
  emit<&Emitter::beginElse>(where);
  emit<&Emitter::endIf>(where);
}

} // namespace lox
