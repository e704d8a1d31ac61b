// The fast paths that move values: variables, fields, items of lists, cells and closures.
#pragma once

#include "backends/bytecode/vm/operands.h"

#include <bit>

namespace lox::bytecode {

template <Form F>
  requires(F.op == Op::Move)
LOXC_INLINE Progress attempt(Registers& r) {
  Value value = Value::nil();
  return fetch<F, A>(r, value) ? deliver<F>(r, value) : Progress::Declined;
}

// Whether `number` is a whole number below `size`, which is then left in `index`.
LOXC_INLINE bool toIndex(double number, std::uint32_t size, std::uint64_t& index) {
  // Adding this rounds to a whole number and leaves it in the low bits.
  constexpr double kShift = 0x1p52;
  const double shifted = number + kShift;
  index = std::bit_cast<std::uint64_t>(shifted) - std::bit_cast<std::uint64_t>(kShift);
  // A NaN has failed the first test.
  return likely(index < size) && likely(!std::islessgreater(shifted - kShift, number));
}

template <Form F>
  requires(F.op == Op::GetIndex)
LOXC_INLINE Progress attempt(Registers& r) {
  Value container = Value::nil();
  double number = 0;
  std::uint64_t index = 0;
  if (!fetchBoth<F>(r, container, number)) return Progress::Declined;
  if (isLikely<List>(container)) {
    const List* list = as<List>(container);
    if (toIndex(number, list->size, index)) return deliver<F>(r, list->items[index]);
  } else if (is<HeapString>(container)) {
    const char* bytes = bytesIfFlat(as<HeapString>(container));
    if (bytes != nullptr && toIndex(number, as<HeapString>(container)->length, index))
      return deliver<F>(r, Value::shortString(static_cast<unsigned char>(bytes[index]), 1));
  }
  return Progress::Declined;
}

template <Form F>
  requires(F.op == Op::SetIndex)
LOXC_INLINE Progress attempt(Registers& r) {
  Value container = Value::nil();
  double number = 0;
  if (!fetchBoth<F>(r, container, number) || !isLikely<List>(container)) return Progress::Declined;
  auto* list = as<List>(container);
  const Value item = valueOf<F.modes[C]>(r, C);
  std::uint64_t index = 0;
  if (!toIndex(number, list->size, index) || !admit(list, item)) return Progress::Declined;
  list->items[index] = item;
  return Progress::Next;
}

template <Form F>
  requires(F.op == Op::MakeCell)
LOXC_INLINE Progress attempt(Registers& r) {
  auto* cell = tryMake<Cell>(r);
  if (cell == nullptr) return Progress::Declined;
  cell->value = slotOf(r, A);
  return deliver<F>(r, Value::object(cell));
}

// The closure goes to its slot first, because it may capture itself.
LOXC_INLINE void fillClosure(const Registers& r, Closure* closure) {
  slotOf(r, C) = Value::object(closure);
  Value* capture = closure->captures();
  for (const auto [isLocal, index] : functionOf(closure).captures)
    *capture++ = (isLocal != 0 ? r.slots : r.frame->closure->captures())[index];
}

template <Form F>
  requires(F.op == Op::MakeClosure)
LOXC_INLINE Progress attempt(Registers& r) {
  VmFunction* function = r.ip->extra.function;
  const std::size_t bytes = function->captureCount * sizeof(Value);
  if (!likely(sizeof(Closure) + bytes <= kMaxExactBytes)) return Progress::Declined;
  auto* closure = tryMake<Closure>(r, bytes);
  if (closure == nullptr) return Progress::Declined;
  closure->function = function;
  fillClosure(r, closure);
  return Progress::Next;
}

} // namespace lox::bytecode
