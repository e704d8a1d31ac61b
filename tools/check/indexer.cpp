#include "tools/check/indexer.h"

#include <algorithm>
#include <tuple>

namespace lox::check {

void Indexer::finish() {
  std::vector<Mention>& mentions = index_.mentions;
  const auto offsetOf = [](const Mention& mention) { return mention.span.offset; };
  std::erase_if(mentions, [](const Mention& mention) { return mention.symbol == kNoId; });
  std::ranges::sort(mentions, {}, [](const Mention& mention) {
    return std::tuple(mention.span.offset, mention.use, mention.symbol);
  });
  // A class's declaration reads its own name, and after an error one name may be heard twice.
  mentions.erase(std::ranges::unique(mentions, {}, offsetOf).begin(), mentions.end());
  for (const Mention& mention : mentions)
    index_.symbols[mention.symbol].isRead |= mention.use == Mention::Use::Read;
}

Indexer::Operand Indexer::pop() {
  if (operands_.empty()) return {};
  const Operand top = operands_.back();
  operands_.pop_back();
  return top;
}

void Indexer::drop(std::size_t count) {
  operands_.resize(operands_.size() - std::min(count, operands_.size()));
}

void Indexer::replace(std::size_t count, const Operand& result) {
  drop(count);
  push(result);
}

Id Indexer::add(const Expression& expression) {
  index_.expressions.push_back(expression);
  return index_.expressions.size() - 1;
}

void Indexer::beginStatement(TokenKind first, Span where) {
  statements_.push_back({first, where});
  flow_.beginStatement(where);
}

void Indexer::endStatement(Span last) {
  const auto [first, start, declaration] = statements_.back();
  statements_.pop_back();
  if (endOf(last) < endOf(start)) last = start;
  flow_.endStatement(last);
  if (declaration != kNoId)
    index_.declarations[declaration].extent = {start.offset, endOf(last) - start.offset,
                                               start.line};
}

void Indexer::string(std::string_view bytes, Span where) {
  if (bytes.find('\\') != std::string_view::npos) index_.backslashedStrings.push_back(where);
  push(literal(types::kString));
}

bool Indexer::isString(const Operand& operand) const {
  return operand.expression != kNoId &&
         index_.expressions[operand.expression].types == types::kString;
}

void Indexer::binary(BinaryOp op, Span) {
  const Operand right = pop();
  const Operand left = pop();
  const bool joins = op == BinaryOp::Add && (isString(left) || isString(right));
  push(joins ? literal(types::kString) : Operand());
}

void Indexer::duplicate(std::uint32_t count, Span) {
  for (std::uint32_t copied = 0; copied < count; ++copied)
    push(operands_.size() >= count ? Operand(operands_[operands_.size() - count]) : Operand());
}

// The `str` of an interpolation. It stands as the string that calling it will give.
void Indexer::builtin(std::string_view, Span) { push(literal(types::kString)); }

void Indexer::call(std::uint32_t count, Span opening) {
  drop(count);
  const Operand callee = pop();
  if (isString(callee)) return push({callee.expression});
  noteCall(callee, count, opening);
}

void Indexer::noteCall(const Operand& callee, std::uint32_t count, Span opening) {
  const bool isNamed = callee.spelledAt.length != 0 && !callee.commaChain;
  index_.calls.push_back({callee.expression, count, isNamed ? callee.spelledAt : opening});
  push({add({.kind = Expression::Kind::Call, .operand = callee.expression}), /*mayAct=*/true});
}

void Indexer::noteDiscard(const Operand& value, Span comma, std::uint32_t chain) {
  if (value.mayAct && value.expression == kNoId) return;
  index_.discards.push_back({comma, chain, value.mayAct ? value.expression : kNoId,
                             statements_.back().first == TokenKind::Print});
}

// The left operand stays, to tell endComma of the chain.
void Indexer::beginComma(Span where) {
  const Operand left = pop();
  const std::uint32_t chain = left.commaChain.value_or(where.offset);
  noteDiscard(left, where, chain);
  push({.commaChain = chain});
}

void Indexer::endComma(Span where) {
  Operand right = pop();
  right.commaChain = pop().commaChain;
  right.spelledAt = where;
  push(right);
}

// In `x = 1, 2;` it is the last value that is lost.
void Indexer::discard(Span) {
  const Operand value = pop();
  if (value.commaChain) noteDiscard(value, value.spelledAt, *value.commaChain);
}

void Indexer::endConditional(Span) {
  const bool secondMayAct = pop().mayAct;
  push({.mayAct = pop().mayAct || secondMayAct});
}

void Indexer::beginIf(Span) {
  drop(1);
  flow_.beginBranches();
}

void Indexer::beginIteration(const Iteration&, Span) {
  replace(1);
  roleOfNextLocal_ = Role::Item;
  flow_.beginLoop();
  flow_.loopMayEnd();
}

void Indexer::loopCondition(Span) {
  if (!pop().isTrue) flow_.loopMayEnd();
}

void Indexer::returnValue(Span) {
  drop(1);
  flow_.jump();
}

void Indexer::beginCatch(Span) {
  push();
  roleOfNextLocal_ = Role::Caught;
  flow_.nextBranch();
}

} // namespace lox::check
