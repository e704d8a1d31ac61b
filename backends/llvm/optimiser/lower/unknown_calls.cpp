// Calls of a value that may be anything. Closures are inline, and so are classes and bound methods
// where the site has met them or the source suggests them. The rest go to the runtime.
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
  c.guards.expect(b.CreateIsNotNull(bytes)); // Until its first instance.
  const auto allocate = [&] {
    Ir instance =
        b.allocateCell(b.CreateUDiv(bytes, b.word(kWordBytes)), bytes, c.at.siteAddress());
    // Read after allocating, so that the class, and with it the shape, survives a collection.
    b.store({instance, 0, alias::kFresh},
            b.widen(b.load32(member(layout::kInstanceShape), b.here())));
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
  State other =
      c.flow.fork(c.b.isShape(c.guards.shapeOfObject(callee, alias::kFixed), shapeOf(kind)), {});
  call(c, c.flow.learn(callee, Fact::ofKind(kind), c.b.here()), arguments);
  c.at.finishPath();
  c.flow.enter(std::move(other));
}

} // namespace

void expectArity(Context& c, Ir function, std::size_t count) {
  Ir arity = c.b.load32({function, layout::kArity, alias::kFixed}, c.b.here());
  c.guards.expect(c.b.CreateICmpEQ(arity, c.b.getInt32(count)));
}

void callAnything(Context& c, Val callee, const Vals& arguments) {
  Builder& b = c.b;
  for (const Val argument : arguments)
    if (argument.isVirtual()) c.flow.boxed(argument); // Once, and not on each path.
  if (c.likelyClasses.contains(callee.ir)) return constructAny(c, callee, arguments);

  Ir object = c.guards.requireObject(callee, Else::SlowPath);
  if (c.at.saw(seen::kClassCallee)) callIf(c, Kind::Class, callee, arguments, constructAny);
  // A constant that is something else cannot pass the test, and must not be taken apart.
  if (c.at.saw(seen::kBoundCallee) && !Flow::constantOf(callee))
    callIf(c, Kind::BoundMethod, callee, arguments, callBound);
  c.guards.requireKind(callee, Kind::Closure, Else::SlowPath);
  Ir function = functionOf(c, object);
  if (Routine* likely = c.likelyRoutines.lookup(object)) {
    c.guards.expect(b.CreateICmpEQ(function, b.toWord(b.linkage.prototype(b, *likely))),
                    kAlmostAlways);
    return callRoutine(c, *likely, callee, {}, arguments);
  }
  expectArity(c, function, arguments.size());
  callUnknown(c, object, function, {}, arguments);
}

} // namespace lox::jit::lower
