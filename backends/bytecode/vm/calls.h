// The fast paths of calls. The general handler has left what each expects in the instruction: the
// callee at B, and in `extra` its entry, which is known to take this many arguments.
#pragma once

#include "backends/bytecode/vm/operands.h"
#include "runtime/natives.h"

namespace lox::bytecode {

LOXC_INLINE Step enter(Registers& r, Closure* closure, Instruction* entry, Value receiver) {
  *++r.frame = {closure, r.ip + 1, r.slots};
  r.slots = &slotOf(r, C);
  r.slots[0] = receiver;
  r.ip = entry;
  return Step::Jumped;
}

// Enters a closure of which nothing is known.
LOXC_INLINE Step tryEnter(Registers& r, Closure* closure, Value receiver) {
  const Routine& routine = routineOf(closure);
  if (routine.arity != r.ip->count || routine.entry == nullptr) [[unlikely]]
    return Step::Declined;
  return enter(r, closure, routine.entry, receiver);
}

LOXC_INLINE Step finishNativeCall(Registers& r, Value result) {
  slotOf(r, C) = result;
  r.top = result.asNumber();
  r.under = 0; // No call keeps it, so it need not be saved.
  return Step::Next;
}

LOXC_INLINE Step runNative(Registers& r, Value receiver) {
  Value* values = &slotOf(r, C);
  values[0] = receiver;
  callHandler(suspend, r);
  const NativeInfo& native = *r.ip->operands[B].native;
  return finishNativeCall(r, callNative(r.machine->runtime, native, values, r.ip->count));
}

LOXC_INLINE Step callFunction(Registers& r, Value callee) {
  if (!is<Closure>(callee) || as<Closure>(callee)->function != r.ip->operands[B].routine)
      [[unlikely]]
    return Step::Declined;
  return enter(r, as<Closure>(callee), r.ip->extra.target, callee);
}

LOXC_INLINE Step callClosure(Registers& r, Value callee) {
  if (is<Closure>(callee)) [[likely]]
    return tryEnter(r, as<Closure>(callee), callee);
  if (!is<BoundMethod>(callee)) return Step::Declined;
  const BoundMethod* bound = as<BoundMethod>(callee);
  if (!Closure::matches(bound->method->shape)) return Step::Declined;
  return tryEnter(r, static_cast<Closure*>(bound->method), bound->receiver);
}

LOXC_INLINE Step callKnownNative(Registers& r, Value callee) {
  if (!is<Native>(callee) || as<Native>(callee)->info != r.ip->operands[B].native) [[unlikely]]
    return Step::Declined;
  return runNative(r, callee);
}

// Serves every class that shares the cached initializer, or every class that has none.
LOXC_INLINE Step construct(Registers& r, Value callee) {
  if (!is<Class>(callee)) [[unlikely]]
    return Step::Declined;
  const Class* klass = as<Class>(callee);
  Closure* initializer = klass->initializer;
  if ((initializer != nullptr ? initializer->function : nullptr) != r.ip->operands[B].routine)
      [[unlikely]]
    return Step::Declined;
  // A class that has had no instance gives a size of 0, for which there is never a free cell.
  const Object* instance = tryAllocate(r, klass->instanceShape, klass->instanceBytes);
  if (instance == nullptr) return Step::Declined;
  if (initializer == nullptr) [[unlikely]]
    return finishNativeCall(r, Value::object(instance));
  return enter(r, initializer, r.ip->extra.target, Value::object(instance));
}

LOXC_INLINE Step invokeAny(Registers& r, Value receiver) {
  const Property* property = knownProperty(r, B, receiver);
  if (property == nullptr) [[unlikely]]
    return Step::Declined;
  if (property->place == Property::Place::Method) [[likely]]
    return tryEnter(r, property->method, receiver);
  if (!property->isField()) return Step::Declined;
  return callClosure(r, readField(as<Instance>(receiver), *property));
}

// Here `extra` is the class in which the method was found.
LOXC_INLINE Step invokeSuper(Registers& r, Value superclass) {
  if (as<Class>(superclass) != r.ip->extra.klass) [[unlikely]]
    return Step::Declined;
  Closure* method = r.ip->operands[B].method;
  return enter(r, method, routineOf(method).entry, slotOf(r, C));
}

template <Form F>
  requires(isCall(F.op))
LOXC_INLINE Step attempt(Registers& r) {
  Value a = Value::nil();
  if (!fetch<F, A>(r, a) || r.frame == r.machine->stack.lastFrame()) [[unlikely]]
    return Step::Declined;
  if constexpr (F.op == Op::CallFunction) return callFunction(r, a);
  if constexpr (F.op == Op::CallClosure) return callClosure(r, a);
  if constexpr (F.op == Op::CallNative) return callKnownNative(r, a);
  if constexpr (F.op == Op::Construct) return construct(r, a);
  if constexpr (F.op == Op::InvokeAny) return invokeAny(r, a);
  if constexpr (F.op == Op::InvokeSuper) return invokeSuper(r, a);
  if (!hasCachedShape(r, C, a)) [[unlikely]]
    return Step::Declined;
  if constexpr (F.op == Op::InvokeBuiltin) return runNative(r, a);
  return enter(r, r.ip->operands[B].method, r.ip->extra.target, a);
}

} // namespace lox::bytecode
