// The fast paths of arithmetic and of tests.
#pragma once

#include "backends/bytecode/vm/operands.h"

#include <cmath>

namespace lox::bytecode {

// Unlike remainderOf, this gives a NaN for a remainder that would take long.
LOXC_INLINE double calculate(Op op, double a, double b) {
  switch (op) {
  case Op::Add: return a + b;
  case Op::Subtract: return a - b;
  case Op::Multiply: return a * b;
  case Op::Divide: return a / b;
  case Op::Remainder: return quickRemainder(a, b);
  default: return -a;
  }
}

LOXC_INLINE bool areInOrder(Op op, double a, double b) {
  switch (op) {
  case Op::Less: return std::isless(a, b);
  case Op::LessEqual: return std::islessequal(a, b);
  case Op::Greater: return std::isgreater(a, b);
  default: return std::isgreaterequal(a, b);
  }
}

template <Form F>
  requires(isArithmetic(F.op))
LOXC_INLINE Progress attempt(Registers& r) {
  double a = 0;
  double b = 0;
  if (!fetchBoth<F>(r, a, b)) return Progress::Declined;
  const double result = calculate(F.op, a, b);
  if (!likely(!std::isnan(result))) return Progress::Declined;
  return deliver<F>(r, Value::number(result));
}

template <Form F>
  requires(isOrdering(F.op))
LOXC_INLINE Progress attempt(Registers& r) {
  double a = 0;
  double b = 0;
  if (!fetchBoth<F>(r, a, b) || !likely(!std::isunordered(a, b))) return Progress::Declined;
  return decide(r, F.modes[C], areInOrder(F.op, a, b));
}

template <Form F>
  requires(F.op >= Op::Equal && F.op <= Op::Jump)
LOXC_INLINE Progress attempt(Registers& r) {
  Value a = Value::nil();
  Value b = Value::nil();
  if (!fetchBoth<F>(r, a, b)) return Progress::Declined;
  bool truth = true;
  if constexpr (F.op == Op::Truthy) truth = !a.isFalsey();
  if constexpr (F.op == Op::Same)
    truth = F.modes[B] == Mode::Number ? a.asNumber() == b.asNumber() : a.is(b);
  if constexpr (F.op == Op::Equal) {
    const Likeness likeness = quickEqual(a, b);
    if (!likely(likeness != Likeness::Unknown)) return Progress::Declined;
    truth = likeness == Likeness::Equal;
  }
  return decide(r, F.modes[C], truth);
}

// These have nothing to do but fail.
template <Form F>
  requires(F.op == Op::RequireGlobal || F.op == Op::Poll)
LOXC_INLINE Progress attempt(Registers& r) {
  const bool fails = F.op == Op::Poll
                         ? r.vm->runtime.interruptRequested->load(std::memory_order_relaxed)
                         : r.ip->extra.global->value.isUndefined();
  return likely(!fails) ? Progress::Next : Progress::Declined;
}

} // namespace lox::bytecode
