// The parser: one pass over one source, which builds no tree and tells an Emitter what it reads.
//
// expressions.cpp holds the Pratt table and its operators, with its operands in literals.cpp and
// variables.cpp. statements.cpp, declarations.cpp, exceptions.cpp and imports.cpp are recursive
// descent. Only true nesting recurses: a chain of `+`, `or`, `?:` or `else if` is a loop.
#pragma once

#include "frontend/chapter.h"
#include "frontend/comments.h"
#include "frontend/diagnostic.h"
#include "frontend/dialect.h"
#include "frontend/emitter.h"
#include "frontend/global_names.h"
#include "frontend/later_events.h"
#include "frontend/limits.h"
#include "frontend/listener.h"
#include "frontend/parse_trace.h"
#include "frontend/plugin.h"
#include "frontend/precedence.h"
#include "frontend/scopes.h"
#include "frontend/source.h"
#include "frontend/token_stream.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace lox {

class Modules;

// What to make of an expression that ends the source with no `;`.
enum class BareExpression : std::uint8_t { Error, Print, Discard };

// Asks which locals are in scope where a variable is named.
struct ScopeProbe {
  std::uint32_t offset = 0;
  std::vector<std::string_view> locals;
};

// What an expression that is typed into a debugger can name.
struct Surroundings {
  std::span<const std::string_view> variables; // All different. `this` and `super` may be two.
  const GlobalNames& globals;
  bool inStaticMethod = false;
};

struct ParseOptions {
  Dialect dialect = Dialect::Lox;
  Recovery recovery = Recovery::Book;
  BareExpression bareExpression = BareExpression::Error;
  // Natives that a run would have, and the executable that is being made will not.
  std::span<const native::Function> unlinkedNatives{};
  ParseTrace* trace = nullptr;
  ScopeProbe* probe = nullptr;
  Modules* modules = nullptr;           // Without these, an import is only checked for its syntax.
  const GlobalNames* earlier = nullptr; // Without modules: what earlier sources have declared.
  std::uint32_t revision = kPluginRevision; // The one that the emitter was built against.
  PointListener* points = nullptr;
  std::optional<Chapter> chapter = std::nullopt; // With Dialect::Clox: the source is an expression.
  Listener* listener = nullptr; // Takes the emitter's place. It needs Recovery::Careful.
};

class Parser {
public:
  // With no emitter, the parser only checks the source.
  Parser(const Source& source, Emitter* emitter, const ParseOptions& options);
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  // Reads the whole source, once, and returns its errors in the order they were found.
  std::vector<Diagnostic> parse();

  // The same, for a source that is one method with nothing around it, and whose only globals are
  // the natives. Some of the library is written so.
  std::vector<Diagnostic> parseLibraryMethod();

  // The same, for expressions with `;` between them. They come as a function that captures the
  // variables which they name, and returns the value of the last.
  std::vector<Diagnostic> parseExpressionsIn(const Surroundings& around);

  // During an event: reports the backend's error at the last token read.
  void reject(std::string_view message);

  // Whether the source, or any that it imports, has a comma operator.
  [[nodiscard]] bool sawComma() const { return sawComma_; }

private:
  using ParseFn = void (Parser::*)(bool canAssign);

  struct Rule {
    ParseFn prefix = nullptr;
    ParseFn infix = nullptr;
    Precedence precedence = Precedence::None;
  };
  using Rules = std::array<Rule, kTokenInfo.size()>;

  // A variable between its name and its first value.
  struct Declared {
    Span where;
    std::string_view text;
    Name global;                   // Announced, with its qualifier.
    std::optional<Variable> local; // Empty for a global.
  };

  // What a name in an expression means.
  struct Target {
    Resolution found;
    Name global;
  };

  enum class ClassContext : std::uint8_t { None, Class, Subclass };

  // A way for control to leave a block.
  enum class Jump : std::uint8_t { Break, Continue, ReturnValue, ReturnNothing };

  // A `try` whose block is being read as a function.
  struct OpenTry {
    Resolution ending;       // The local in which the block says how it ended.
    std::vector<Jump> jumps; // Those that leave it.
  };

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

  std::vector<Diagnostic> parseChapterExpression();

  // expressions.cpp
  static const Rules& rulesOf(std::optional<Chapter> chapter);
  [[nodiscard]] const Rule& ruleFor(TokenKind kind) const {
    return rules_[static_cast<std::size_t>(kind)];
  }
  void expression() { parsePrecedence(Precedence::Assignment); }
  void commaExpression() {
    parsePrecedence(extended() ? Precedence::Comma : Precedence::Assignment);
  }
  void parsePrecedence(Precedence minimum);
  void missingOperand();
  bool continueChain(TokenKind kind);
  [[nodiscard]] bool atLambda() const;
  void grouping(bool canAssign);
  void lambda(bool canAssign);
  void unary(bool canAssign);
  void binary(bool canAssign);
  void logical(bool canAssign);
  void conditional(bool canAssign);
  void comma(bool canAssign);
  void call(bool canAssign);
  void dot(bool canAssign);
  void index(bool canAssign);
  std::uint32_t arguments();
  bool matchAssignment(bool canAssign) {
    return canAssign && isAssignment(tokens_.current().kind) &&
           tokens_.match(tokens_.current().kind);
  }
  // After `=` or the like. `+=` reads the target first, and then adds the right side to that.
  void assignedValue(auto readTarget) {
    const Token assignment = previous();
    if (assignment.kind != TokenKind::Equal) readTarget();
    expression();
    if (assignment.kind != TokenKind::Equal) combine(assignment);
  }
  void combine(const Token& assignment);

