// What the operators give for numbers, and the fast paths of arithmetic and of tests.
#pragma once

#include "backends/bytecode/vm/operands.h"

#include <cmath>

namespace lox::bytecode {

// What an operator gives for numbers: a double, or a bool from an ordering. One that takes a single
// operand ignores `b`. The fast paths rely on arithmetic giving a NaN if either operand is one.
template <Op>
auto calculate(double a, double b) = delete;

template <>
LOXC_INLINE auto calculate<Op::Add>(double a, double b) {
  return a + b;
}
template <>
LOXC_INLINE auto calculate<Op::Subtract>(double a, double b) {
  return a - b;
}
template <>
LOXC_INLINE auto calculate<Op::Multiply>(double a, double b) {
  return a * b;
}
template <>
LOXC_INLINE auto calculate<Op::Divide>(double a, double b) {
  return a / b;
}
template <>
LOXC_INLINE auto calculate<Op::Remainder>(double a, double b) {
  return remainderOf(a, b);
}
template <>
LOXC_INLINE auto calculate<Op::Negate>(double a, double) {
  return -a;
}
template <>
LOXC_INLINE auto calculate<Op::Less>(double a, double b) {
  return std::isless(a, b);
}
template <>
LOXC_INLINE auto calculate<Op::LessEqual>(double a, double b) {
  return std::islessequal(a, b);
}
template <>
LOXC_INLINE auto calculate<Op::Greater>(double a, double b) {
  return std::isgreater(a, b);
}
template <>
LOXC_INLINE auto calculate<Op::GreaterEqual>(double a, double b) {
  return std::isgreaterequal(a, b);
}

// The same, or a NaN that leaves a case to the slow path.
template <Op O>
LOXC_INLINE double calculateQuickly(double a, double b) {
  if constexpr (O == Op::Remainder)
    return quickRemainder(a, b);
  else
    return calculate<O>(a, b);
}

template <Form F>
  requires(isArithmetic(F.op))
LOXC_INLINE Progress attempt(Registers& r) {
  double a = 0;
  double b = 0;
  if (!fetchBoth<F>(r, a, b)) return Progress::Declined;
  const double result = calculateQuickly<F.op>(a, b);
  if (!likely(!std::isnan(result))) return Progress::Declined;
  return deliver<F>(r, Value::number(result));
}

template <Form F>
  requires(isOrdering(F.op))
LOXC_INLINE Progress attempt(Registers& r) {
  double a = 0;
  double b = 0;
  if (!fetchBoth<F>(r, a, b) || !likely(!std::isunordered(a, b))) return Progress::Declined;
  return decide(r, F.modes[C], calculate<F.op>(a, b));
}

template <Form F>
  requires(F.op == Op::Equal || F.op == Op::Same || F.op == Op::Truthy || F.op == Op::Jump)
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
