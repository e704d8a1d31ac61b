// Expressions, by Pratt's method: one table gives each token its rules and its precedence.
#include "frontend/parser.h"

#include <array>
#include <optional>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

namespace {

constexpr std::optional<TokenKind> tokenOf(BinaryOp op, Dialect dialect) {
  const auto onlyIf = [](bool exists, TokenKind kind) {
    return exists ? std::optional(kind) : std::nullopt;
  };
  const bool negates = dialect == Dialect::Clox;
  switch (op) {
  case BinaryOp::Add: return Plus;
  case BinaryOp::Subtract: return Minus;
  case BinaryOp::Multiply: return Star;
  case BinaryOp::Divide: return Slash;
  case BinaryOp::Remainder: return Percent;
  case BinaryOp::Equal: return EqualEqual;
  case BinaryOp::NotEqual: return BangEqual;
  case BinaryOp::Less: return Less;
  case BinaryOp::Greater: return Greater;
  case BinaryOp::LessEqual: return onlyIf(!negates, LessEqual);
  case BinaryOp::GreaterEqual: return onlyIf(!negates, GreaterEqual);
  case BinaryOp::NotGreater: return onlyIf(negates, LessEqual);
  case BinaryOp::NotLess: return onlyIf(negates, GreaterEqual);
  }
  return std::nullopt;
}

// For each token, the operator that it spells.
template <Dialect In>
constexpr auto kBinaryOps = [] {
  std::array<std::optional<BinaryOp>, kTokenInfo.size()> ops{};
  for (int number = 0; number <= UINT8_MAX; ++number)
    if (const auto token = tokenOf(static_cast<BinaryOp>(number), In))
      ops[static_cast<std::size_t>(*token)] = static_cast<BinaryOp>(number);
  return ops;
}();

// g++ 12 cannot copy one of these in a constant expression.
constexpr const std::optional<BinaryOp>& binaryOpOf(TokenKind kind, Dialect dialect) {
  const auto& ops = dialect == Dialect::Clox ? kBinaryOps<Dialect::Clox> : kBinaryOps<Dialect::Lox>;
  return ops[static_cast<std::size_t>(kind)];
}

// The operator that an assignment such as `+=` applies.
constexpr std::optional<BinaryOp> compoundOpOf(TokenKind kind) {
  switch (kind) {
  case PlusEqual: return BinaryOp::Add;
  case MinusEqual: return BinaryOp::Subtract;
  case StarEqual: return BinaryOp::Multiply;
  case SlashEqual: return BinaryOp::Divide;
  case PercentEqual: return BinaryOp::Remainder;
  default: return std::nullopt;
  }
}

// Whether the tokens that `rules` give to `binary` are exactly those that binaryOpOf knows.
constexpr bool agreeOnBinaryOps(const auto& rules, auto binary) {
  for (std::size_t at = 0; at < rules.size(); ++at) {
    const bool isOperator = binaryOpOf(static_cast<TokenKind>(at), Dialect::Lox).has_value();
    if (isOperator != (rules[at].infix == binary)) return false;
  }
  return true;
}

} // namespace

