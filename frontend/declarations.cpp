// Declarations of variables, functions and classes, by recursive descent.
#include "frontend/parser.h"

#include <utility>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

void Parser::declaration() {
  const std::uint32_t start = tokens_.current().span.offset;
  tell<&Listener::beginStatement>(tokens_.current().kind, tokens_.current().span);
  if (tokens_.match(Var)) {
    markPoint(here());
    varDeclaration();
  } else if (tokens_.match(Class)) {
    markPoint(here());
    classDeclaration();
  } else if (!atLambda() && tokens_.match(Fun)) {
    markPoint(here());
    funDeclaration();
  } else {
    statement();
  }
  if (tokens_.panicking()) tokens_.synchronize(start, !scopes_.atTopLevel());
  tell<&Listener::endStatement>(here());
}

Parser::Declared Parser::declareVariable(DiagnosticId missingName) {
  tokens_.expect(Identifier, missingName);
  const std::string_view text = previous().text;
  if (!scopes_.atTopLevel()) return {here(), text, {}, scopes_.declare(text, here())};
  return {here(), text, announceWithPrefix(globals_.ownQualifier(), text, here()), std::nullopt};
}

void Parser::defineVariable(const Declared& declared) {
  if (declared.local) {
    scopes_.markInitialized();
    emit<&Emitter::defineLocal>(*declared.local, at(declared.where));
  } else {
    globals_.noteDefinition(declared.text);
    emit<&Emitter::defineGlobal>(declared.global, at(declared.where));
  }
}

void Parser::varDeclaration() {
  const Declared declared = declareVariable(ExpectVariableName);
  if (tokens_.match(Equal)) {
    expression();
  } else {
    emit<&Emitter::nil>(here());
  }
  tokens_.expectSemicolon(ExpectSemicolonAfterVariable);
  defineVariable(declared);
}

void Parser::funDeclaration() {
  const Declared declared = declareVariable(ExpectFunctionName);
  if (declared.local) scopes_.markInitialized(); // So that it can call itself.
  function(FunctionKind::Function, declared.text);
  defineVariable(declared);
}

void Parser::function(FunctionKind kind, std::string_view name) {
  const Nesting nesting(*this);
  emit<&Emitter::beginFunction>(FunctionHeader{name, kind, scopes_.beginFunction(kind)}, here());
  parameters();
  tokens_.expectBody(ExpectFunctionBody);
  block(here());
  emit<&Emitter::endFunction>(scopes_.endFunction(), here());
}

void Parser::parameters() {
  tokens_.expect(LeftParen, ExpectParenAfterFunctionName);
  const Span opening = here();
  if (!tokens_.check(RightParen)) {
    std::size_t count = 0;
    do {
      if (++count > kMaxArguments) tokens_.errorAtCurrent(TooManyParameters);
      tokens_.expect(Identifier, ExpectParameterName);
      const Variable parameter = scopes_.declare(previous().text, here());
      scopes_.markInitialized();
      emit<&Emitter::parameter>(parameter, here());
    } while (tokens_.match(Comma));
  }
  tokens_.expectClosing(RightParen, opening, ExpectParenAfterParameters);
}

void Parser::classDeclaration() {
  const Nesting nesting(*this);
  const Declared declared = declareVariable(ExpectClassName);
  // A class needs its name at run time even when its variable has none, or has a longer one.
  const bool isAnnounced = declared.global.text == declared.text;
  emit<&Emitter::beginClass>(
      isAnnounced ? declared.global : announce(declared.text, declared.where), here());
  defineVariable(declared);

  const bool isSubclass = tokens_.match(Less);
  const ClassContext enclosing =
      std::exchange(class_, isSubclass ? ClassContext::Subclass : ClassContext::Class);
  if (isSubclass) superclass(declared);
  namedVariable(declared.text, declared.where, false);
  classBody();
  emit<&Emitter::endClass>(here());
  if (isSubclass) endScope();
  class_ = enclosing;
}

// Opens a scope that holds `super`, for the methods to capture.
void Parser::superclass(const Declared& subclass) {
  tokens_.expect(Identifier, ExpectSuperclassName);
  const bool isItself = previous().text == subclass.text;
  variable(false);
  if (isItself) tokens_.error(InheritFromSelf);

  beginScope();
  const Variable super = scopes_.declare("super", here());
  defineVariable({here(), super.name, {}, super});
  namedVariable(subclass.text, subclass.where, false);
  emit<&Emitter::inherit>(super, here());
}

void Parser::classBody() {
  tokens_.expectBody(ExpectClassBody);
  const Span opening = here();
  while (!tokens_.check(RightBrace) && !tokens_.check(Eof) &&
         (atStaticMethod() || !tokens_.leftClassBody())) {
    const std::uint32_t start = tokens_.current().span.offset;
    method();
    if (tokens_.panicking() && tokens_.recovery() == Recovery::Careful) {
      tokens_.synchronize(start, /*insideBraces=*/true);
    }
  }
  tokens_.expectClosing(RightBrace, opening, ExpectBraceAfterClass);
}

// `static` is no keyword, and may itself be the name of a method.
bool Parser::atStaticMethod() const {
  return (tokens_.check(Class) || tokens_.current().isWord("static")) && extended() &&
         tokens_.peek().kind == Identifier && tokens_.peek(2).kind == LeftParen;
}

void Parser::method() {
  const bool isStatic = atStaticMethod();
  if (isStatic) {
    tokens_.advance();
    emit<&Emitter::announceStatic>(here());
  }
  tokens_.expect(Identifier, ExpectMethodName);
  const Span where = here();
  const std::string_view text = previous().text;
  const Name name = announceWithPrefix(isStatic ? kStaticPrefix : "", text, where);
  const FunctionKind kind = isStatic         ? FunctionKind::StaticMethod
                            : text == "init" ? FunctionKind::Initializer
                                             : FunctionKind::Method;
  const bool wasInStatic = std::exchange(inStaticMethod_, isStatic);
  function(kind, text);
  inStaticMethod_ = wasInStatic;
  emit<&Emitter::method>(name, at(where));
}

} // namespace lox
