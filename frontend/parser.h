// The parser: one pass over one source, which builds no tree and tells an Emitter what it reads.
//
// expressions.cpp holds the Pratt table and its rules; statements.cpp and declarations.cpp are
// recursive descent. Only true nesting recurses: a chain of `+`, `or`, `?:` or `else if` is a loop.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/dialect.h"
#include "frontend/emitter.h"
#include "frontend/limits.h"
#include "frontend/parse_trace.h"
#include "frontend/precedence.h"
#include "frontend/scopes.h"
#include "frontend/source.h"
#include "frontend/token_stream.h"

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace lox {

// What to make of an expression that ends the source with no `;`.
enum class BareExpression : std::uint8_t { Error, Print, Discard };

// Asks which locals are in scope where a global is named, to suggest one for a misspelling.
struct ScopeProbe {
  std::uint32_t offset = 0;
  std::vector<std::string_view> locals;
};

struct ParseOptions {
  Dialect dialect = Dialect::Lox;
  Recovery recovery = Recovery::Book;
  BareExpression bareExpression = BareExpression::Error;
  ParseTrace* trace = nullptr;
  ScopeProbe* probe = nullptr;
};

class Parser {
public:
  // With no emitter, the parser only checks the source.
  Parser(const Source& source, Emitter* emitter, const ParseOptions& options);
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  // Reads the whole source, once, and returns its errors in the order they were found.
  std::vector<Diagnostic> parse();

  // During an event: reports the backend's error at the last token read.
  void reject(std::string_view message) { tokens_.error(DiagnosticId::RejectedByBackend, message); }

private:
  using ParseFn = void (Parser::*)(bool canAssign);

  struct Rule {
    ParseFn prefix = nullptr;
    ParseFn infix = nullptr;
    Precedence precedence = Precedence::None;
  };

  // A variable between its name and its first value.
  struct Declared {
    Span where;
    Name name;                     // Announced, if it is a global or a class.
    std::optional<Variable> local; // Empty for a global.
  };

  enum class ClassContext : std::uint8_t { None, Class, Subclass };

  // Counts one level of recursion while it lives.
  class Nesting {
  public:
    explicit Nesting(Parser& parser) : depth_(parser.depth_) {
      if (++depth_ > kMaxNesting) parser.tokens_.errorAtCurrent(DiagnosticId::TooMuchNesting);
    }
    ~Nesting() { --depth_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

  private:
    std::size_t& depth_;
  };

  // expressions.cpp
  static const Rule& ruleFor(TokenKind kind);
  void expression() { parsePrecedence(Precedence::Assignment); }
  void commaExpression() {
    parsePrecedence(extended() ? Precedence::Comma : Precedence::Assignment);
  }
  void parsePrecedence(Precedence minimum);
  void missingOperand();
  bool continueChain(TokenKind kind);
  [[nodiscard]] bool atLambda() const;
  void number(bool canAssign);
  void string(bool canAssign);
  void literal(bool canAssign);
  void grouping(bool canAssign);
  void list(bool canAssign);
  void lambda(bool canAssign);
  void variable(bool canAssign);
  void thisExpression(bool canAssign);
  void superExpression(bool canAssign);
  void unary(bool canAssign);
  void binary(bool canAssign);
  void logical(bool canAssign);
  void conditional(bool canAssign);
  void comma(bool canAssign);
  void call(bool canAssign);
  void dot(bool canAssign);
  void index(bool canAssign);
  void namedVariable(std::string_view text, Span where, bool canAssign);
  std::uint32_t arguments();

  // statements.cpp
  void statement();
  void block(Span opening);
  void blockStatement();
  void expressionStatement();
  void printStatement();
  void returnStatement();
  void ifStatement();
  void whileStatement();
  void forStatement();
  void forClauses(Span keyword, Span opening);
  void loopBody(Span keyword);
  void condition(DiagnosticId missingParen);
  [[nodiscard]] bool atLoopJump() const;
  void loopJump();
  void beginScope();
  void endScope();

  // declarations.cpp
  void declaration();
  void varDeclaration();
  void funDeclaration();
  void classDeclaration();
  void superclass(const Declared& subclass);
  void classBody();
  void method();
  void function(FunctionKind kind, std::string_view name);
  void parameters();
  Declared declareVariable(DiagnosticId missingName);
  void defineVariable(const Declared& declared);

  [[nodiscard]] bool extended() const { return options_.dialect == Dialect::Lox; }
  [[nodiscard]] const Token& previous() const { return tokens_.previous(); }
  [[nodiscard]] Span here() const { return previous().span; }

  // The span for an event about an earlier token. clox gives each the line of the last token read.
  [[nodiscard]] Span at(Span span) const {
    if (!extended()) span.line = here().line;
    return span;
  }

  [[nodiscard]] bool emitting() const { return emitter_ != nullptr && !tokens_.failed(); }

  Name announce(std::string_view text, Span where) {
    return {text, emitting() ? emitter_->announceName(text, at(where)) : 0};
  }

  template <auto event, typename... Arguments>
  void emit(const Arguments&... arguments) {
    if (!emitting()) return;
    (emitter_->*event)(arguments...);
    if (!emitter_->missingEvent().empty()) [[unlikely]] {
      tokens_.error(DiagnosticId::UnsupportedByBackend, emitter_->missingEvent());
    }
  }

  Emitter* emitter_;
  ParseOptions options_;
  TokenStream tokens_;
  Scopes scopes_;
  std::size_t depth_ = 0;
  ClassContext class_ = ClassContext::None;
  std::uint32_t afterThis_ = 0; // The offset of the token that follows the latest `this`.
};

} // namespace lox
