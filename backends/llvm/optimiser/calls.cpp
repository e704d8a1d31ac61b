// Calls: working out the callee from what is known or has been seen, and calling it.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"
#include "backends/llvm/x86_64/calling_convention.h"

namespace lox::jit {

namespace {

constexpr std::size_t kMaxClosureCases = 2;

} // namespace

void Translator::callValue(Val callee, const Vals& arguments) {
  if (callKnown(callee, arguments)) return;
  // Telling many closures apart pays only if that saves calling them.
  const std::span<const Callee> seenHere = step().siteAs<CallSite>().callees();
  const auto isClosure = [](Callee one) { return one.kind == Kind::Closure; };
  const auto isLeafCallee = [&](Callee one) {
    return isLeaf(routineOf(static_cast<const Function*>(one.what)));
  };
  const bool tooMany = seenHere.size() > kMaxClosureCases &&
                       std::ranges::all_of(seenHere, isClosure) &&
                       !std::ranges::all_of(seenHere, isLeafCallee);
  if (speculates() && !saw(seen::kOther) && !tooMany) return callSeen(callee, arguments);

  if (likelyClasses_.contains(callee.ir)) return constructAny(callee, arguments);

  requireShape(callee, shapeOf(Kind::Closure), /*guarded=*/false);
  Ir closure = flow_.boxed(callee);
  Ir function = b_.load(closure, layout::kClosureFunction);
  if (Routine* likely = likelyRoutines_.lookup(closure)) {
    expect(b_.CreateICmpEQ(function, b_.toWord(b_.linkage.prototype(b_, *likely))), kAlmostAlways);
    return callRoutine(*likely, callee, {}, arguments);
  }
  expect(b_.CreateICmpEQ(b_.load32(function, layout::kArity), b_.getInt32(arguments.size())));
  callUnknown(closure, function, {}, arguments);
}

bool Translator::callKnown(Val callee, const Vals& arguments) {
  const Fact fact = flow_.factOf(callee);
  const auto known = flow_.constantOf(callee);
  if (fact.routine != nullptr) {
    callRoutine(*fact.routine, callee, {}, arguments);
  } else if (fact.native != nullptr) {
    callNative(*fact.native, {}, arguments);
  } else if (known && is<Class>(*known)) {
    construct(as<Class>(*known), arguments);
  } else if (fact.shape == shapeOf(Kind::BoundMethod) && (known || callee.isVirtual())) {
    const Val method = loadWord(callee, layout::kBoundMethod, nullptr);
    Routine* routine = flow_.factOf(method).routine;
    if (routine == nullptr) return false;
    callRoutine(*routine, method, loadWord(callee, layout::kBoundReceiver, nullptr), arguments);
  } else {
    return false;
  }
  return true;
}

void Translator::callSeen(Val callee, const Vals& arguments) {
  const std::span<const Callee> callees = step().siteAs<CallSite>().callees();
  if (callees.empty()) return giveUp("a call was made for the first time");
  if (callees.size() == 1 && callees[0].kind != Kind::Class)
    requireShape(callee, shapeOf(callees[0].kind));
  Ir object = requireObject(callee);

  // Every object has a second word, so these load it before they know what it is.
  static_assert(layout::kClosureFunction == layout::kNativeInfo);
  const auto test = [&](std::size_t index) -> Ir {
    const auto [kind, what] = callees[index];
    if (kind == Kind::Class) return b_.CreateICmpEQ(object, b_.hostAddress(what));
    Ir isKind = b_.isShape(shapeOfObject(callee), shapeOf(kind));
    const auto holds = [&](Ir holder) {
      return b_.CreateICmpEQ(b_.load(holder, layout::kClosureFunction), b_.hostAddress(what));
    };
    if (kind != Kind::BoundMethod) return b_.CreateAnd(holds(object), isKind);
    return b_.choose(
        isKind, {}, [&] { return holds(b_.load(object, layout::kBoundMethod)); },
        [&]() -> Ir { return b_.getFalse(); });
  };
  const auto call = [&](std::size_t index) {
    const auto [kind, what] = callees[index];
    if (kind == Kind::Class)
      return construct(static_cast<Class*>(const_cast<void*>(what)), arguments);
    if (kind == Kind::Native)
      return callNative(*static_cast<const NativeInfo*>(what), {}, arguments);
    Routine& routine = routineOf(static_cast<const Function*>(what));
    // A constant that is something else cannot pass the test, and must not be taken apart.
    const auto known = flow_.constantOf(callee);
    if (known) return giveUp("a call had a new callee");
    if (kind == Kind::Closure)
      return callRoutine(routine, flow_.learn(callee, Fact::ofClosure(&routine)), {}, arguments);
    const Val receiver =
        flow_.learn(loadWord(callee, layout::kBoundReceiver, nullptr), {Fact::Type::Object});
    callRoutine(routine, loadWord(callee, layout::kBoundMethod, nullptr), receiver, arguments);
  };
  dispatch(callees.size(), test, call, "a call had a new callee");
}

void Translator::construct(Class* klass, const Vals& arguments) {
  Closure* initializer = klass->initializer;
  if (arguments.size() != (initializer != nullptr ? initializer->function->arity : 0))
    return takeSlowPath();
  pinClass(program_.runtime, klass);
  if (klass->instanceShape == 0) program_.runtime.shapes.planInstances(*klass);
  const Val instance = create(Fact::ofShape(klass->instanceShape), klass->instanceBytes, {});
  if (initializer == nullptr) return result(instance);
  callRoutine(routineOf(initializer->function), flow_.constant(Value::object(initializer)),
              instance, arguments);
}

void Translator::constructAny(Val callee, const Vals& arguments) {
  for (const Val argument : arguments) flow_.boxed(argument); // Once, and not on each path.
  requireShape(callee, shapeOf(Kind::Class), /*guarded=*/false);
  Ir klass = flow_.boxed(callee);
  Ir bytes = b_.loadSize(klass, layout::kInstanceBytes);
  expect(b_.CreateIsNotNull(bytes)); // Until its first instance.
  const auto allocate = [&] {
    Ir instance = b_.allocateCell(b_.CreateUDiv(bytes, b_.word(kWordBytes)), bytes, siteAddress());
    // Read after allocating, so that the class, and with it the shape, survives a collection.
    b_.store(instance, 0, b_.loadSize(klass, layout::kInstanceShape));
    return flow_.learn(Val::boxed(instance), {Fact::Type::Object});
  };
  Ir initializer = b_.load(klass, layout::kInitializer);
  if (arguments.empty()) {
    State withInitializer = flow_.fork(b_.CreateIsNull(initializer), {});
    result(allocate());
    jump(top_->at + 1);
    flow_.enter(std::move(withInitializer));
  } else {
    expect(b_.CreateIsNotNull(initializer));
  }
  Ir function = b_.load(initializer, layout::kClosureFunction);
  expect(b_.CreateICmpEQ(b_.load32(function, layout::kArity), b_.getInt32(arguments.size())));
  callUnknown(initializer, function, allocate(), arguments);
}

// A plain function has no receiver.
void Translator::callRoutine(Routine& routine, Val closure, Val receiver, const Vals& arguments) {
  if (routine.prototype->arity != arguments.size()) return takeSlowPath();
  const auto isVirtual = [&](Val value) { return flow_.current(value).isVirtual(); };
  if (shouldInline(routine, isVirtual(closure) || isVirtual(receiver) ||
                                std::ranges::any_of(arguments, isVirtual)))
    return inlineCall(routine, closure, receiver, arguments);
  // Even the entry that compiles a function needs the closure; code that exists may not.
  const bool recursive = &routine == request_.routine && !request_.loop;
  const bool needsClosure =
      routine.prototype->captureCount > 0 || (b_.linkage.isLive() && !routine.body);
  callCode(recursive ? function_ : b_.linkage.code(b_, routine),
           needsClosure ? flow_.boxed(closure) : nullptr, receiver, arguments);
}

void Translator::callUnknown(Ir closure, Ir function, Val receiver, const Vals& arguments) {
  callCode(b_.CreateLoad(b_.getPtrTy(), b_.at(function, layout::kEntry)), closure, receiver,
           arguments);
}

void Translator::callCode(Ir code, Ir closure, Val receiver, const Vals& arguments) {
  Ir unused = llvm::UndefValue::get(b_.getInt64Ty());
  llvm::SmallVector<Ir> words{closure != nullptr ? closure : unused,
                              receiver.isNone() ? unused : flow_.boxed(receiver)};
  for (const Val argument : arguments) words.push_back(flow_.boxed(argument));
  const std::size_t callerPlace = 2 + kRegisterArguments;
  words.resize(std::max(words.size(), callerPlace), unused);
  words.insert(words.begin() + callerPlace, b_.toWord(siteAddress()));

  Ir value = b_.CreateCall(compiledFunctionType(b_.getContext(), arguments.size()), code, words);
  calls_ = true;

  flow_.sideEffect();
  flow_.forgetAllThatChanges();
  result(Val::boxed(value));
}

} // namespace lox::jit
