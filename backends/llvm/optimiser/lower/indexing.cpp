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
  Ir whole = c.wholes.require(index, {.otherwise = otherwise, .why = "an index was not whole"});
  const Proof inBounds =
      c.guards.require(c.b.CreateICmpULT(whole, size), otherwise, "an index was out of range");
  c.flow.narrow(whole, Range::below(c.flow.rangeOf(size).high));
  return {whole, inBounds};
}

void getIndex(Context& c) {
  const Val container = c.at.operand(0);
  const Val index = c.at.operand(1);
  if (isNew(c)) return c.guards.giveUp(kNew);
  const Feedback kinds = containersOf(c, container);
  if (isOnly(kinds, seen::kString)) return getByte(c, container, index);
  if (kinds == seen::kMap) return getValue(c, container, index);
  if ((kinds & seen::kList) == 0) return slowPath(c);
  getItem(c, container, index, isOnly(kinds, seen::kList) ? Else::Exit : Else::SlowPath);
}

void setIndex(Context& c) {
  const Val container = c.at.operand(0);
  if (isNew(c)) return c.guards.giveUp(kNew);
  const Feedback kinds = containersOf(c, container);
  if (kinds == seen::kMap) return setValue(c, container, c.at.operand(1), c.at.operand(2));
  if ((kinds & seen::kList) == 0) return slowPath(c);
  setItem(c, container, c.at.operand(1), c.at.operand(2),
          isOnly(kinds, seen::kList) ? Else::Exit : Else::SlowPath);
}

bool length(Context& c, Val container) {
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
    Ir shape = c.guards.shapeOfObject(container, alias::kFixed);
    State notList = c.flow.fork(b.isShape(shape, shapeOf(Kind::List)), {});
    c.flow.learn(container, Fact::ofKind(Kind::List), b.here());
    c.at.result(listSize(c, container, Else::Exit));
    c.at.finishPath();
    c.flow.merge({std::move(notObject), std::move(notList)});
    return false;
  }
  return true;
}

} // namespace lox::jit::lower