  // literals.cpp
  void number(bool canAssign);
  void string(bool canAssign);
  void interpolation(bool canAssign);
  std::string_view stringText();
  void literal(bool canAssign);
  void list(bool canAssign);
  void map(bool canAssign);

  // variables.cpp
  void variable(bool canAssign);
  void thisExpression(bool canAssign);
  void superExpression(bool canAssign);
  void namedVariable(std::string_view text, Span where, bool canAssign);
  void refuseUnlinkedNative(std::string_view name, bool inFunction);
  void moduleMember(const Module* module, bool canAssign);
  void useVariable(const Target& target, Span where, bool canAssign);
  void getVariable(const Target& target, Span where);
  void setVariable(const Target& target, Span where);
  Name announceWithPrefix(std::string_view prefix, std::string_view text, Span where);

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
  [[nodiscard]] bool atIteration() const;
  void iteration(Span keyword, Span opening);
  void loopBody(Span keyword);
  void condition(DiagnosticId missingParen);
  [[nodiscard]] bool atLoopJump() const;
  void loopJump();
  void jump(Jump way, Span where);
  void beginScope();
  void endScope();

  // exceptions.cpp
  [[nodiscard]] bool atTry() const;
  [[nodiscard]] bool atThrow() const;
  void tryStatement();
  void tryAsCall(Span keyword);
  void leaveTryBlock(Jump way, Span where);
  void passOn(Jump way, const OpenTry& done, const Resolution& result, Span where);
  void catchClause(auto pushThrown);
  void throwStatement();

  // imports.cpp
  void readOutline(Outline outline);
  [[nodiscard]] bool atImport() const;
  void importStatement();
  Module* findModule(const Token& path, std::string_view spelled);
  [[nodiscard]] std::string chainTo(std::string_view last) const;
  void parseModule(Module& module, Import import, Span keyword);

  // declarations.cpp
  void declaration();
  void varDeclaration();
  void funDeclaration();
  void classDeclaration();
  void superclass(const Declared& subclass);
  void classBody();
  [[nodiscard]] bool atStaticMethod() const;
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

  [[nodiscard]] bool emitting() const {
    return emitter_ != nullptr && (!tokens_.failed() || options_.listener != nullptr);
  }

  // Before each event.
  void passComments() {
    if (comments_) [[unlikely]]
      sendComments();
  }
  void sendComments();

  Name announce(std::string_view text, Span where) {
    passComments();
    return {text, emitting() ? emitter_->announceName(text, placed(at(where))) : 0};
  }

  void markPoint(Span firstToken) {
    if (options_.points != nullptr && emitting()) [[unlikely]]
      options_.points->point(placed(firstToken));
  }

  // An argument of an event. The spans of an imported file are moved beyond those of the unit.
  [[nodiscard]] Span placed(Span span) const {
    return {span.offset + base_, span.length, span.line};
  }
  template <typename Other>
  [[nodiscard]] Other placed(Other other) const {
    return other;
  }

  template <auto event>
  [[nodiscard]] bool emitterHas() const {
    return kOriginOf<event>.revision <= 1 || kOriginOf<event>.revision <= options_.revision;
  }

  template <auto event, typename... Arguments>
  void emit(const Arguments&... arguments) {
    passComments();
    if (!emitting()) return;
    if (!emitterHas<event>())
      return tokens_.error(DiagnosticId::UnsupportedByBackend, kOriginOf<event>.name);
    (emitter_->*event)(placed(arguments)...);
    if (!emitter_->missingEvent().empty()) [[unlikely]] {
      tokens_.error(DiagnosticId::UnsupportedByBackend, emitter_->missingEvent());
    }
  }

  template <auto event, typename... Arguments>
  void tell(const Arguments&... arguments) {
    if (options_.listener != nullptr) [[unlikely]]
      (options_.listener->*event)(placed(arguments)...);
  }

  const Source& source_;
  Emitter* emitter_;
  ParseOptions options_;
  const Rules& rules_ = rulesOf(options_.chapter);
  TokenStream tokens_;
  Scopes scopes_;
  GlobalNames globals_;
  std::optional<Comments> comments_; // If the emitter hears them.
  std::size_t depth_ = 0;
  ClassContext class_ = ClassContext::None;
  bool inStaticMethod_ = false;
  bool sawComma_ = false;
  std::vector<OpenTry> tries_;
  std::uint32_t afterThis_ = 0; // The offset of the token that follows the latest `this`.

  // Each imported file has a parser of its own.
  const Parser* importer_ = nullptr;
  Parser* imported_ = nullptr; // While that one is at work.
  std::uint32_t base_ = 0;     // See `placed`.
  std::size_t nextBase_;
};

} // namespace lox
