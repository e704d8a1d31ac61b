#include "backends/llvm/inference/dispatch.h"

#include "runtime/exceptions.h"
#include "runtime/natives.h"
#include "runtime/runtime.h"

namespace lox::jit {
namespace {

// What the native gives, if that is a number. Every argument may be of its parameter's type.
Interval numbersFrom(Intrinsic intrinsic, Dispatch::Arguments arguments) {
  switch (intrinsic) {
  case Intrinsic::Sqrt: return arguments[0].numbers.sqrt();
  case Intrinsic::Floor: return arguments[0].numbers.floor();
  case Intrinsic::Ceil: return arguments[0].numbers.ceil();
  case Intrinsic::Abs: return arguments[0].numbers.abs();
  case Intrinsic::Min: return arguments[0].numbers.min(arguments[1].numbers);
  case Intrinsic::Max: return arguments[0].numbers.max(arguments[1].numbers);
  case Intrinsic::Length:
    return Interval::upTo(arguments[0].types.isWithin(types::kList) ? INT32_MAX : UINT32_MAX);
  case Intrinsic::Ord: return Interval::upTo(UINT8_MAX);
  case Intrinsic::None:
  case Intrinsic::Substring:
  case Intrinsic::Slice:
  case Intrinsic::Chr:
  case Intrinsic::Append:
  case Intrinsic::Pop:
  case Intrinsic::Has:
  case Intrinsic::Get: break;
  }
  return {};
}

} // namespace

// Finding methods.

// A declaration that runs more than once may have several superclasses, and may be among them.
std::vector<Routine*> Dispatch::findMethods(const DeclaredClass& klass, const Symbol* name) {
  std::vector<Routine*> found;
  llvm::SmallSetVector<const DeclaredClass*, 8> searched;
  searched.insert(&klass);
  for (std::size_t at = 0; at < searched.size(); ++at) {
    ++universe_.work;
    if (Routine* own = searched[at]->methods.lookup(name)) {
      found.push_back(own);
    } else if (searched[at]->inherits) {
      for (const Origin* parent : world_.read(world_.superclass(*searched[at])).origins)
        if (parent->kind == Kind::Class) searched.insert(parent->klass);
    }
  }
  return found;
}

Dispatch::Targets Dispatch::methodsOf(const Possible& receiver) {
  llvm::MapVector<Routine*, std::vector<const Origin*>> receivers;
  for (const Origin* origin : receiver.origins) {
    if (origin->klass == nullptr) continue;
    const Symbol* name = origin->kind == Kind::Class
                             ? &world_.program.runtime.symbols.staticName(*step_.name)
                             : step_.name;
    for (Routine* method : findMethods(*origin->klass, name)) receivers[method].push_back(origin);
  }
  Targets targets;
  for (auto& [method, origins] : receivers)
    targets[method] = universe_.objectsFrom(std::move(origins));
  return targets;
}

Dispatch::Targets Dispatch::superMethodsOf(const Possible& receiver, const Possible& superclass) {
  Targets targets;
  for (const Origin* origin : superclass.origins)
    if (origin->kind == Kind::Class)
      for (Routine* method : findMethods(*origin->klass, step_.name)) targets[method] = receiver;
  return targets;
}

void Dispatch::forEachBuiltin(
    const Possible& receiver,
    llvm::function_ref<void(const NativeInfo&, const Origin*)> visit) const {
  for (const Origin* origin : receiver.origins)
    if (const NativeInfo* builtin = builtinMethod(origin->kind, step_.name->text))
      visit(*builtin, origin);
  if (const NativeInfo* builtin = stringMethodOf(*step_.name);
      builtin != nullptr && receiver.mayBe(types::kString))
    visit(*builtin, nullptr);
}

// Properties.

Possible Dispatch::fieldOf(const Possible& receiver) {
  Possible all;
  for (const Origin* origin : receiver.origins)
    if (origin->kind == Kind::Instance)
      gather(all, world_.read(world_.field(*origin->klass, *step_.name)));
  return all;
}

// The receiver reaches the method when it is bound, so a bound method need not remember it.
Possible Dispatch::bind(const Targets& targets) {
  Possible all;
  for (const auto& [method, receivers] : targets) {
    world_.add(world_.parameter(*method, Body::kReceiver), receivers);
    gather(all, universe_.objectFrom({.kind = Kind::BoundMethod, .routine = method}));
  }
  return all;
}

Possible Dispatch::getProperty(const Possible& receiver) {
  Possible all = fieldOf(receiver);
  gather(all, bind(methodsOf(receiver)));
  forEachBuiltin(receiver, [&](const NativeInfo& builtin, const Origin* origin) {
    gather(all, universe_.objectFrom(
                    {.kind = Kind::BoundMethod, .native = &builtin, .receiver = origin}));
  });
  return all;
}

void Dispatch::setProperty(const Possible& receiver, const Possible& value) {
  for (const Origin* origin : receiver.origins)
    if (origin->kind == Kind::Instance)
      world_.add(world_.field(*origin->klass, *step_.name), value);
}

Possible Dispatch::getSuper(const Possible& receiver, const Possible& superclass) {
  return bind(superMethodsOf(receiver, superclass));
}

// Calls.

Possible Dispatch::callEach(const Targets& targets, Arguments arguments) {
  Possible all;
  for (const auto& [method, receivers] : targets)
    gather(all, callRoutine(*method, receivers, arguments));
  return all;
}

Possible Dispatch::invoke(const Possible& receiver, Arguments arguments) {
  Possible all = call(fieldOf(receiver), arguments);
  gather(all, callEach(methodsOf(receiver), arguments));
  forEachBuiltin(receiver, [&](const NativeInfo& builtin, const Origin* origin) {
    gather(all, callNative(builtin, origin, arguments));
  });
  return all;
}

Possible Dispatch::invokeSuper(const Possible& receiver, const Possible& superclass,
                               Arguments arguments) {
  return callEach(superMethodsOf(receiver, superclass), arguments);
}

// Nearly any step may fail, so an error may always come of it.
Possible Dispatch::tryBlock(const Possible& block) {
  DeclaredClass& error = world_.inference.errorClass;
  Symbols& symbols = world_.program.runtime.symbols;
  world_.add(world_.field(error, symbols[kErrorMessageField]), {types::kString});
  world_.add(world_.field(error, symbols[kErrorLineField]),
             Possible::ofNumbers(Interval::upTo(UINT32_MAX)));
  Possible all = call(block, {});
  gather(all, world_.read(world_.thrown()));
  gather(all, universe_.objectFrom({.kind = Kind::Instance, .klass = &error}));
  return all;
}

Possible Dispatch::call(const Possible& callee, Arguments arguments) {
  Possible all;
  for (const Origin* origin : callee.origins) {
    ++universe_.work;
    if (origin->routine != nullptr) gather(all, callRoutine(*origin->routine, {}, arguments));
    if (origin->native != nullptr)
      gather(all, callNative(*origin->native, origin->receiver, arguments));
    if (origin->kind == Kind::Class) gather(all, construct(*origin->klass, arguments));
  }
  return all;
}

Possible Dispatch::callRoutine(Routine& routine, const Possible& receiver, Arguments arguments) {
  if (routine.prototype->arity != arguments.size()) return {};
  world_.add(world_.parameter(routine, Body::kReceiver), receiver);
  for (std::size_t at = 0; at < arguments.size(); ++at)
    world_.add(world_.parameter(routine, Body::kFirstArgument + at), arguments[at]);
  world_.reach(routine, during_);
  return world_.read(world_.result(routine));
}

// An inherited initializer returns instances of several classes, but this call gives its own.
Possible Dispatch::construct(DeclaredClass& klass, Arguments arguments) {
  const Possible instance = universe_.objectFrom({.kind = Kind::Instance, .klass = &klass});
  bool mayReturn = arguments.empty(); // It may have no initializer.
  for (Routine* initializer : findMethods(klass, &world_.program.runtime.symbols["init"]))
    mayReturn |= !callRoutine(*initializer, instance, arguments).isEmpty();
  return mayReturn ? instance : Possible();
}

Possible Dispatch::newList(const Possible& items) {
  const Possible list = universe_.objectFrom({.kind = Kind::List, .step = &step_});
  world_.add(world_.items(*list.onlyOrigin()), items);
  return list;
}

Possible Dispatch::callNative(const NativeInfo& named, const Origin* receiver,
                              Arguments arguments) {
  const NativeInfo& native = named.taking(arguments.size());
  // The one native of --std=clox takes no arguments, and ignores any that it is given.
  if (native.arity() != arguments.size() && !world_.program.runtime.options.clox) return {};
  for (std::size_t at = 0; at < native.arity(); ++at)
    if (!arguments[at].mayBe(native.parameters[at])) return {};
  if (!native.body.empty())
    return callRoutine(*world_.program.libraryRoutineOf(native), universe_.objectsFrom({receiver}),
                       arguments);

  switch (native.passes) {
  case Passes::Unknown: world_.giveUp(); return {};
  case Passes::ItemOut: return world_.read(world_.items(*receiver));
  case Passes::KeysInNewList: return newList(world_.read(world_.keys(*receiver)));
  case Passes::ItemOrLastArgumentOut:
    return universe_.join(world_.read(world_.items(*receiver)), arguments.back());
  case Passes::ItemsInNewList: return newList(world_.read(world_.items(*receiver)));
  case Passes::LastArgumentInNewList: return newList(arguments.back());
  case Passes::StringsInNewList: return newList({types::kString});
  case Passes::LastArgumentIn: world_.add(world_.items(*receiver), arguments.back()); break;
  case Passes::Nothing: break;
  }
  if (native.result == types::kList) return newList({});
  if (native.result == types::kMap)
    return universe_.objectFrom({.kind = Kind::Map, .step = &step_});
  const bool givesNumber = native.result.overlaps(types::kNumber);
  return {native.result, givesNumber ? numbersFrom(native.intrinsic, arguments) : Interval()};
}

} // namespace lox::jit