const Parser::Rules& Parser::rulesOf(std::optional<Chapter> chapter) {
  static constexpr auto kRules = [] {
    using P = Parser;
    Rules rules{};
    const auto rule = [&](TokenKind token) -> Rule& { return rules[static_cast<int>(token)]; };
    // clang-format off
    //                    prefix               infix            precedence of the infix
    rule(LeftParen)    = {&P::grouping,        &P::call,        Precedence::Call};
    rule(LeftBracket)  = {&P::list,            &P::index,       Precedence::Call};
    rule(LeftBrace)    = {&P::map,             nullptr,         Precedence::None};
    rule(Dot)          = {nullptr,             &P::dot,         Precedence::Call};
    rule(Bang)         = {&P::unary,           nullptr,         Precedence::None};
    rule(Star)         = {nullptr,             &P::binary,      Precedence::Factor};
    rule(Slash)        = {nullptr,             &P::binary,      Precedence::Factor};
    rule(Percent)      = {nullptr,             &P::binary,      Precedence::Factor};
    rule(Minus)        = {&P::unary,           &P::binary,      Precedence::Term};
    rule(Plus)         = {nullptr,             &P::binary,      Precedence::Term};
    rule(Greater)      = {nullptr,             &P::binary,      Precedence::Comparison};
    rule(GreaterEqual) = {nullptr,             &P::binary,      Precedence::Comparison};
    rule(Less)         = {nullptr,             &P::binary,      Precedence::Comparison};
    rule(LessEqual)    = {nullptr,             &P::binary,      Precedence::Comparison};
    rule(BangEqual)    = {nullptr,             &P::binary,      Precedence::Equality};
    rule(EqualEqual)   = {nullptr,             &P::binary,      Precedence::Equality};
    rule(And)          = {nullptr,             &P::logical,     Precedence::And};
    rule(Or)           = {nullptr,             &P::logical,     Precedence::Or};
    rule(Question)     = {nullptr,             &P::conditional, Precedence::Conditional};
    rule(Comma)        = {nullptr,             &P::comma,       Precedence::Comma};
    rule(Identifier)   = {&P::variable,        nullptr,         Precedence::None};
    rule(Number)       = {&P::number,          nullptr,         Precedence::None};
    rule(String)       = {&P::string,          nullptr,         Precedence::None};
    rule(StringStart)  = {&P::interpolation,   nullptr,         Precedence::None};
    rule(False)        = {&P::literal,         nullptr,         Precedence::None};
    rule(True)         = {&P::literal,         nullptr,         Precedence::None};
    rule(Nil)          = {&P::literal,         nullptr,         Precedence::None};
    rule(Fun)          = {&P::lambda,          nullptr,         Precedence::None};
    rule(This)         = {&P::thisExpression,  nullptr,         Precedence::None};
    rule(Super)        = {&P::superExpression, nullptr,         Precedence::None};
    // clang-format on
    return rules;
  }();
  static_assert(agreeOnBinaryOps(kRules, &Parser::binary),
                "A binary operator needs both a rule here and a case in tokenOf.");
  if (!chapter) return kRules;

  // Made when they are first wanted, so that no other run has their pointers to relocate.
  constexpr int kFirst = static_cast<int>(Chapter::Expressions);
  static const std::vector<Rules> kEarlyRules = [] {
    std::vector<Rules> tables;
    for (int number = kFirst; number <= static_cast<int>(Chapter::HashTables); ++number) {
      Rules& rules = tables.emplace_back();
      for (std::size_t kind = 0; kind < rules.size(); ++kind)
        if (hasRuleIn(Chapter(number), TokenKind(kind))) rules[kind] = kRules[kind];
      rules[static_cast<std::size_t>(LeftParen)] = {&Parser::grouping, nullptr, Precedence::None};
    }
    return tables;
  }();
  return kEarlyRules[static_cast<int>(*chapter) - kFirst];
}

// Parses an operand, and then every operator that binds at least as tightly as `minimum`.
void Parser::parsePrecedence(Precedence minimum) {
  const Nesting nesting(*this);
  const Token& next = tokens_.current();
  const bool canAssign = minimum <= Precedence::Assignment;
  ParseTrace* const trace = options_.trace;

  const ParseFn prefix = ruleFor(next.kind).prefix;
  if (prefix == nullptr || (next.kind == Fun && !atLambda()) ||
      (next.kind == LeftBrace && !extended())) {
    if (trace != nullptr) trace->fail(minimum, next);
    missingOperand();
    return;
  }
  if (trace != nullptr) trace->enter(minimum, next);
  tokens_.advance();
  (this->*prefix)(canAssign);

  const Rule* rule = &ruleFor(next.kind);
  for (; rule->precedence >= minimum; rule = &ruleFor(next.kind)) {
    if (trace != nullptr) trace->infix(next, rule->precedence, minimum);
    tokens_.advance();
    (this->*rule->infix)(canAssign);
  }
  if (trace != nullptr) trace->leave(minimum, next, rule->precedence);

  // To an early chapter, `=` is just another token that ends the expression.
  if (canAssign && isAssignment(next.kind) && !options_.chapter) {
    tokens_.advance();
    tokens_.error(InvalidAssignmentTarget);
  }
}

// The event's span is the operator without its `=`, which is how any other binary one is spelled.
void Parser::combine(const Token& assignment) {
  if (const auto op = compoundOpOf(assignment.kind))
    emit<&Emitter::binary>(*op, Span{assignment.span.offset, 1, assignment.span.line});
}

// An error production: a binary operator with nothing on its left still has its right side read.
void Parser::missingOperand() {
  const ParseFn infix = ruleFor(tokens_.current().kind).infix;
  const bool isBinary = infix == &Parser::binary || infix == &Parser::logical;
  if (!isBinary || tokens_.recovery() == Recovery::Book) {
    tokens_.missingExpression();
    return emit<&Emitter::nil>(here());
  }
  // In `n++` there is no right operand either, which is not a second mistake.
  const TokenKind next = tokens_.peek().kind;
  const bool hasRight = ruleFor(next).prefix != nullptr && next != Fun && next != LeftBrace;
  tokens_.errorAt(tokens_.current(), MissingLeftOperand,
                  hasRight ? Effect::Local : Effect::Derails);
  tokens_.advance();
  if (!hasRight) return emit<&Emitter::nil>(here());
  expression();
}

