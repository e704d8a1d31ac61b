// The parts of `for (var x in xs)`; see runtime/iteration.h. Over a list or a string they come to
// exactly the counted loop, and get all that one does.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

Val changesOf(Context& c, Val map) {
  c.guards.requireKind(map, Kind::Map);
  const Address changes{c.flow.boxed(map), layout::kMapChanges, alias::kMapLayouts};
  return c.flow.whole(c.b.widen(c.b.load32(changes, c.flow.proofOf(map))), ranges::kNarrow);
}

Ir entriesOf(Context& c, Val map) {
  c.guards.requireKind(map, Kind::Map);
  return c.b.load({c.flow.boxed(map), layout::kMapEntries, alias::kMapLayouts},
                  c.flow.proofOf(map));
}

Val entryCountOf(Context& c, Ir entries) {
  Ir words = c.b.load32({entries, layout::kArraySize, alias::kMapLayouts}, c.b.here());
  return c.flow.whole(c.b.CreateLShr(c.b.widen(words), 1), {0, INT32_MAX});
}

Ir keyAt(Context& c, Ir entries, Ir at) {
  Ir pair = c.b.itemAt(entries, c.b.CreateShl(at, 1));
  return c.b.load({pair, layout::kArrayItems, alias::kMapLayouts}, c.b.here());
}

// The runtime raises the error, and passes over what has been removed.
void seekInMap(Context& c) {
  Builder& b = c.b;
  const Val map = c.at.operand(0);
  Ir changes = changesOf(c, map).ir;
  Ir stamp = c.wholes.requireIndex(c.at.operand(1), Else::Exit);
  Ir at = c.wholes.requireIndex(c.at.operand(2), Else::Exit);
  Ir entries = entriesOf(c, map);
  Ir staysThere = b.choose(
      b.CreateICmpULT(at, entryCountOf(c, entries).ir), kUsually,
      [&] { return b.CreateICmpNE(keyAt(c, entries, at), b.word(Value::kUndefined)); },
      [&]() -> Ir { return b.getTrue(); });
  c.guards.expect(b.CreateAnd(b.CreateICmpEQ(changes, stamp), staysThere));
  c.at.result({Val::Form::Whole, at});
}

// The step's result is `value`, if the sequence is a list or a string. Its length checks which.
void giveUnlessMap(Context& c, Val value, llvm::function_ref<void()> ofMap) {
  const auto ofList = [&](Else otherwise) {
    listSize(c, c.at.operand(0), otherwise);
    c.at.result(value);
  };
  const auto ofString = [&] {
    stringLength(c, c.at.operand(0));
    c.at.result(value);
  };
  chooseByContainer(c, {ofList, ofMap, ofString});
}

} // namespace

void stamp(Context& c) {
  giveUnlessMap(c, c.flow.constant(Value::number(0)),
                [&] { c.at.result(changesOf(c, c.at.operand(0))); });
}

void seek(Context& c) {
  giveUnlessMap(c, c.at.operand(2), [&] { seekInMap(c); });
}

void extent(Context& c) {
  Cursor& at = c.at;
  chooseByContainer(
      c, {.list = [&](Else otherwise) { at.result(listSize(c, at.operand(0), otherwise)); },
          .map = [&] { at.result(entryCountOf(c, entriesOf(c, at.operand(0)))); },
          .string = [&] { at.result(stringLength(c, at.operand(0))); }});
}

void element(Context& c) {
  Cursor& at = c.at;
  const auto ofMap = [&] {
    Ir entries = entriesOf(c, at.operand(0));
    Ir key = keyAt(c, entries, c.wholes.requireIndex(at.operand(1), Else::Exit));
    at.result(c.flow.define(key, factOfResult(c)));
  };
  chooseByContainer(
      c, {.list = [&](Else otherwise) { getItem(c, at.operand(0), at.operand(1), otherwise); },
          .map = ofMap,
          .string = [&] { getByte(c, at.operand(0), at.operand(1)); }});
}

} // namespace lox::jit::lower
