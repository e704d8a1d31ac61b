// Reading an operand and delivering a result, in each mode. Nothing here collects or raises: when a
// cache misses or the collector must hear of a store, it declines.
#pragma once

#include "backends/bytecode/vm/dispatch.h"
#include "runtime/operations.h"

namespace lox::bytecode {

LOXC_INLINE Value& at(Value* values, std::uint32_t offset) {
  return *reinterpret_cast<Value*>(reinterpret_cast<std::byte*>(values) + offset);
}

LOXC_INLINE Value& slotOf(const Registers& r, Role role) {
  return at(r.slots, r.ip->operands[role].place.offset);
}

LOXC_INLINE Value captureOf(const Registers& r, Role role) {
  return at(r.frame->closure->captures(), r.ip->operands[role].place.offset);
}

LOXC_INLINE PropertySite& siteOf(const Registers& r, Role role) {
  return r.vm->store.sites[r.ip->sites[role]];
}

template <Mode M>
LOXC_INLINE Cell* cellOf(const Registers& r, Role role) {
  return as<Cell>(M == Mode::Cell ? slotOf(r, role) : captureOf(r, role));
}

// `is`, where the answer should be yes.
template <class T>
LOXC_INLINE bool isLikely(Value value) {
  return likely(value.isObject()) && likely(T::matches(value.asObject()->shape));
}

// Whether `value` is an object of the shape that the instruction has cached for `role`.
LOXC_INLINE bool hasCachedShape(const Registers& r, Role role, Value value) {
  return likely(value.isObject()) &&
         likely(value.asObject()->shape == r.ip->operands[role].place.shape);
}

// The receiver has that shape.
LOXC_INLINE Value& cachedField(const Registers& r, Role role, Value receiver) {
  return as<Instance>(receiver)->at(r.ip->fieldWords[role] * kWordBytes);
}

// The shared cache's entry for the site's property on `receiver`, or null.
LOXC_INLINE const SharedCache::Entry* sharedEntry(const Registers& r, Role role, Value receiver) {
  if (!likely(receiver.isObject())) return nullptr;
  const PropertyCache& cache = siteOf(r, role).cache;
  const ShapeId shape = receiver.asObject()->shape;
  const SharedCache::Entry& entry = r.vm->sharedCache.at(cache.row, shape);
  return likely(entry.key == (cache.selector | shape)) ? &entry : nullptr;
}

// A cell from a run of free ones, or null if there is none to hand.
LOXC_INLINE void* tryAllocate(const Registers& r, std::size_t bytes) {
  FreeRun& run = r.vm->freeRuns[bytes / kWordBytes];
  std::byte* cell = run.cursor;
  if (!likely(cell != run.limit)) return nullptr;
  if (cell == nullptr) __builtin_unreachable();
  run.cursor = cell + bytes;
  return cell;
}

template <class T>
LOXC_INLINE T* tryMake(const Registers& r, std::size_t trailingBytes = 0) {
  void* cell = tryAllocate(r, sizeof(T) + trailingBytes);
  return cell != nullptr ? static_cast<T*>(new (cell) Object{shapeOf(T::kKind)}) : nullptr;
}

LOXC_INLINE bool fetchPolyField(const Registers& r, Role role, Value& value) {
  const Value receiver = slotOf(r, role);
  const SharedCache::Entry* entry = sharedEntry(r, role, receiver);
  if (entry == nullptr) return false;
  const Property& property = entry->property;
  if (likely(property.where == Property::Where::Field)) {
    value = as<Instance>(receiver)->at(property.offset);
    return true;
  }
  if (property.isField()) {
    value = readField(as<Instance>(receiver), property);
    return true;
  }
  auto* bound = property.isMethod() ? tryMake<BoundMethod>(r) : nullptr;
  if (bound == nullptr) return false;
  bound->receiver = receiver;
  bound->method = property.closureFor(receiver);
  value = Value::object(bound);
  return true;
}

// Reads an operand in a mode that cannot miss.
template <Mode M>
LOXC_INLINE Value valueOf(const Registers& r, Role role) {
  const Operand& operand = r.ip->operands[role];
  if constexpr (M == Mode::Slot) return slotOf(r, role);
  if constexpr (M == Mode::Global) return operand.global->value;
  if constexpr (M == Mode::Constant) return operand.constant;
  if constexpr (M == Mode::Number) return Value::number(operand.number);
  if constexpr (M == Mode::Top) return Value::number(r.top);
  if constexpr (M == Mode::Under) return Value::number(r.under);
  if constexpr (M == Mode::Capture) return captureOf(r, role);
  if constexpr (M == Mode::Cell || M == Mode::CapturedCell) return cellOf<M>(r, role)->value;
  return Value::nil();
}

template <Form F, Role R>
LOXC_INLINE bool fetch(const Registers& r, Value& value) {
  if constexpr (F.modes[R] == Mode::Field) {
    const Value receiver = slotOf(r, R);
    if (!hasCachedShape(r, R, receiver)) return false;
    value = cachedField(r, R, receiver);
  } else if constexpr (F.modes[R] == Mode::PolyField) {
    return fetchPolyField(r, R, value);
  } else {
    value = valueOf<F.modes[R]>(r, R);
  }
  return true;
}

// Gives a NaN for whatever is no number, so that one test of a result checks all its operands.
template <Form F, Role R>
LOXC_INLINE bool fetch(const Registers& r, double& number) {
  Value value = Value::nil();
  if (!fetch<F, R>(r, value)) return false;
  number = value.asNumber();
  return true;
}

template <Form F, class Left, class Right>
LOXC_INLINE bool fetchBoth(const Registers& r, Left& a, Right& b) {
  return fetch<F, A>(r, a) && fetch<F, B>(r, b);
}

LOXC_INLINE bool needsBarrier(const Object* object, Value stored) {
  return !likely(!object->scanned) && !likely(!stored.isObject());
}

// Readies the list for a store of `item`, unless that needs the barrier.
LOXC_INLINE bool admit(List* list, Value item) {
  if (likely(item.isNumber())) return true;
  list->contents = Contents::Mixed;
  return !needsBarrier(list, item);
}

LOXC_INLINE void setTop(Registers& r, Form form, double value) {
  if (form.pushesTop()) r.under = r.top;
  r.top = value;
}

// A call's result is in the first slot of the frame that it had, and in Top.
LOXC_INLINE Progress returnToCaller(Registers& r, Value result) {
  r.slots[0] = result;
  r.top = result.asNumber();
  r.ip = r.frame->resume;
  r.slots = r.frame->callerSlots;
  --r.frame;
  return Progress::Jumped;
}

template <Form F>
LOXC_INLINE bool storeField(const Registers& r, Value value) {
  const Value receiver = slotOf(r, C);
  const SharedCache::Entry* entry = nullptr;
  if constexpr (F.modes[C] == Mode::PolyField) {
    entry = sharedEntry(r, C, receiver);
    if (entry == nullptr || !likely(entry->property.isInline())) return false;
  } else if (!hasCachedShape(r, C, receiver)) {
    return false;
  }
  auto* instance = as<Instance>(receiver);
  if (!isArithmetic(F.op) && needsBarrier(instance, value)) return false;
  (entry != nullptr ? instance->at(entry->property.offset) : cachedField(r, C, receiver)) = value;
  instance->shape = entry != nullptr ? entry->property.shapeAfterStore() : r.ip->extra.place.shape;
  return true;
}

// `property` is inline.
inline void cacheShape(Instruction& instruction, Role role, const Property& property) {
  instruction.operands[role].place.shape = property.shape;
  static_assert(kMaxExactBytes / kWordBytes <= UINT8_MAX, "every inline field must be in reach");
  instruction.fieldWords[role] = static_cast<std::uint8_t>(property.offset / kWordBytes);
  if (role == C) instruction.extra.place = {0, property.shapeAfterStore()};
}

template <Form F>
LOXC_INLINE Progress deliver(Registers& r, Value value) {
  constexpr Mode kMode = F.modes[C];
  if constexpr (kMode == Mode::Return) return returnToCaller(r, value);
  if constexpr (kMode == Mode::Slot) slotOf(r, C) = value;
  if constexpr (kMode == Mode::Global) r.ip->operands[C].global->value = value;
  if constexpr (kMode == Mode::Field || kMode == Mode::PolyField) {
    if (!storeField<F>(r, value)) return Progress::Declined;
  }
  if constexpr (kMode == Mode::Cell || kMode == Mode::CapturedCell) {
    Cell* cell = cellOf<kMode>(r, C);
    if (needsBarrier(cell, value)) return Progress::Declined;
    cell->value = value;
  }
  if constexpr (setsTop(F.op)) setTop(r, F, value.asNumber());
  return Progress::Next;
}

// Delivers the result of a test.
LOXC_INLINE Progress decide(Registers& r, Mode mode, bool truth) {
  if (mode == Mode::Slot) {
    slotOf(r, C) = Value::boolean(truth != (r.ip->count != 0));
    return Progress::Next;
  }
  if (truth != (mode == Mode::IfTrue)) return Progress::Next;
  // Rules out a conditional move, after which every later instruction would wait for the test.
  asm volatile("");
  r.ip = r.ip->operands[C].target;
  return Progress::Jumped;
}

} // namespace lox::bytecode
