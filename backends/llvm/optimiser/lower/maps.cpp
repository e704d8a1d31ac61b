// Maps. Finding a key gives the place of its value, which is remembered, so `has`, a read and a
// write of one key search once between them.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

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

Ir findPlace(Context& c, Val map, Val key) {
  c.guards.requireKind(map, Kind::Map);
  const Location location = placeOfKey(c, map, key);
  if (const Val* known = c.flow.state.recall(location)) return known->ir;
  Ir place = c.b.callEntry(Entry::MapFind, {c.at.siteAddress(), location.base, c.flow.boxed(key)});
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
  c.at.result(Val::boxed(c.b.load({place, 0, alias::kMapValues}, isPresent)));
}

void setValue(Context& c, Val map, Val key, Val value) {
  Builder& b = c.b;
  c.guards.requireKind(map, Kind::Map);
  Ir stored = c.flow.boxed(value);
  const Location location = placeOfKey(c, map, key);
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
