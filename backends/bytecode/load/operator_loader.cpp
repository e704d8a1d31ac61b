#include "backends/bytecode/load/operator_loader.h"

#include <cmath>

namespace lox::bytecode {

void OperatorLoader::apply(Op op) {
  if (isOrdering(op)) return compare(op);
  if (op == Op::Negate && foldNegation()) return;
  compute(op == Op::Divide && takeExactReciprocal() ? Op::Multiply : op);
}

void OperatorLoader::compute(Op op) {
  if (accepts(op, B, Mode::None)) {
    const auto [a] = stack_.popOperands<1>(op);
    code_.emit(op, a, {}, stack_.pushSlot());
  } else {
    const auto [a, b] = stack_.popOperands<2>(op);
    code_.emit(op, a, b, stack_.pushSlot());
  }
}

bool OperatorLoader::foldNegation() {
  ValueRef& operand = stack_.peek();
  if (!operand.isNumber()) return false;
  operand.constant = Value::number(-operand.constant.asNumber());
  return true;
}

// Dividing by a power of two gives exactly what multiplying by its reciprocal does, only slower.
bool OperatorLoader::takeExactReciprocal() {
  ValueRef& divisor = stack_.peek();
  if (!divisor.isNumber()) return false;
  int exponent = 0;
  const double number = divisor.constant.asNumber();
  if (std::frexp(number, &exponent) != 0.5 || !std::isnormal(1 / number)) return false;
  divisor.constant = Value::number(1 / number);
  return true;
}

void OperatorLoader::equal() {
  const ValueRef& right = stack_.peek();
  compare(right.mode == Mode::Constant && !right.constant.isObject() ? Op::Same : Op::Equal);
}

void OperatorLoader::logicalNot() {
  testTruth(cursor_.exitsAt(cursor_.current().offset), /*negated=*/true);
}

void OperatorLoader::jumpIfFalse() {
  const Decoded& jump = cursor_.current();
  if (const auto exits = cursor_.exitsAt(jump.offset)) return testTruth(exits, /*negated=*/false);
  // `and` or `or` for its value, which stays on the stack.
  stack_.settleFrom(0);
  const std::uint32_t next = cursor_.next();
  const std::uint32_t whenTrue =
      cursor_.isNext(Opcode::Jump) ? cursor_.chunk().decode(next).operand : next;
  flow_.branch(Op::Truthy, stack_.peek(), {}, {whenTrue, jump.operand});
}

void OperatorLoader::hasNext() {
  conclude(Op::HasNext, ValueRef::slot(cursor_.current().operand), {},
           cursor_.exitsAt(cursor_.next()), /*negated=*/false);
}

void OperatorLoader::compare(Op op) {
  const auto [a, b] = stack_.popOperands<2>(op);
  conclude(op, a, b, cursor_.exitsAt(cursor_.next()), /*negated=*/false);
}

void OperatorLoader::testTruth(std::optional<Exits> exits, bool negated) {
  if (exits && stack_.peek().mode == Mode::Constant)
    return flow_.jump(stack_.pop().constant.isFalsey() ? exits->whenFalse : exits->whenTrue);
  const auto [a] = stack_.popOperands<1>(Op::Truthy);
  conclude(Op::Truthy, a, {}, exits, negated);
}

// Branches on the test if it has exits, which allow for any negation. Otherwise pushes its result.
void OperatorLoader::conclude(Op test, const ValueRef& a, const ValueRef& b,
                              std::optional<Exits> exits, bool negated) {
  if (exits) {
    stack_.settleFrom(0);
    return flow_.branch(test, a, b, *exits);
  }
  for (; cursor_.isNext(Opcode::Not) && !flow_.isJumpedTo(cursor_.next()); cursor_.takeNext())
    negated = !negated;
  code_.emit(test, a, b, stack_.pushSlot()).count = negated ? 1 : 0;
}

} // namespace lox::bytecode