void Parser::grouping(bool /*canAssign*/) {
  const Span opening = here();
  commaExpression();
  tokens_.expectClosing(RightParen, opening, ExpectParenAfterExpression);
}

bool Parser::atLambda() const {
  return tokens_.check(Fun) && extended() && tokens_.peek().kind == LeftParen;
}

void Parser::lambda(bool /*canAssign*/) { function(FunctionKind::Lambda, "lambda"); }

void Parser::unary(bool /*canAssign*/) {
  const Span where = here();
  const UnaryOp op = previous().kind == Minus ? UnaryOp::Negate : UnaryOp::Not;
  parsePrecedence(Precedence::Unary);
  emit<&Emitter::unary>(op, at(where));
}

void Parser::binary(bool /*canAssign*/) {
  const Span where = here();
  const TokenKind kind = previous().kind;
  parsePrecedence(tighterThan(ruleFor(kind).precedence));
  if (const auto op = binaryOpOf(kind, options_.dialect)) emit<&Emitter::binary>(*op, at(where));
}

// `a or b or c` groups to the right, so that the operand which decides jumps straight to the end.
void Parser::logical(bool /*canAssign*/) {
  const Span where = here();
  const TokenKind kind = previous().kind;
  const LogicalOp op = kind == And ? LogicalOp::And : LogicalOp::Or;
  std::size_t open = 0;
  do {
    emit<&Emitter::beginLogical>(op, here());
    parsePrecedence(tighterThan(ruleFor(kind).precedence));
    ++open;
  } while (continueChain(kind));
  for (; open > 0; --open) emit<&Emitter::endLogical>(op, at(where));
}

void Parser::conditional(bool /*canAssign*/) {
  const Span where = here();
  std::size_t open = 0;
  do {
    const Span question = here();
    emit<&Emitter::beginConditional>(question);
    commaExpression();
    tokens_.expectClosing(Colon, question, ExpectColon);
    emit<&Emitter::elseConditional>(here());
    parsePrecedence(tighterThan(Precedence::Conditional));
    ++open;
  } while (continueChain(Question));
  for (; open > 0; --open) emit<&Emitter::endConditional>(where);
}

// Reads another of a right-associative operator, where a recursive parser would call itself.
bool Parser::continueChain(TokenKind kind) {
  if (!tokens_.match(kind)) return false;
  const Precedence level = ruleFor(kind).precedence;
  if (options_.trace != nullptr) options_.trace->infix(previous(), level, level);
  return true;
}

void Parser::comma(bool /*canAssign*/) {
  const Span where = here();
  sawComma_ = true;
  emit<&Emitter::beginComma>(where);
  expression();
  emit<&Emitter::endComma>(where);
}

void Parser::call(bool /*canAssign*/) {
  const Span opening = here();
  const std::uint32_t count = arguments();
  emit<&Emitter::call>(count, at(opening));
}

std::uint32_t Parser::arguments() {
  const Span opening = here();
  std::uint32_t count = 0;
  if (!tokens_.check(RightParen)) {
    do {
      expression();
      if (count++ == kMaxArguments) tokens_.error(TooManyArguments);
    } while (tokens_.match(Comma));
  }
  tokens_.expectClosing(RightParen, opening, ExpectParenAfterArguments);
  return count;
}

void Parser::dot(bool canAssign) {
  const bool onThis = here().offset == afterThis_;
  tokens_.expect(Identifier, ExpectPropertyName);
  const Span where = here();
  const Name name = announce(previous().text, where);

  if (matchAssignment(canAssign)) {
    if (onThis) scopes_.noteField(name.text);
    assignedValue([&] {
      emit<&Emitter::duplicate>(1U, where);
      emit<&Emitter::getProperty>(name, where);
    });
    emit<&Emitter::setProperty>(name, at(where));
  } else if (tokens_.match(LeftParen)) {
    const std::uint32_t count = arguments();
    emit<&Emitter::invoke>(name, count, at(where));
  } else {
    emit<&Emitter::getProperty>(name, at(where));
  }
}

void Parser::index(bool canAssign) {
  const Span opening = here();
  expression();
  tokens_.expectClosing(RightBracket, opening, ExpectBracketAfterIndex);
  if (matchAssignment(canAssign)) {
    assignedValue([&] {
      emit<&Emitter::duplicate>(2U, opening);
      emit<&Emitter::getIndex>(opening);
    });
    emit<&Emitter::setIndex>(opening);
  } else {
    emit<&Emitter::getIndex>(opening);
  }
}

} // namespace lox
