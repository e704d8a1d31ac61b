// Declarations of variables, functions and classes, by recursive descent.
#include "frontend/parser.h"

#include <utility>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

void Parser::declaration() {
  const std::uint32_t start = tokens_.current().span.offset;
  if (tokens_.match(Var)) {
    varDeclaration();
  } else if (tokens_.match(Class)) {
    classDeclaration();
  } else if (!atLambda() && tokens_.match(Fun)) {
    funDeclaration();
  } else {
    statement();
  }
  if (tokens_.panicking()) tokens_.synchronize(start, !scopes_.atTopLevel());
}

Parser::Declared Parser::declareVariable(DiagnosticId missingName) {
  tokens_.expect(Identifier, missingName);
  const std::string_view text = previous().text;
  if (scopes_.atTopLevel()) return {here(), announce(text, here()), std::nullopt};
  return {here(), {text}, scopes_.declare(text, here())};
}

void Parser::defineVariable(const Declared& declared) {
  if (declared.local) {
    scopes_.markInitialized();
    emit<&Emitter::defineLocal>(*declared.local, at(declared.where));
  } else {
    emit<&Emitter::defineGlobal>(declared.name, at(declared.where));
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
  function(FunctionKind::Function, declared.name.text);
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
  Declared declared = declareVariable(ExpectClassName);
  // A class needs its name at run time even when its variable does not.
  if (declared.local) declared.name = announce(declared.name.text, declared.where);
  emit<&Emitter::beginClass>(declared.name, here());
  defineVariable(declared);

  const bool isSubclass = tokens_.match(Less);
  const ClassContext enclosing =
      std::exchange(class_, isSubclass ? ClassContext::Subclass : ClassContext::Class);
  if (isSubclass) superclass(declared);
  namedVariable(declared.name.text, declared.where, false);
  classBody();
  emit<&Emitter::endClass>(here());
  if (isSubclass) endScope();
  class_ = enclosing;
}

// Opens a scope that holds `super`, for the methods to capture.
void Parser::superclass(const Declared& subclass) {
  tokens_.expect(Identifier, ExpectSuperclassName);
  variable(false);
  if (previous().text == subclass.name.text) tokens_.error(InheritFromSelf);

  beginScope();
  const Variable super = scopes_.declare("super", here());
  defineVariable({here(), {}, super});
  namedVariable(subclass.name.text, subclass.where, false);
  emit<&Emitter::inherit>(super, here());
}

void Parser::classBody() {
  tokens_.expectBody(ExpectClassBody);
  const Span opening = here();
  while (!tokens_.check(RightBrace) && !tokens_.check(Eof) && !tokens_.leftClassBody()) {
    const std::uint32_t start = tokens_.current().span.offset;
    method();
    if (tokens_.panicking() && tokens_.recovery() == Recovery::Careful) {
      tokens_.synchronize(start, /*insideBraces=*/true);
    }
  }
  tokens_.expectClosing(RightBrace, opening, ExpectBraceAfterClass);
}

void Parser::method() {
  tokens_.expect(Identifier, ExpectMethodName);
  const Span where = here();
  const Name name = announce(previous().text, where);
  function(name.text == "init" ? FunctionKind::Initializer : FunctionKind::Method, name.text);
  emit<&Emitter::method>(name, at(where));
}

} // namespace lox
