// The fast paths of calls. The general handler has left what each expects in the instruction: the
// callee at B, and in `extra` its entry, which is known to take this many arguments.
#pragma once

#include "backends/bytecode/vm/operands.h"
#include "runtime/natives.h"

namespace lox::bytecode {

LOXC_INLINE Progress enter(Registers& r, Closure* closure, Instruction* entry, Value receiver) {
  *++r.frame = {closure, r.ip + 1, r.slots};
  r.slots = &slotOf(r, C);
  r.slots[0] = receiver;
  r.ip = entry;
  return Progress::Jumped;
}

// Enters a closure of which nothing is known.
LOXC_INLINE Progress tryEnter(Registers& r, Closure* closure, const Function* function,
                              Value receiver) {
  Instruction* entry = static_cast<const VmFunction*>(function)->entry;
  if (!likely(function->arity == r.ip->count) || !likely(entry != nullptr))
    return Progress::Declined;
  return enter(r, closure, entry, receiver);
}

// For a call that entered no frame.
LOXC_INLINE Progress finishCallWith(Registers& r, Value result) {
  slotOf(r, C) = result;
  r.top = result.asNumber();
  r.under = 0; // No call keeps it, so it need not be saved.
  return Progress::Next;
}

LOXC_INLINE Progress runNative(Registers& r, Value receiver) {
  Value* values = &slotOf(r, C);
  values[0] = receiver;
  Registers& saved = r.vm->registers;
  saved.ip = r.ip;
  saved.slots = r.slots;
  saved.frame = r.frame;
  return finishCallWith(r, callNative(r.vm->runtime, *r.ip->operands[B].native, values));
}

LOXC_INLINE Value firstArgument(const Registers& r) { return (&slotOf(r, C))[1]; }

LOXC_INLINE Progress callFunction(Registers& r, Value callee) {
  if (!isLikely<Closure>(callee) ||
      !likely(as<Closure>(callee)->function == r.ip->operands[B].function))
    return Progress::Declined;
  return enter(r, as<Closure>(callee), r.ip->extra.target, callee);
}

LOXC_INLINE Progress callClosure(Registers& r, Value callee) {
  if (isLikely<Closure>(callee))
    return tryEnter(r, as<Closure>(callee), as<Closure>(callee)->function, callee);
  if (!is<BoundMethod>(callee)) return Progress::Declined;
  const BoundMethod* bound = as<BoundMethod>(callee);
  if (!Closure::matches(bound->method->shape)) return Progress::Declined;
  auto* method = static_cast<Closure*>(bound->method);
  return tryEnter(r, method, method->function, bound->receiver);
}

LOXC_INLINE bool isCachedNative(const Registers& r, Value callee) {
  return isLikely<Native>(callee) && likely(as<Native>(callee)->info == r.ip->operands[B].native);
}

LOXC_INLINE Progress callLength(Registers& r, Value callee) {
  if (!isCachedNative(r, callee)) return Progress::Declined;
  const Value argument = firstArgument(r);
  if (is<List>(argument)) return finishCallWith(r, Value::number(as<List>(argument)->size));
  if (!likely(isString(argument))) return Progress::Declined;
  return finishCallWith(r, Value::number(static_cast<std::uint32_t>(lengthOf(argument))));
}

// Serves every class, and is quickest for those with the cached initializer.
LOXC_INLINE Progress construct(Registers& r, Value callee) {
  if (!isLikely<Class>(callee)) return Progress::Declined;
  auto* klass = as<Class>(callee);
  Closure* initializer = klass->initializer;
  const Function* function = likely(initializer != nullptr) ? initializer->function : nullptr;
  Instruction* entry = r.ip->extra.target;
  if (!likely(function == r.ip->operands[B].function)) {
    entry = function != nullptr ? functionOf(initializer).entry : nullptr;
    if (function != nullptr ? entry == nullptr || function->arity != r.ip->count : r.ip->count != 0)
      return Progress::Declined;
  }
  // A class that is not complete gives a size of 0, for which there is never a free cell.
  void* cell = tryAllocate(r, klass->instanceBytes);
  if (cell == nullptr) return Progress::Declined;
  const Instance* instance = initialiseInstance(cell, klass);
  if (!likely(initializer != nullptr)) return finishCallWith(r, Value::object(instance));
  return enter(r, initializer, entry, Value::object(instance));
}

LOXC_INLINE Progress invokeAny(Registers& r, Value receiver) {
  const SharedCache::Entry* entry = sharedEntry(r, B, receiver);
  if (entry == nullptr) return Progress::Declined;
  if (likely(entry->function != nullptr))
    return tryEnter(r, entry->property.method, entry->function, receiver);
  const Property& property = entry->property;
  if (property.where == Property::Where::SharedMethod)
    return tryEnter(r, property.closureFor(receiver), property.function(), receiver);
  if (!property.isField()) return Progress::Declined;
  return callClosure(r, readField(as<Instance>(receiver), property));
}

LOXC_INLINE Progress invokeAppend(Registers& r, Value receiver) {
  auto* list = as<List>(receiver);
  const Value item = firstArgument(r);
  if (!likely(list->size != list->capacity) || !admit(list, item)) return Progress::Declined;
  list->items[list->size++] = item;
  return finishCallWith(r, Value::nil());
}

// Here `extra` is the ClassInfo in which the method was found.
LOXC_INLINE Progress enterMethodOf(Registers& r, const Class* klass, Value receiver) {
  if (!likely(klass->info == r.ip->extra.classInfo)) return Progress::Declined;
  Closure* method = closureOf(klass, *r.ip->operands[B].shared);
  return enter(r, method, functionOf(method).entry, receiver);
}

template <Form F>
  requires(isCall(F.op))
LOXC_INLINE Progress attempt(Registers& r) {
  Value a = Value::nil();
  if (!fetch<F, A>(r, a) || !likely(r.frame != r.vm->stack.lastFrame())) return Progress::Declined;
  if constexpr (F.op == Op::CallFunction) return callFunction(r, a);
  if constexpr (F.op == Op::CallClosure) return callClosure(r, a);
  if constexpr (F.op == Op::CallNative)
    return isCachedNative(r, a) ? runNative(r, a) : Progress::Declined;
  if constexpr (F.op == Op::CallLength) return callLength(r, a);
  if constexpr (F.op == Op::Construct) return construct(r, a);
  if constexpr (F.op == Op::InvokeAny) return invokeAny(r, a);
  if constexpr (F.op == Op::InvokeSuper) return enterMethodOf(r, as<Class>(a), slotOf(r, C));
  if constexpr (F.op == Op::InvokeStatic)
    return isLikely<Class>(a) ? enterMethodOf(r, as<Class>(a), a) : Progress::Declined;
  if constexpr (F.op == Op::InvokeString)
    return likely(isString(a)) ? runNative(r, a) : Progress::Declined;
  if (!hasCachedShape(r, C, a)) return Progress::Declined;
  if constexpr (F.op == Op::InvokeBuiltin) return runNative(r, a);
  if constexpr (F.op == Op::InvokeAppend) return invokeAppend(r, a);
  if constexpr (F.op == Op::InvokeShared)
    return enter(r, closureOf(hiddenClassOf(as<Instance>(a)), *r.ip->operands[B].shared),
                 r.ip->extra.target, a);
  return enter(r, r.ip->operands[B].method, r.ip->extra.target, a);
}

} // namespace lox::bytecode
