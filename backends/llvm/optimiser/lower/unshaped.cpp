// The methods of strings, and static methods. No shape says what those are, so no cache has them,
// and their receivers part from all others before anything asks for a shape.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "runtime/natives.h"
#include "runtime/runtime.h"

namespace lox::jit::lower {
namespace {

// Runs `access` where the receiver has the fact, which `test` tests, if it may have. `seenBit` is
// what the site records of such a receiver.
void accessIf(Context& c, Val receiver, Fact fact, Feedback seenBit, llvm::function_ref<Ir()> test,
              llvm::function_ref<void()> access) {
  const Fact known = c.flow.factOf(receiver);
  if (known.is(fact.types)) {
    access();
    return c.at.finishPath();
  }
  if (!known.mayBe(fact.types) || (c.speculates() && !c.at.saw(seenBit))) return;
  // The path that goes on leads to an exit if the site has met nothing else.
  const bool isOnly = c.speculates() && c.at.step().siteAs<PropertySite>().cache.seen().empty();
  State other = c.flow.fork(test(), isOnly ? kAlmostAlways : Odds());
  c.flow.learn(receiver, fact, c.b.here());
  access();
  c.at.finishPath();
  c.flow.enter(std::move(other));
  c.flow.learn(receiver, Fact::ofTypes(known.types.without(fact.types)), c.b.here());
}

// The one method that the name means on every class that can get here, or null.
Routine* inferredStaticMethod(const Possible& receiver, const Symbol& name) {
  Routine* only = nullptr;
  for (const Origin* origin : receiver.origins) {
    if (origin->kind != Kind::Class) continue;
    Routine* method = origin->klass->isStatic ? origin->klass->findMethod(&name) : nullptr;
    if (method == nullptr || (only != nullptr && only != method)) return nullptr;
    only = method;
  }
  return only;
}

void accessStatic(Context& c, Val receiver) {
  const Symbol& name = c.program.runtime.symbols.staticName(*c.at.step().name);
  if (const Possible* possible = c.at.possibleOf(0)) {
    Routine* method = inferredStaticMethod(*possible, name);
    if (method == nullptr) return c.guards.takeSlowPath();
    return accessMethod(c, *method, closureOfMethod(c, *method), receiver);
  }
  if (!c.speculates() || c.at.saw(seen::kOther)) return c.guards.takeSlowPath();
  const ClassInfo* info = c.at.step().siteAs<PropertySite>().askedClass;
  if (info == nullptr) return c.guards.giveUp("a static method was used for the first time");
  c.guards.guard(isClassWith(c, receiver, *info), "a static method was of another class");
  accessMethodOf(c, receiver, *info, *info->find(name), receiver);
}

} // namespace

void accessOnString(Context& c, Val receiver) {
  const NativeInfo* method = stringMethodOf(*c.at.step().name);
  if (method == nullptr) return;
  const auto isString = [&] {
    Ir isLong = hasShape(c, receiver, kUsually, [&](Ir shape) { return c.b.isStringShape(shape); });
    return c.b.CreateOr(isShortString(c, receiver), isLong);
  };
  accessIf(c, receiver, {types::kString}, seen::kStringReceiver, isString, [&] {
    if (c.at.step().op != Op::Invoke) return c.guards.takeSlowPath();
    callNative(c, *method, receiver, c.at.operandsFrom(1));
  });
}

void accessOnClass(Context& c, Val receiver) {
  // Code that neither speculates nor has inferred anything misses its cache, which is right.
  if (!c.speculates() && c.at.possibleOf(0) == nullptr) return;
  const auto isClass = [&] {
    return hasShape(c, receiver, kUsually,
                    [&](Ir shape) { return c.b.isShape(shape, shapeOf(Kind::Class)); });
  };
  accessIf(c, receiver, Fact::ofKind(Kind::Class), seen::kClassReceiver, isClass,
           [&] { accessStatic(c, c.flow.current(receiver)); });
}

} // namespace lox::jit::lower
