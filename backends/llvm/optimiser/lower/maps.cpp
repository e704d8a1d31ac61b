// Maps. Finding a key gives the place of its value, which is remembered, so `has`, a read and a
// write of one key search once between them. Full code has the search inline.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/hash.h"
#include "runtime/map.h"

namespace lox::jit::lower {
namespace {

// The place is no Lox value, and is null if the key is missing.
Location placeOfKey(Context& c, Val map, Val key) {
  key = c.flow.current(key);
  if (key.isVirtual()) key = Val::boxed(c.flow.boxed(key));
  // A Whole 2 and a boxed nil have the same bits.
  Ir name = llvm::isa<llvm::Constant>(key.ir) ? c.flow.boxed(key) : key.ir;
  return {alias::kMapLayouts, c.flow.boxed(map), name};
}

Ir mixBitsOf(Builder& b, Ir bits) {
  llvm::Type* wide = b.getInt128Ty();
  Ir product = b.CreateMul(b.CreateZExt(b.CreateXor(bits, kHashSalt), wide),
                           llvm::ConstantInt::get(wide, kHashMultiplier));
  return b.CreateTrunc(b.CreateXor(product, b.CreateLShr(product, 64)), b.getInt32Ty());
}

// The key's hash, or 0 to leave the search to the runtime.
Ir hashOf(Context& c, Val key, Ir bits) {
  Builder& b = c.b;
  const Fact fact = c.flow.factOf(key);
  const auto ofBits = [&] {
    Ir hash = mixBitsOf(b, bits);
    if (!fact.mayBe(types::kNumber) || c.flow.twinOf(key) != nullptr) return hash;
    Ir isOdd =
        b.CreateOr(b.CreateICmpEQ(bits, b.word(Value::number(-0.0).bits())),
                   b.CreateAnd(b.isNumber(bits), b.CreateFCmpUNO(b.unbox(bits), b.number(0))));
    return b.CreateSelect(isOdd, b.getInt32(0), hash);
  };
  const auto ofObject = [&] {
    const auto ofString = [&] {
      return b.load32({bits, layout::kStringHash, alias::kPrivate}, b.here());
    };
    if (fact.is(types::kString)) return ofString();
    Ir shape = b.load32({bits, layout::kShape, alias::kFixed}, b.here());
    return b.choose(b.isStringShape(shape), kUsually, ofString, [&] { return mixBitsOf(b, bits); });
  };
  return fact.mayBe(types::kHeapString) ? b.choose(b.isObject(bits), {}, ofObject, ofBits)
                                        : ofBits();
}

// It settles a key that is missing, or is there with the same bits, and calls `slowly` for others.
Ir search(Context& c, Ir map, Ir key, Ir hash, llvm::function_ref<Ir()> slowly) {
  Builder& b = c.b;
  llvm::BasicBlock* next = b.newBlock("probe");
  llvm::BasicBlock* slow = b.newBlock();
  llvm::BasicBlock* done = b.newBlock();
  llvm::PHINode* place = llvm::PHINode::Create(b.getInt64Ty(), 3, "", done);
  const auto leaveIf = [&](Ir condition, llvm::BasicBlock* target, Odds odds) {
    llvm::BasicBlock* onwards = b.newBlock();
    b.branch(condition, target, onwards, odds);
    b.SetInsertPoint(onwards);
  };
  const auto member = [&](Ir object, std::int64_t offset) {
    return Address{object, offset, alias::kMapLayouts};
  };

  leaveIf(b.CreateIsNull(hash), slow, {1, 4});
  Ir buckets = b.pointer(b.load(member(map, layout::kMapIndex), b.here()), layout::kMapBuckets);
  Ir mask = b.load32(member(map, layout::kMapIndexMask), b.here());
  llvm::BasicBlock* before = b.CreateBr(next)->getParent();
  b.SetInsertPoint(next);
  llvm::PHINode* at = b.CreatePHI(b.getInt32Ty(), 2);
  at->addIncoming(hash, before);
  static_assert(sizeof(MapBucket) == sizeof(Value));
  Ir bucket = b.itemAt(buckets, b.widen(b.CreateAnd(at, mask)));
  Ir valueAt = b.load32(member(bucket, offsetof(MapBucket, valueAt)), b.here());
  place->addIncoming(b.word(0), b.GetInsertBlock());
  leaveIf(b.CreateIsNull(valueAt), done, {1, 3});
  at->addIncoming(b.CreateAdd(at, b.getInt32(1)), b.GetInsertBlock());
  leaveIf(b.CreateICmpNE(b.load32(member(bucket, offsetof(MapBucket, hash)), b.here()), hash), next,
          {1, 4});

  Ir entries = b.pointer(b.load(member(map, layout::kMapEntries), b.here()), layout::kArrayItems);
  Ir value = b.itemAt(entries, b.widen(valueAt));
  Ir candidate = b.load(member(value, -std::int64_t{sizeof(Value)}), b.here());
  place->addIncoming(b.toWord(value), b.GetInsertBlock());
  b.branch(b.CreateICmpEQ(candidate, key), done, slow, {8, 1});

  b.SetInsertPoint(slow);
  place->addIncoming(slowly(), slow);
  b.CreateBr(done);
  b.SetInsertPoint(done);
  return place;
}

bool searchesInline(const Context& c) {
  constexpr double kLeastFrequency = 0.05;
  return c.request.isFull && c.b.frequency >= kLeastFrequency;
}

Ir findPlace(Context& c, Val map, Val key) {
  c.guards.requireKind(map, Kind::Map);
  const Location location = placeOfKey(c, map, key);
  if (const Val* known = c.flow.state.recall(location)) return known->ir;
  c.work.noteRoomToImprove();
  Ir bits = c.flow.boxed(key);
  const auto slowly = [&]() -> Ir {
    return c.b.callEntry(Entry::MapFind, {c.at.siteAddress(), location.base, bits});
  };
  Ir place = searchesInline(c)
                 ? search(c, location.base, bits, hashOf(c, c.flow.current(key), bits), slowly)
                 : slowly();
  c.flow.remember(location, Val::boxed(place));
  return place;
}

} // namespace

void hasKey(Context& c, Val map, Val key) {
  c.at.result(Val::boolean(c.b.CreateIsNotNull(findPlace(c, map, key))));
}

void getValue(Context& c, Val map, Val key) {
  Ir place = findPlace(c, map, key);
  const Proof isPresent = c.guards.guard(c.b.CreateIsNotNull(place), "a key was missing");
  c.at.result(c.flow.define(c.b.load({place, 0, alias::kMapValues}, isPresent), factOfResult(c)));
}

void getValueOrElse(Context& c, Val map, Val key, Val otherwise) {
  Builder& b = c.b;
  Ir place = findPlace(c, map, key);
  Ir missing = c.flow.boxed(otherwise);
  Ir value = b.choose(
      b.CreateIsNotNull(place), {}, [&] { return b.load({place, 0, alias::kMapValues}, b.here()); },
      [&] { return missing; });
  c.at.result(c.flow.define(value, factOfResult(c)));
}

void setValue(Context& c, Val map, Val key, Val value) {
  Builder& b = c.b;
  c.guards.requireKind(map, Kind::Map);
  Ir stored = c.flow.boxed(value);
  const Location location = placeOfKey(c, map, key);
  // A long string is often new, and the runtime would then search for it twice.
  if (searchesInline(c) && !c.flow.factOf(key).is(types::kString)) findPlace(c, map, key);
  const Val* known = c.flow.state.recall(location);
  Ir place = known != nullptr ? known->ir : b.word(0);
  const auto replace = [&] {
    b.store({place, 0, alias::kMapValues}, stored);
    if (c.flow.factOf(value).mayBe(types::kObject))
      barrier(c, b.load({location.base, layout::kMapEntries, alias::kMapLayouts}, b.here()), value);
    return place;
  };
  const auto add = [&]() -> Ir {
    return b.callEntry(Entry::MapSet,
                       {c.at.siteAddress(), location.base, c.flow.boxed(key), stored});
  };
  c.flow.remember(location, Val::boxed(b.choose(b.CreateIsNotNull(place), {}, replace, add)));
}

Val mapSize(Context& c, Val map) {
  c.guards.requireKind(map, Kind::Map);
  Ir size =
      c.b.load32({c.flow.boxed(map), layout::kMapSize, alias::kMapLayouts}, c.flow.proofOf(map));
  return c.flow.whole(c.b.widen(size), ranges::kNarrow);
}

} // namespace lox::jit::lower
