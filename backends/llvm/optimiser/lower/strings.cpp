// Strings: their bytes and lengths, and the two kinds of concatenation that need no call.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/heap/size_classes.h"

namespace lox::jit::lower {
namespace {

constexpr std::uint64_t kOneByteString = Value::shortString(0, 1).bits();
constexpr std::uint64_t kShortBytesMask = (std::uint64_t{1} << Value::kTagShift) - 1;
constexpr const char* kNoString = "a value was not the kind of string that it had been";

// In code that never runs, constants can fold to any bits. Those must not pass for an object, which
// the optimiser would look into.
Val shortStringOf(Context& c, Ir bytes, Ir length) {
  Ir bits = c.b.CreateOr(bytes, c.b.CreateShl(length, Value::kTagShift));
  if (const auto folded = Builder::constantOf(bits); folded && !folded->isShortString())
    bits = c.b.word(kOneByteString);
  return c.flow.define(bits, {types::kShortString});
}

Val stringOfByte(Context& c, Ir byte) { return shortStringOf(c, byte, c.b.word(1)); }

// The shift that moves a short string's bytes by `count`.
Ir bitsOfBytes(Builder& b, Ir count) { return b.CreateAnd(b.CreateShl(count, 3), 63); }

Proof requireOnHeap(Context& c, Val string) {
  if (c.flow.factOf(string).is(types::kHeapString)) return c.flow.proofOf(string);
  Builder& b = c.b;
  Ir object = c.flow.boxed(string);
  const bool isObject = c.flow.factOf(string).is(types::kObject);
  const Proof proof =
      isObject ? c.flow.proofOf(string) : c.guards.guard(b.isObject(object), kNoString);
  Ir shape = b.load32({object, layout::kShape, alias::kFixed}, proof);
  return c.guards.guard(b.isStringShape(shape), kNoString);
}

// Runs the code for whichever kinds of string the site has seen.
Ir byKind(Context& c, Val string, llvm::function_ref<Ir(Ir)> ofShort,
          llvm::function_ref<Ir(Ir, Proof)> onHeap) {
  const Feedback kinds = containersOf(c, string);
  Ir bits = c.flow.boxed(string);
  string = c.flow.current(string);
  if (kinds == seen::kShortString) {
    c.flow.learn(string, {types::kShortString},
                 c.guards.guard(isShortString(c, string), kNoString));
    return ofShort(bits);
  }
  if (kinds == seen::kHeapString) {
    const Proof proof = requireOnHeap(c, string);
    c.flow.learn(string, {types::kHeapString}, proof);
    return onHeap(bits, proof);
  }
  Ir result = c.b.choose(
      isShortString(c, string), {}, [&] { return ofShort(bits); },
      [&] {
        if (!c.flow.factOf(string).is(types::kString)) requireOnHeap(c, string);
        return onHeap(bits, c.b.here());
      });
  c.flow.learn(string, {types::kString}, c.b.here());
  return result;
}

Ir lengthOnHeap(Builder& b, Ir string, Proof proof) {
  return b.widen(b.load32({string, layout::kStringLength, alias::kFixed}, proof));
}

// A flat string has a word where a Slice has its pointer, so that is loaded from either.
Ir bytesOnHeap(Context& c, Ir string, Proof proof) {
  Builder& b = c.b;
  const Address shapeAt{string, layout::kShape, alias::kStorage};
  Ir isRope = b.isShape(b.load32(shapeAt, proof), shapeOf(Kind::Rope));
  if (c.speculates() && !c.at.saw(seen::kRope))
    c.guards.guard(b.CreateNot(isRope), "a string had to be flattened");
  else
    b.when(isRope, kAlmostNever,
           [&] { b.callEntry(Entry::Flatten, {c.at.siteAddress(), string}); });
  const Proof isFlat = b.isInArm() || !c.speculates() || c.at.saw(seen::kRope) ? b.here() : proof;
  Ir isSlice = b.isShape(b.load32(shapeAt, isFlat), shapeOf(Kind::Slice));
  Ir shared = b.load({string, layout::kSliceBytes, alias::kStorage}, isFlat);
  return b.CreateSelect(isSlice, shared, b.CreateAdd(string, b.word(layout::kStringBytes)));
}

// Goes on if the condition holds. Otherwise the path joins `others`.
void narrowTo(Context& c, Ir condition, std::vector<State>& others, Odds odds = kUsually) {
  const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition);
  if (known == nullptr || !known->isOne()) others.push_back(c.flow.fork(condition, odds));
}

// Tries one way to concatenate, and goes on along the paths where it does not apply.
void attempt(Context& c, Val (*way)(Context&, Val, Val, std::vector<State>&)) {
  std::vector<State> others;
  c.at.result(way(c, c.at.operand(0), c.at.operand(1), others));
  c.at.finishPath();
  if (!others.empty()) c.flow.merge(std::move(others));
}

Val joinShort(Context& c, Val left, Val right, std::vector<State>& others) {
  Builder& b = c.b;
  narrowTo(c, isShortString(c, left), others, {});
  narrowTo(c, isShortString(c, right), others);
  Ir leftLength = b.shortLength(left.ir);
  Ir length = b.CreateAdd(leftLength, b.shortLength(right.ir));
  narrowTo(c, b.CreateICmpULE(length, b.word(Value::kMaxShortString)), others, {4, 1});
  Ir moved = b.CreateShl(b.CreateAnd(right.ir, kShortBytesMask), bitsOfBytes(b, leftLength));
  Ir bytes = b.CreateOr(b.CreateAnd(left.ir, kShortBytesMask), moved);
  return shortStringOf(c, bytes, length);
}

// A short string goes into the room after a Slice, as a whole word, and a new Slice takes the rest.
Val growInPlace(Context& c, Val left, Val right, std::vector<State>& others) {
  Builder& b = c.b;
  Ir string = left.ir;
  if (!c.flow.factOf(left).is(types::kObject)) narrowTo(c, b.isObject(string), others);
  Ir shape = b.load32({string, layout::kShape, alias::kStorage}, b.here());
  narrowTo(c, b.isShape(shape, shapeOf(Kind::Slice)), others);
  narrowTo(c, isShortString(c, right), others);
  static_assert(offsetof(Slice::Room, after) == 0);
  const Address roomAt{string, layout::kSliceRoom, alias::kPrivate};
  Ir room = b.load(roomAt, b.here());
  narrowTo(c, b.CreateICmpUGT(b.CreateTrunc(room, b.getInt32Ty()), b.getInt32(kWordBytes)), others);

  Ir longer = b.allocate(sizeof(Slice), c.at.siteAddress());
  Ir added = b.shortLength(right.ir);
  Ir length = lengthOnHeap(b, string, b.here());
  Ir bytes = b.load({string, layout::kSliceBytes, alias::kStorage}, b.here());
  b.store({b.CreateAdd(bytes, length), 0, alias::kFresh}, right.ir)->setAlignment(llvm::Align(1));
  b.store(roomAt, b.word(0));
  b.store({longer, 0, alias::kFresh}, b.word(shapeOf(Kind::Slice)));
  b.store({longer, layout::kStringLength, alias::kFresh},
          b.CreateAdd(length, added)); // And no hash.
  b.store({longer, layout::kSliceBytes, alias::kFresh}, bytes);
  b.store({longer, layout::kSliceRoom, alias::kFresh}, b.CreateSub(room, added));
  return c.flow.define(longer, {types::kHeapString});
}

} // namespace

