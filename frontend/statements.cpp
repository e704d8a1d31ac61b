// Statements other than declarations, by recursive descent.
#include "frontend/parser.h"

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

void Parser::statement() {
  const Nesting nesting(*this);
  if (!tokens_.check(LeftBrace) && !tokens_.check(While)) markPoint(tokens_.current().span);
  if (tokens_.match(Print)) {
    printStatement();
  } else if (tokens_.match(If)) {
    ifStatement();
  } else if (tokens_.match(Return)) {
    returnStatement();
  } else if (tokens_.match(While)) {
    whileStatement();
  } else if (tokens_.match(For)) {
    forStatement();
  } else if (tokens_.match(LeftBrace)) {
    blockStatement();
  } else if (atLoopJump()) {
    loopJump();
  } else if (atTry()) {
    tryStatement();
  } else if (atThrow()) {
    throwStatement();
  } else if (atImport()) {
    importStatement();
  } else {
    expressionStatement();
  }
}

void Parser::beginScope() {
  scopes_.beginBlock();
  emit<&Emitter::beginScope>(here());
}

void Parser::endScope() { emit<&Emitter::endScope>(scopes_.endBlock(), here()); }

void Parser::blockStatement() {
  const std::size_t errorsBefore = tokens_.errorCount();
  beginScope();
  block(here());
  endScope();
  // If it was meant for a map, its `;` is no second mistake.
  if (tokens_.errorCount() > errorsBefore && tokens_.recovery() == Recovery::Careful)
    tokens_.match(Semicolon);
}

void Parser::block(Span opening) {
  while (!tokens_.check(RightBrace) && !tokens_.check(Eof)) declaration();
  tokens_.expectClosing(RightBrace, opening, ExpectBraceAfterBlock);
}

void Parser::expressionStatement() {
  const std::optional<Token> afterFun = atLambda() ? std::optional(tokens_.peek()) : std::nullopt;
  commaExpression();

  const bool isBare = tokens_.check(Eof) && depth_ == 1 && scopes_.atTopLevel();
  if (isBare && options_.bareExpression == BareExpression::Print) {
    emit<&Emitter::print>(here());
  } else if (isBare && options_.bareExpression == BareExpression::Discard) {
    emit<&Emitter::discard>(here());
  } else if (afterFun && previous().kind == RightBrace && !tokens_.check(Semicolon)) {
    // Not a function expression after all, but the book's declaration without its name.
    tokens_.errorAt(*afterFun, ExpectFunctionName, Effect::Local);
  } else {
    tokens_.expectSemicolon(ExpectSemicolonAfterExpression);
    emit<&Emitter::discard>(here());
  }
}

void Parser::printStatement() {
  const Span keyword = here();
  expression();
  tokens_.expectSemicolon(ExpectSemicolonAfterValue);
  emit<&Emitter::print>(at(keyword));
}

void Parser::returnStatement() {
  const Span keyword = here();
  if (scopes_.functionKind() == FunctionKind::Script) tokens_.error(ReturnAtTopLevel);
  if (tokens_.match(Semicolon)) return jump(Jump::ReturnNothing, at(keyword));
  if (scopes_.functionKind() == FunctionKind::Initializer) {
    tokens_.error(ReturnValueFromInitializer);
  }
  expression();
  tokens_.expectSemicolon(ExpectSemicolonAfterReturn);
  jump(Jump::ReturnValue, at(keyword));
}

// For ReturnValue, the value is on the stack.
void Parser::jump(Jump way, Span where) {
  const bool staysInside = (way == Jump::Break || way == Jump::Continue) && scopes_.insideOwnLoop();
  if (scopes_.inTryBlock() && !staysInside) return leaveTryBlock(way, where);
  switch (way) {
  case Jump::Break: return emit<&Emitter::breakLoop>(scopes_.localsOfLoopBody(), where);
  case Jump::Continue: return emit<&Emitter::continueLoop>(scopes_.localsOfLoopBody(), where);
  case Jump::ReturnValue: return emit<&Emitter::returnValue>(where);
  case Jump::ReturnNothing: return emit<&Emitter::returnNothing>(where);
  }
}

