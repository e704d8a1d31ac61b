// Chooses among lists, maps and strings for an index or a length.
#include "backends/llvm/optimiser/lower/lowering.h"

namespace lox::jit::lower {
namespace {

bool isOnly(Feedback kinds, Feedback some) { return kinds != 0 && (kinds & ~some) == 0; }

constexpr const char* kNew = "something was indexed for the first time";

bool isNew(Context& c) {
  return c.speculates() && !c.at.saw(seen::kContainer) &&
         !c.flow.factOf(c.at.operand(0)).is(types::kList);
}

// With inference and no feedback, each kind of container that is possible gets its own code. This
// writes that for a list and for a map, and goes on along the path of what is left.
void splitByKind(Context& c, Val container, llvm::function_ref<void()> write) {
  Builder& b = c.b;
  for (const Kind kind : {Kind::List, Kind::Map}) {
    const Types types = c.flow.factOf(container).types;
    const Types rest = types.without(infoOf(kind).type);
    if (c.at.top->inferred == nullptr || rest == types ||
        !rest.overlaps(types::kMap | types::kString))
      continue;
    const auto isOfKind = [&](Ir shape) { return b.isShape(shape, shapeOf(kind)); };
    State other = c.flow.fork(hasShape(c, container, {}, isOfKind), {});
    c.flow.learn(container, Fact::ofKind(kind), b.here());
    assumeOperands(c);
    write();
    c.at.finishPath();
    c.flow.enter(std::move(other));
    c.flow.learn(container, Fact::ofTypes(rest), b.here());
  }
}

} // namespace

Feedback containersOf(Context& c, Val value) {
  const Fact fact = c.flow.factOf(value);
  const Feedback lists =
      fact.contents != Contents::NotAList ? static_cast<Feedback>(fact.contents) : seen::kList;
  const Feedback possible = (fact.mayBe(types::kList) ? lists : 0) |
                            (fact.mayBe(types::kMap) ? seen::kMap : 0) |
                            (fact.mayBe(types::kShortString) ? seen::kShortString : 0) |
                            (fact.mayBe(types::kHeapString) ? seen::kHeapString : 0);
  const Feedback seenHere = c.speculates() ? possible & c.at.step().site->seen : 0;
  return seenHere != 0 ? seenHere : possible;
}

Index requireIndex(Context& c, Val index, Ir size, Else otherwise) {
  Ir whole = c.wholes.requireIndex(index, otherwise);
  const Proof inBounds =
      c.guards.require(c.b.CreateICmpULT(whole, size), otherwise, "an index was out of range");
  c.flow.narrow(whole, Range::below(c.flow.rangeOf(size).high));
  return {whole, inBounds};
}

void chooseByContainer(Context& c, const ByContainer& write) {
  const Val container = c.at.operand(0);
  if (isNew(c)) return c.guards.giveUp(kNew);
  splitByKind(c, container, [&] { chooseByContainer(c, write); });
  const Feedback kinds = containersOf(c, container);
  if (isOnly(kinds, seen::kString)) return write.string();
  if (kinds == seen::kMap) return write.map();
  if ((kinds & seen::kList) == 0) return slowPath(c);
  write.list(isOnly(kinds, seen::kList) ? Else::Exit : Else::SlowPath);
}

void getIndex(Context& c) {
  Cursor& at = c.at;
  chooseByContainer(
      c, {.list = [&](Else otherwise) { getItem(c, at.operand(0), at.operand(1), otherwise); },
          .map = [&] { getValue(c, at.operand(0), at.operand(1)); },
          .string = [&] { getByte(c, at.operand(0), at.operand(1)); }});
}

void setIndex(Context& c) {
  Cursor& at = c.at;
  const auto ofList = [&](Else otherwise) {
    setItem(c, at.operand(0), at.operand(1), at.operand(2), otherwise);
  };
  chooseByContainer(c, {.list = ofList,
                        .map = [&] { setValue(c, at.operand(0), at.operand(1), at.operand(2)); },
                        .string = [&] { slowPath(c); }});
}

bool length(Context& c, Val container) {
  splitByKind(c, container, [&] { length(c, container); });
  const Feedback kinds = containersOf(c, container);
  if (isOnly(kinds, seen::kString))
    c.at.result(stringLength(c, container));
  else if (kinds == seen::kMap)
    c.at.result(mapSize(c, container));
  else if (isOnly(kinds, seen::kList))
    c.at.result(listSize(c, container, Else::Exit));
  else if ((kinds & seen::kList) == 0)
    return false;
  else {
    // The runtime's answer for the others is a number too, and calls nothing.
    Builder& b = c.b;
    Ir value = c.flow.boxed(container);
    State notObject = c.flow.fork(b.isObject(value), kUsually);
    c.flow.learn(container, {types::kObject}, b.here());
    State notList = c.flow.fork(c.guards.isKind(container, Kind::List), {});
    c.flow.learn(container, Fact::ofKind(Kind::List), b.here());
    c.at.result(listSize(c, container, Else::Exit));
    c.at.finishPath();
    c.flow.merge({std::move(notObject), std::move(notList)});
    return false;
  }
  return true;
}

} // namespace lox::jit::lower
