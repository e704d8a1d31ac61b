// The slow path of calls, which also turns each into the operation that suits its callees.
#include "backends/bytecode/vm/general.h"

#include "backends/bytecode/vm/calls.h"

namespace lox::bytecode {

Progress SlowPath::call(Value callee) {
  Value* values = &slotOf(r_, C);
  values[0] = callee;
  const CallTarget target = prepareCall(runtime_, values, instruction_.count);
  cacheCall(callee, target.closure);
  return finishCall(target);
}

Progress SlowPath::invoke(Value receiver) {
  Value* values = &slotOf(r_, C);
  values[0] = receiver;
  const ShapeId shape = receiver.isObject() ? receiver.asObject()->shape : 0;
  const CallTarget target =
      prepareInvoke(runtime_, siteOf(r_, B).cache, values, instruction_.count);
  if (isString(receiver) || is<Class>(receiver))
    cacheUnshapedInvoke(receiver);
  else if (instruction_.form.op != Op::InvokeAny && shape != instruction_.operands[C].place.shape)
    cacheInvoke(shape);
  return finishCall(target);
}

Progress SlowPath::invokeSuper(Class* superclass) {
  const Method& found = superMethod(runtime_, superclass, *siteOf(r_, B).cache.name);
  Closure* method = checkArity(runtime_, closureOf(superclass, found), instruction_.count);
  cacheMethodOf(superclass, found);
  return finishCall({method, slotOf(r_, C)});
}

void SlowPath::cacheMethodOf(const Class* klass, const Method& method) {
  vm_.entryOf(*static_cast<VmFunction*>(method.function));
  instruction_.extra.classInfo = klass->info;
  instruction_.operands[B].shared = &method;
}

Progress SlowPath::finishCall(CallTarget target) {
  if (target.closure == nullptr) return finishCallWith(r_, target.value);
  if (r_.frame == vm_.stack.lastFrame()) raise(runtime_, ErrorId::StackOverflow);
  slotOf(r_, C) = target.value; // Loading may collect.
  return enter(r_, target.closure, vm_.entryOf(functionOf(target.closure)), target.value);
}

// `closure` is what the call runs, if anything.
void SlowPath::cacheCall(Value callee, Closure* closure) {
  Operand& cached = instruction_.operands[B];
  if (instruction_.form.op == Op::CallFunction) {
    if (closure != nullptr && closure->function != cached.function) specialise(Op::CallClosure);
  } else if (instruction_.form.op != Op::Call) {
    return;
  } else if (is<Native>(callee)) {
    cached.native = as<Native>(callee)->info;
    specialise(cached.native->intrinsic == Intrinsic::Length ? Op::CallLength : Op::CallNative);
  } else if (is<BoundMethod>(callee)) {
    specialise(Op::CallClosure);
  } else {
    cached.function = closure != nullptr ? &functionOf(closure) : nullptr;
    if (closure != nullptr) instruction_.extra.target = vm_.entryOf(functionOf(closure));
    specialise(is<Class>(callee) ? Op::Construct : Op::CallFunction);
  }
}

void SlowPath::cacheInvoke(ShapeId shape) {
  PropertyCache& cache = siteOf(r_, B).cache;
  const Property property = cache.first;
  if (cache.size > 1 || property.isField()) {
    cache.share(runtime_);
    return specialise(Op::InvokeAny);
  }
  if (property.where == Property::Where::Builtin) {
    const NativeInfo& native = property.builtin->taking(instruction_.count);
    if (!native.body.empty()) return; // Next to its loop, the slow path costs little.
    instruction_.operands[B].native = &native;
    specialise(native.intrinsic == Intrinsic::Append ? Op::InvokeAppend : Op::InvokeBuiltin);
  } else {
    instruction_.extra.target = vm_.entryOf(*static_cast<VmFunction*>(property.function()));
    const bool isShared = property.where == Property::Where::SharedMethod;
    if (isShared)
      instruction_.operands[B].shared = property.shared;
    else
      instruction_.operands[B].method = property.method;
    specialise(isShared ? Op::InvokeShared : Op::InvokeMethod);
  }
  instruction_.operands[C].place.shape = shape;
}

// A site that has met any other receiver keeps what it has for those.
void SlowPath::cacheUnshapedInvoke(Value receiver) {
  const PropertyCache& cache = siteOf(r_, B).cache;
  const Op wanted = is<Class>(receiver) ? Op::InvokeStatic : Op::InvokeString;
  if (instruction_.form.op != Op::Invoke && instruction_.form.op != wanted) return;
  if (wanted == Op::InvokeString) {
    instruction_.operands[B].native = stringMethodOf(*cache.name);
  } else {
    const Class* klass = as<Class>(receiver);
    cacheMethodOf(klass, *klass->info->find(runtime_.symbols.staticName(*cache.name)));
  }
  if (instruction_.form.op != wanted) specialise(wanted);
}

void SlowPath::specialise(Op op) { changeForm({op, instruction_.form.modes}); }

} // namespace lox::bytecode