Ir isShortString(Context& c, Val value) {
  const Fact fact = c.flow.factOf(value);
  if (fact.is(types::kShortString) || !fact.mayBe(types::kShortString))
    return c.b.getInt1(fact.is(types::kShortString));
  return c.b.isShortString(value.ir);
}

void concatenate(Context& c) {
  const Fact left = c.flow.factOf(c.at.operand(0));
  const Fact right = c.flow.factOf(c.at.operand(1));
  if (!left.mayBe(types::kString) || !right.mayBe(types::kString)) {
    callWithOperands(c, Entry::Join);
    return raised(c);
  }
  if (right.mayBe(types::kShortString)) {
    if (left.mayBe(types::kHeapString) && c.at.saw(seen::kGrowth)) attempt(c, growInPlace);
    if (left.mayBe(types::kShortString) && c.at.saw(seen::kShortSum)) attempt(c, joinShort);
  }
  if (!c.flow.isReachable()) return;
  Ir sum = callWithOperands(c, Entry::Join);
  c.at.result(c.flow.define(sum, {types::kString}));
}

Val stringLength(Context& c, Val string) {
  Builder& b = c.b;
  const Location location{alias::kFixed, c.flow.boxed(string)};
  if (const Val* known = c.flow.state.recall(location)) return *known;
  Ir length = byKind(
      c, string, [&](Ir bits) { return b.shortLength(bits); },
      [&](Ir object, Proof proof) { return lengthOnHeap(b, object, proof); });
  const Val whole = c.flow.whole(length, ranges::kNarrow);
  c.flow.remember(location, whole);
  return whole;
}