void Parser::condition(DiagnosticId missingParen) {
  tokens_.expect(LeftParen, missingParen);
  const Span opening = here();
  commaExpression();
  tokens_.expectClosing(RightParen, opening, ExpectParenAfterCondition);
  tokens_.resumeAtBody();
}

void Parser::ifStatement() {
  std::size_t open = 0;
  bool hasElse = false;
  do {
    const Span keyword = here();
    if (hasElse) markPoint(keyword);
    condition(ExpectParenAfterIf);
    emit<&Emitter::beginIf>(at(keyword));
    statement();
    emit<&Emitter::beginElse>(here());
    ++open;
    hasElse = tokens_.match(Else);
  } while (hasElse && tokens_.match(If));
  if (hasElse) statement();
  for (; open > 0; --open) emit<&Emitter::endIf>(here());
}

void Parser::whileStatement() {
  const Span keyword = here();
  emit<&Emitter::beginLoop>(LoopKind::While, keyword);
  markPoint(keyword);
  condition(ExpectParenAfterWhile);
  emit<&Emitter::loopCondition>(at(keyword));
  loopBody(keyword);
}

void Parser::forStatement() {
  const Span keyword = here();
  beginScope();
  tokens_.expect(LeftParen, ExpectParenAfterFor);
  const Span opening = here();
  if (atIteration()) {
    iteration(keyword, opening);
    return endScope();
  }
  if (tokens_.match(Var)) {
    varDeclaration();
  } else if (!tokens_.match(Semicolon)) {
    expressionStatement();
  }
  emit<&Emitter::beginLoop>(LoopKind::For, at(keyword));
  markPoint(keyword);
  forClauses(keyword, opening);
  tokens_.resumeAtBody(/*headerHasSemicolons=*/true);
  loopBody(keyword);
  endScope();
}

void Parser::forClauses(Span keyword, Span opening) {
  if (!tokens_.match(Semicolon)) {
    commaExpression();
    tokens_.expectSemicolon(ExpectSemicolonAfterCondition);
    emit<&Emitter::loopCondition>(at(keyword));
  }
  if (!tokens_.match(RightParen)) {
    emit<&Emitter::beginIncrement>(here());
    commaExpression();
    emit<&Emitter::discard>(here());
    tokens_.expectClosing(RightParen, opening, ExpectParenAfterClauses);
    emit<&Emitter::endIncrement>(here());
  }
}

bool Parser::atIteration() const {
  return tokens_.check(Var) && extended() && tokens_.peek().kind == Identifier &&
         tokens_.peek(2).isWord("in");
}

// From the `var` of `for (var x in xs)`. The variable is in a scope that each turn opens anew.
void Parser::iteration(Span keyword, Span opening) {
  tokens_.advance();
  tokens_.advance();
  const Token name = previous();
  tokens_.advance();
  const Span in = here();
  expression();
  tokens_.expectClosing(RightParen, opening, ExpectParenAfterSequence);
  const Iteration state{scopes_.declareHidden("(sequence)").variable,
                        scopes_.declareHidden("(stamp)").variable,
                        scopes_.declareHidden("(position)").variable};
  emit<&Emitter::beginIteration>(state, in);
  tokens_.resumeAtBody();

  scopes_.beginLoopBody();
  beginScope();
  defineVariable({name.span, name.text, {}, scopes_.declare(name.text, name.span)});
  markPoint(keyword);
  statement();
  endScope();
  scopes_.endLoopBody();
  emit<&Emitter::endLoop>(keyword);
}

void Parser::loopBody(Span keyword) {
  scopes_.beginLoopBody();
  statement();
  scopes_.endLoopBody();
  emit<&Emitter::endLoop>(at(keyword));
}

// The book does not reserve these words, so each is a keyword only as a whole statement.
bool Parser::atLoopJump() const {
  const Token& word = tokens_.current();
  return (word.isWord("break") || word.isWord("continue")) && extended() &&
         tokens_.peek().kind == Semicolon;
}

void Parser::loopJump() {
  tokens_.advance();
  const bool isBreak = previous().text == "break";
  if (!scopes_.insideLoop()) {
    tokens_.error(isBreak ? BreakOutsideLoop : ContinueOutsideLoop);
  } else {
    jump(isBreak ? Jump::Break : Jump::Continue, here());
  }
  tokens_.advance();
}

} // namespace lox
