// Calls of a value that may be anything. Closures are inline, and so are classes and bound methods
// where the site has met them or they have been inferred. The rest go to the runtime.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/heap/size_classes.h"

namespace lox::jit::lower {
namespace {

void constructAny(Context& c, Val callee, const Vals& arguments) {
  Builder& b = c.b;
  c.guards.requireKind(callee, Kind::Class, Else::SlowPath);
  const auto member = [klass = c.flow.boxed(callee)](std::int64_t offset) {
    return Address{klass, offset, alias::kPrivate};
  };
  Ir bytes = b.widen(b.load32(member(layout::kInstanceBytes), b.here()));
  c.guards.expect(b.CreateIsNotNull(bytes)); // Until it is complete.
  const auto allocate = [&] {
    Ir instance =
        b.allocateCell(b.CreateUDiv(bytes, b.word(kWordBytes)), bytes, c.at.siteAddress());
    Ir shape = b.widen(b.load32(member(layout::kInstanceShape), b.here()));
    b.store({instance, 0, alias::kFresh}, shape);
    b.store({instance, layout::kHiddenClass, alias::kFresh}, c.flow.boxed(callee));
    unsetFixedFields(c, instance, shape, bytes);
    return c.flow.define(instance, {types::kInstance});
  };
  Ir initializer = b.load(member(layout::kInitializer), b.here());
  if (arguments.empty()) {
    State withInitializer = c.flow.fork(b.CreateIsNull(initializer), {});
    c.at.result(allocate());
    c.at.finishPath();
    c.flow.enter(std::move(withInitializer));
  } else {
    c.guards.expect(b.CreateIsNotNull(initializer));
  }
  Ir function = functionOf(c, initializer);
  expectArity(c, function, arguments.size());
  callUnknown(c, initializer, function, allocate(), arguments);
}

void callBound(Context& c, Val callee, const Vals& arguments) {
  const Val method = loadWord(c, callee, layout::kBoundMethod, alias::kFixed);
  c.guards.requireKind(method, Kind::Closure, Else::SlowPath);
  Ir closure = c.flow.boxed(method);
  Ir function = functionOf(c, closure);
  expectArity(c, function, arguments.size());
  callUnknown(c, closure, function, loadWord(c, callee, layout::kBoundReceiver, alias::kFixed),
              arguments);
}

// Goes on along the path on which the callee is of some other kind.
void callIf(Context& c, Kind kind, Val callee, const Vals& arguments,
            void (*call)(Context&, Val, const Vals&)) {
  State other = c.flow.fork(c.guards.isKind(callee, kind), {});
  call(c, c.flow.learn(callee, Fact::ofKind(kind), c.b.here()), arguments);
  c.at.finishPath();
  c.flow.enter(std::move(other));
}

// Null without inference.
const Possible* possibleCallees(Context& c) {
  const Activation& top = *c.at.top;
  if (top.inferred == nullptr) return nullptr;
  return top.step().op == Op::Invoke ? &top.inferred->invokedFields.at(top.at) : c.at.possibleOf(0);
}

bool isRecognisable(const Origin* callee) {
  return callee->kind == Kind::Closure || callee->kind == Kind::Native ||
         (callee->kind == Kind::Class && callee->klass->isFixed());
}

// The callee is from one of the recognisable origins.
Ir isFrom(Context& c, Val callee, const Origin& origin) {
  static_assert(layout::kClosureFunction == layout::kNativeInfo);
  Builder& b = c.b;
  Ir object = c.flow.boxed(callee);
  if (origin.kind == Kind::Class) {
    const auto hasLayout = [&] {
      return b.isShape(b.load32({object, layout::kInstanceShape, alias::kFixed}, b.here()),
                       origin.klass->shape);
    };
    return b.both(c.guards.isKind(callee, Kind::Class), {}, hasLayout);
  }
  // Every object has a second word, and no other's can be such an address.
  Ir code = origin.kind == Kind::Closure ? b.linkage.prototype(b, *origin.routine)
                                         : b.linkage.native(b, *origin.native);
  return b.CreateICmpEQ(
      b.load({object, layout::kClosureFunction, alias::kFixed}, c.flow.proofOf(callee)),
      b.toWord(code));
}

void callFrom(Context& c, Val callee, const Origin& origin, const Vals& arguments) {
  if (origin.kind == Kind::Class) return constructFixed(c, *origin.klass, arguments);
  if (origin.kind == Kind::Native) return callNative(c, *origin.native, {}, arguments);
  callRoutine(c, *origin.routine, c.flow.learn(callee, Fact::ofClosure(origin.routine), c.b.here()),
              {}, arguments);
}

} // namespace

bool callInferred(Context& c, Val callee, const Vals& arguments) {
  constexpr std::size_t kMaxCallees = 3;
  const Possible* possible = possibleCallees(c);
  if (possible == nullptr || possible->origins.empty() || possible->origins.size() > kMaxCallees ||
      possible->mayBe(types::kHeapString) ||
      !std::ranges::all_of(possible->origins, isRecognisable) ||
      !c.flow.factOf(callee).mayBe(types::kObject))
    return false;
  c.guards.requireObject(callee);
  const Origins origins = possible->origins;
  c.guards.dispatch(
      origins.size(),
      [&](std::size_t at) {
        return at + 1 < origins.size() ? isFrom(c, callee, *origins[at]) : c.b.getTrue();
      },
      [&](std::size_t at, Proof) { callFrom(c, c.flow.current(callee), *origins[at], arguments); },
      "a callee was none of those inferred");
  return true;
}

void expectArity(Context& c, Ir function, std::size_t count) {
  Ir arity = c.b.load32({function, layout::kArity, alias::kFixed}, c.b.here());
  c.guards.expect(c.b.CreateICmpEQ(arity, c.b.getInt32(count)));
}

void callAnything(Context& c, Val callee, const Vals& arguments) {
  for (const Val argument : arguments)
    if (argument.isVirtual()) c.flow.boxed(argument); // Once, and not on each path.

  if (c.flow.factOf(callee).is(types::kBoundMethod) && !Flow::constantOf(callee))
    return callBound(c, callee, arguments); // It may never be allocated.
  Ir object = c.guards.requireObject(callee, Else::SlowPath);
  if (c.at.saw(seen::kClassCallee)) callIf(c, Kind::Class, callee, arguments, constructAny);
  // A constant that is something else cannot pass the test, and must not be taken apart.
  if (c.at.saw(seen::kBoundCallee) && !Flow::constantOf(callee))
    callIf(c, Kind::BoundMethod, callee, arguments, callBound);
  c.guards.requireKind(callee, Kind::Closure, Else::SlowPath);
  Ir function = functionOf(c, object);
  expectArity(c, function, arguments.size());
  callUnknown(c, object, function, {}, arguments);
}

} // namespace lox::jit::lower