void getByte(Context& c, Val string, Val index) {
  Builder& b = c.b;
  const Index at = requireIndex(c, index, stringLength(c, string).ir, Else::Exit);
  const auto ofShort = [&](Ir bits) {
    return b.CreateAnd(b.CreateLShr(bits, bitsOfBytes(b, at.whole)), ranges::kByte.high);
  };
  const auto onHeap = [&](Ir object, Proof proof) {
    Ir place = b.CreatePtrAdd(b.pointer(bytesOnHeap(c, object, proof)), at.whole);
    return b.widen(b.load8({place, 0, alias::kFixed}, b.here()));
  };
  c.at.result(stringOfByte(c, byKind(c, string, ofShort, onHeap)));
}

void shortSubstring(Context& c, Val string, Val from, Val to) {
  if (!c.request.hasCounts() || !c.at.saw(seen::kShortResult)) return;
  Builder& b = c.b;
  Ir ends = b.CreateNSWAdd(stringLength(c, string).ir, b.word(1));
  c.flow.whole(ends, ranges::kNarrow + Range::of(1));
  Ir first = requireIndex(c, from, ends, Else::Exit).whole;
  Ir end = requireIndex(c, to, ends, Else::Exit).whole;
  Ir length = b.CreateSub(end, first);
  State others = c.flow.fork(c.wholes.isWithin(length, {1, Value::kMaxShortString}), {4, 1});

  // Each gives the word whose top byte is the last one wanted. Bytes on the heap follow a header.
  const auto ofShort = [&](Ir bits) { return b.CreateShl(bits, bitsOfBytes(b, b.CreateNeg(end))); };
  const auto onHeap = [&](Ir object, Proof proof) -> Ir {
    Ir after = b.CreateAdd(bytesOnHeap(c, object, proof), end);
    llvm::LoadInst* word =
        b.load(b.getInt64Ty(), {after, -std::int64_t{kWordBytes}, alias::kFixed}, b.here());
    word->setAlignment(llvm::Align(1));
    return word;
  };
  Ir bytes = b.CreateLShr(byKind(c, string, ofShort, onHeap), bitsOfBytes(b, b.CreateNeg(length)));
  c.at.result(shortStringOf(c, bytes, length));
  c.at.finishPath();
  c.flow.enter(std::move(others));
}

void chr(Context& c, Val number) {
  Ir byte = requireIndex(c, number, c.b.integer(ranges::kByte.high + 1), Else::Exit).whole;
  c.at.result(stringOfByte(c, byte));
}

void ord(Context& c, Val string) {
  Ir byte = c.b.CreateXor(c.flow.boxed(string), kOneByteString);
  c.guards.guard(c.wholes.isWithin(byte, ranges::kByte), "ord was not of one byte");
  const bool failed = !Range::of(Builder::integerOf(byte).value_or(0)).isWithin(ranges::kByte);
  c.at.result(c.flow.whole(failed ? c.b.word(0) : byte, ranges::kByte));
}

} // namespace lox::jit::lower
