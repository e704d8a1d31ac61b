// Calls: working out the callee from what is known or has been seen, then inlining or calling it.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "backends/llvm/x86_64/compiled_function.h"
#include "runtime/runtime.h"

namespace lox::jit::lower {
namespace {

constexpr std::size_t kMaxClosureCases = 2;

void callWithForms(Context& c, llvm::FunctionCallee callee, Ir closure, Val receiver,
                   const Vals& arguments) {
  Ir self = receiver.isNone() ? nullptr : c.flow.boxed(receiver);
  Ir site = c.b.toWord(c.at.siteAddress());
  c.at.result(c.flow.define(writeCall(c, callee, closure, self, arguments, site), factOfResult(c)));
}

void callSelf(Context& c, Ir closure, Val receiver, Vals arguments) {
  if (!c.request.isFull || !c.request.isBold())
    return callCode(c, c.function, closure, receiver, arguments);
  c.signature.fit(arguments);
  // The pass will be thrown away, but the more of it there is, the more its loops learn.
  if (c.findings.signature.isStale)
    return callCode(c, llvm::PoisonValue::get(c.b.getPtrTy()), closure, receiver, arguments);
  callWithForms(c, c.function, closure, receiver, arguments);
}

Location placeOfFunction(Context& c, Ir closure) {
  return {alias::kFixed, closure, c.b.integer(layout::kClosureFunction)};
}

// The entry changes with the function's tier, and any that it has had will do.
Ir entryOf(Context& c, Ir function) {
  return c.b.load(c.b.getPtrTy(), {function, layout::kEntry, alias::kPrivate}, nullptr);
}

void inlineCall(Context& c, Routine& routine, Val closure, Val receiver, const Vals& arguments) {
  const Body& body = *routine.body;
  Activation& caller = *c.at.top;
  std::vector<Val>& slots = c.flow.state.slots;
  const auto calls = static_cast<double>(std::max<std::int64_t>(body.entry->count(), 1));
  Activation callee{.routine = routine,
                    .body = body,
                    .profile = c.at.landmarks.profileOf(body),
                    .inferred =
                        caller.inferred != nullptr ? c.request.inference->of(routine) : nullptr,
                    .parent = &caller,
                    .point = c.at.point(&routine),
                    .caller = &c.at.site(),
                    .firstSlot = slots.size(),
                    .depth = caller.depth + 1,
                    .weight = c.inliner.callFrequency() / calls};
  c.result.inlined.push_back(&routine);

  // The caller keeps only what it needs after the call.
  caller.clearDeadSlots(c.flow.state, caller.at + 1);
  c.at.result({});
  Vals values{closure, receiver};
  values.append(arguments);
  slots.resize(slots.size() + body.slotCount());
  const std::size_t words = slots.size() - c.request.routine->body->slotCount() + body.widestCall();
  c.result.inlinedBytes = std::max(c.result.inlinedBytes, words * sizeof(Value));
  for (std::size_t at = 0; at < values.size(); ++at)
    if (body.parameters[at] != kNoSlot)
      slots[callee.firstSlot + body.parameters[at]] = c.flow.current(values[at]);
  c.inliner.charge([&] { walk(c, callee, 0, body.lastStep()); });
}

// `klass` has this ClassInfo.
void construct(Context& c, Val klass, const ClassInfo& info, const Vals& arguments) {
  if (arguments.size() != (info.initializer != nullptr ? info.initializer->arity : 0))
    return c.guards.takeSlowPath();
  const Shape& shape = c.program.runtime.shapes[info.instanceShape];
  const Val instance = create(c, Fact::ofShape(info.instanceShape), shape.instanceBytes(),
                              info.isShared() ? Vals{klass} : Vals());
  if (info.initializer == nullptr) return c.at.result(instance);
  Routine& routine = routineOf(info.initializer);
  const Val initializer =
      info.isShared()
          ? c.flow.define(c.b.load({klass.ir, layout::kInitializer, alias::kFixed}, c.b.here()),
                          Fact::ofClosure(&routine))
          : c.flow.constant(Value::object(info.only->initializer));
  callRoutine(c, routine, initializer, instance, arguments);
}

bool callKnown(Context& c, Val callee, const Vals& arguments) {
  const Fact fact = c.flow.factOf(callee);
  const auto known = Flow::constantOf(callee);
  if (fact.routine != nullptr) {
    callRoutine(c, *fact.routine, callee, {}, arguments);
  } else if (fact.native != nullptr) {
    callNative(c, *fact.native, {}, arguments);
  } else if (known && is<Class>(*known) && as<Class>(*known)->info != nullptr) {
    construct(c, callee, *as<Class>(*known)->info, arguments);
  } else if (known ? is<BoundMethod>(*known) : callee.isVirtual() && fact.is(types::kBoundMethod)) {
    const Val method = loadWord(c, callee, layout::kBoundMethod, alias::kFixed);
    Routine* routine = c.flow.factOf(method).routine;
    if (routine == nullptr) return false;
    callRoutine(c, *routine, method, loadWord(c, callee, layout::kBoundReceiver, alias::kFixed),
                arguments);
  } else {
    return false;
  }
  return true;
}

// Every object has a second word, so this loads it before it knows what it is.
Ir isCallee(Context& c, Val callee, Callee seen) {
  static_assert(layout::kClosureFunction == layout::kNativeInfo);
  Builder& b = c.b;
  Ir object = c.flow.boxed(callee);
  if (seen.kind == Kind::Class)
    return isClassWith(c, callee, *static_cast<const ClassInfo*>(seen.what));
  Ir isKind = c.guards.isKind(callee, seen.kind);
  const auto holds = [&](Ir holder, Proof proof) {
    return b.CreateICmpEQ(b.load({holder, layout::kClosureFunction, alias::kFixed}, proof),
                          b.hostAddress(seen.what));
  };
  if (seen.kind != Kind::BoundMethod)
    return b.CreateAnd(holds(object, c.flow.proofOf(callee)), isKind);
  return b.both(isKind, {}, [&] {
    return holds(b.load({object, layout::kBoundMethod, alias::kFixed}, b.here()), b.here());
  });
}

void callOne(Context& c, Val callee, Callee seen, Proof proof, const Vals& arguments) {
  if (seen.kind == Kind::Class)
    return construct(c, c.flow.current(callee), *static_cast<const ClassInfo*>(seen.what),
                     arguments);
  if (seen.kind == Kind::Native)
    return callNative(c, *static_cast<const NativeInfo*>(seen.what), {}, arguments);
  // A constant that is something else cannot pass the test, and must not be taken apart.
  if (Flow::constantOf(callee)) return c.guards.giveUp("a call had a new callee");
  Routine& routine = routineOf(static_cast<const Function*>(seen.what));
  if (seen.kind == Kind::Closure)
    return callRoutine(c, routine, c.flow.learn(callee, Fact::ofClosure(&routine), proof), {},
                       arguments);
  c.flow.learn(callee, Fact::ofKind(Kind::BoundMethod), proof);
  const Val receiver = loadWord(c, callee, layout::kBoundReceiver, alias::kFixed);
  const Val method = loadWord(c, callee, layout::kBoundMethod, alias::kFixed);
  callRoutine(c, routine, c.flow.learn(method, Fact::ofClosure(&routine), proof),
              c.flow.learn(receiver, {routine.prototype->receiverTypes()}, proof), arguments);
}

void callSeen(Context& c, Val callee, const Vals& arguments) {
  const std::span<const Callee> callees = c.at.step().siteAs<CallSite>().callees();
  if (callees.empty()) return c.guards.giveUp("a call was made for the first time");
  if (callees.size() == 1 && callees[0].kind != Kind::Class)
    c.guards.requireKind(callee, callees[0].kind);
  c.guards.requireObject(callee);
  c.guards.dispatch(
      callees.size(), [&](std::size_t index) { return isCallee(c, callee, callees[index]); },
      [&](std::size_t index, Proof proof) { callOne(c, callee, callees[index], proof, arguments); },
      "a call had a new callee");
}

// Telling many closures apart pays only if that saves calling them.
bool isWorthDispatching(Context& c) {
  const std::span<const Callee> callees = c.at.step().siteAs<CallSite>().callees();
  const auto isClosure = [](Callee one) { return one.kind == Kind::Closure; };
  const auto isLeaf = [&](Callee one) {
    return c.inliner.isLeaf(routineOf(static_cast<const Function*>(one.what)));
  };
  return c.speculates() && !c.at.saw(seen::kOther) &&
         (callees.size() <= kMaxClosureCases || !std::ranges::all_of(callees, isClosure) ||
          std::ranges::all_of(callees, isLeaf));
}

} // namespace

Ir writeCall(Context& c, llvm::FunctionCallee callee, Ir closure, Ir receiver,
             const Vals& arguments, Ir caller) {
  Ir unused = llvm::UndefValue::get(c.b.getInt64Ty());
  llvm::SmallVector<Ir> passed{closure != nullptr ? closure : unused,
                               receiver != nullptr ? receiver : unused};
  for (const Val argument : arguments)
    passed.push_back(argument.form == Val::Form::Number ? unused : argument.ir);
  passed.resize(std::max(passed.size(), kCallerParameter), unused);
  passed.insert(passed.begin() + kCallerParameter, caller);
  for (const Val argument : arguments)
    if (argument.form == Val::Form::Number) passed.push_back(argument.ir);
  return c.b.call(callee.getFunctionType(), callee.getCallee(), passed, effects::kCallsLox);
}

void callCode(Context& c, Ir code, Ir closure, Val receiver, Vals arguments) {
  for (Val& argument : arguments) argument = Val::boxed(c.flow.boxed(argument));
  callWithForms(c, {compiledFunctionType(c.b.getContext(), arguments.size()), code}, closure,
                receiver, arguments);
}

void callTryBlock(Context& c) {
  llvm::FunctionType* type = compiledFunctionType(c.b.getContext(), 0);
  Ir code = c.b.linkage.function(c.b, nameOf(Entry::Try), codeOf(Entry::Try), type);
  callCode(c, code, c.flow.boxed(c.at.operand(0)), {}, {});
}

// A class that was declared a moment ago is not complete yet.
Ir isClassWith(Context& c, Val value, const ClassInfo& info) {
  Builder& b = c.b;
  Ir object = c.flow.boxed(value);
  if (!info.isShared()) return b.CreateICmpEQ(object, b.hostAddress(info.only));
  const auto load = [&] { return b.load({object, layout::kClassInfo, alias::kPrivate}, b.here()); };
  return b.both(c.guards.isKind(value, Kind::Class), kUsually, [&] {
    b.when(b.CreateIsNull(load()), kSeldom,
           [&] { b.callEntry(Entry::CompleteClass, {c.at.siteAddress(), object, b.word(0)}); });
    return b.CreateICmpEQ(load(), b.hostAddress(&info));
  });
}

void noteFunctionOf(Context& c, Ir closure, Ir function) {
  c.flow.remember(placeOfFunction(c, closure), Val::boxed(function));
}

Ir functionOf(Context& c, Ir closure) {
  if (const Val* known = c.flow.state.recall(placeOfFunction(c, closure))) return known->ir;
  return c.b.load({closure, layout::kClosureFunction, alias::kFixed}, c.b.here());
}

void callValue(Context& c, Val callee, const Vals& arguments) {
  if (callKnown(c, callee, arguments)) return;
  if (isWorthDispatching(c)) return callSeen(c, callee, arguments);
  if (!callInferred(c, callee, arguments)) callAnything(c, callee, arguments);
}

void callRoutine(Context& c, Routine& routine, Val closure, Val receiver, const Vals& arguments) {
  if (routine.prototype->arity != arguments.size()) return c.guards.takeSlowPath();
  // It would cost the code after it all that is known of memory.
  if (c.speculates() && c.at.step().siteAs<CallSite>().calls == 0)
    return c.guards.giveUp("a call was made for the first time");
  const auto isVirtual = [&](Val value) { return c.flow.current(value).isVirtual(); };
  const bool passesVirtual =
      isVirtual(closure) || isVirtual(receiver) || std::ranges::any_of(arguments, isVirtual);
  if (c.inliner.accepts(routine, passesVirtual, c.request.isFull))
    return inlineCall(c, routine, closure, receiver, arguments);
  if (c.request.warmth != nullptr &&
      (&routine == c.request.routine ||
       c.inliner.accepts(routine, passesVirtual, /*inFullCode=*/true)))
    c.work.noteRoomToImprove();
  // Even the entry that compiles a function needs the closure; code that exists may not.
  Linkage& linkage = c.b.linkage;
  const bool needsClosure =
      routine.prototype->captureCount > 0 || (linkage.isLive() && !routine.body);
  // Quick code expects to be replaced, and a deep recursion must not keep it running.
  const bool callsItself =
      &routine == c.request.routine && !c.request.span && c.request.warmth == nullptr;
  Ir passed = needsClosure ? c.flow.boxed(closure) : nullptr;
  if (callsItself) return callSelf(c, passed, receiver, arguments);
  Ir code = linkage.code(routine);
  if (code == nullptr) code = entryOf(c, linkage.prototype(c.b, routine));
  callCode(c, code, passed, receiver, arguments);
}

void callUnknown(Context& c, Ir closure, Ir function, Val receiver, const Vals& arguments) {
  callCode(c, entryOf(c, function), closure, receiver, arguments);
}

} // namespace lox::jit::lower
