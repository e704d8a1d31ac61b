// Lists. Where a site has seen only lists of numbers, one guard of the list's Contents stands for a
// test of every item, and stores need no barrier. A short literal is virtual until it escapes.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/list.h"

namespace lox::jit::lower {
namespace {

constexpr std::size_t kMaxVirtualItems = 16;
constexpr Range kListSizes{0, INT32_MAX};

// Returns what the list is then known to hold, if anything.
Contents requireList(Context& c, Val list, Else otherwise) {
  Ir object = c.guards.requireObject(list, otherwise);
  assumeOperands(c); // It may be clear now that it is a list.
  if (const Contents known = c.flow.factOf(list).contents; known != Contents::NotAList)
    return known;
  const Feedback kinds = containersOf(c, list);
  if (otherwise != Else::Exit || (kinds != seen::kNumberList && kinds != seen::kMixedList)) {
    c.guards.requireKind(list, Kind::List, otherwise);
    return Contents::NotAList;
  }
  const auto contents = static_cast<Contents>(kinds);
  Ir actual = c.b.load8({object, layout::kContents, alias::kContents}, c.flow.proofOf(list));
  c.flow.learn(
      list, Fact::ofList(contents),
      c.guards.guard(c.b.CreateICmpEQ(actual, c.b.getInt8(kinds)), "a list held other things"));
  return contents;
}

// The same, before a store of `item`. If it returns Numbers, the item is known to be one.
Contents requireListFor(Context& c, Val list, Val item, Else otherwise) {
  const Contents contents = requireList(c, list, otherwise);
  const Fact fact = c.flow.factOf(item);
  if (contents != Contents::Numbers || fact.is(types::kNumber)) return contents;
  if (!c.speculates() || c.at.saw(seen::kMixedList) || !fact.mayBe(types::kNumber))
    return Contents::NotAList;
  c.guards.requireNumber(item);
  return contents;
}

Ir sizeOf(Context& c, Val list) {
  const Location location{alias::kListSizes, c.flow.boxed(list)};
  if (const Val* known = c.flow.state.recall(location)) return known->ir;
  Ir size = c.b.load32({location.base, layout::kListSize, location.alias}, c.flow.proofOf(list));
  const Val whole = c.flow.whole(c.b.widen(size), kListSizes);
  c.flow.remember(location, whole);
  return whole.ir;
}

void setSize(Context& c, Val list, Ir size) {
  const Location location{alias::kListSizes, c.flow.boxed(list)};
  c.b.store({location.base, layout::kListSize, location.alias},
            c.b.CreateTrunc(size, c.b.getInt32Ty()));
  c.flow.remember(location, c.flow.whole(size, kListSizes));
}

// Nothing may be allocated between this and the use of the address.
Address placeOf(Context& c, Val list, Ir index, Contents contents) {
  Ir items =
      c.b.load({c.flow.boxed(list), layout::kListItems, alias::kStorage}, c.flow.proofOf(list));
  return {c.b.itemAt(items, index), 0, Alias::ofItems(contents)};
}

Val loadItem(Context& c, Val list, Index index, Contents contents) {
  Ir item = c.b.load(placeOf(c, list, index.whole, contents), index.inBounds);
  return c.flow.define(item,
                       contents == Contents::Numbers ? Fact{types::kNumber} : factOfResult(c));
}

// The item is no longer virtual.
void storeItem(Context& c, Val list, Ir index, Val item, Contents contents) {
  Builder& b = c.b;
  Ir object = c.flow.boxed(list);
  Ir stored = c.flow.boxed(item);
  b.store(placeOf(c, list, index, contents), stored);
  const Fact fact = c.flow.factOf(item);
  if (fact.is(types::kNumber)) return;
  if (contents == Contents::Mixed) return barrier(c, object, item);
  b.when(fact.mayBe(types::kNumber) ? b.CreateNot(b.isNumber(stored)) : b.getTrue(), {}, [&] {
    b.store({object, layout::kContents, alias::kContents},
            b.getInt8(static_cast<std::uint8_t>(Contents::Mixed)));
    barrier(c, object, item);
  });
  if (!fact.mayBe(types::kNumber)) c.flow.learn(list, Fact::ofList(Contents::Mixed), b.here());
}

VirtualObject* virtualList(Context& c, Val list) {
  VirtualObject* unborn = c.flow.virtualOf(list);
  return unborn != nullptr && unborn->isList() ? unborn : nullptr;
}

// The item of a virtual list at a constant index, or null.
Val* virtualItem(Context& c, Val list, Val index) {
  VirtualObject* unborn = virtualList(c, list);
  const auto at = index.isWhole() ? Builder::integerOf(index.ir) : std::nullopt;
  if (unborn == nullptr || !at || *at < 0 || std::cmp_greater_equal(*at, unborn->words.size()))
    return nullptr;
  return &unborn->words[*at];
}

// A list that will ever hold anything but numbers is Mixed from the start, if that is inferred.
Fact factOfLiteral(Context& c) {
  return c.at.top->inferred != nullptr ? factOfResult(c) : Fact::ofKind(Kind::List);
}

void makeLongList(Context& c) {
  Builder& b = c.b;
  llvm::SmallVector<Ir> items;
  for (const Val item : c.at.operandsFrom(0)) items.push_back(c.flow.boxed(item));
  Ir list = b.callEntry(Entry::List, {c.at.siteAddress(), b.word(items.size())});
  Ir storage = b.load({list, layout::kListItems, alias::kStorage}, b.here());
  const Fact fact = factOfLiteral(c);
  Ir allNumbers = b.getInt1(fact.contents != Contents::Mixed);
  for (std::size_t at = 0; at < items.size(); ++at) {
    b.store({b.itemAt(storage, b.word(at)), 0, alias::kFresh}, items[at]);
    allNumbers = b.CreateAnd(b.isNumber(items[at]), allNumbers);
  }
  const auto byte = [&](Contents contents) {
    return b.getInt8(static_cast<std::uint8_t>(contents));
  };
  b.store({list, layout::kContents, alias::kFresh},
          b.CreateSelect(allNumbers, byte(Contents::Numbers), byte(Contents::Mixed)));
  c.at.result(c.flow.define(list, fact));
}

} // namespace

void makeList(Context& c) {
  const std::size_t count = c.at.step().operandCount;
  if (count > kMaxVirtualItems) return makeLongList(c);
  const std::size_t capacity = c.at.step().siteAs<ListSite>().capacityFor(count);
  c.at.result(create(c, factOfLiteral(c), listBytesFor(capacity), c.at.operandsFrom(0)));
}

Val listSize(Context& c, Val list, Else otherwise) {
  if (const VirtualObject* unborn = virtualList(c, list))
    return {Val::Form::Whole, c.b.word(unborn->words.size())};
  // Indexing usually follows, and then one guard does for both.
  if (c.loops.anyOpen())
    requireList(c, list, otherwise);
  else
    c.guards.requireKind(list, Kind::List, otherwise);
  return {Val::Form::Whole, sizeOf(c, list)};
}

void getItem(Context& c, Val list, Val index, Else otherwise) {
  if (const Val* item = virtualItem(c, list, index)) return c.at.result(*item);
  const Contents contents = requireList(c, list, otherwise);
  Location location{Alias::ofItems(contents), c.flow.boxed(list), c.flow.twinOf(index)};
  if (const Val* known = c.flow.state.recall(location)) return c.at.result(*known);
  const Index checked = requireIndex(c, index, sizeOf(c, list), otherwise);
  const Val item = loadItem(c, list, checked, contents);
  location.key = checked.whole;
  c.flow.remember(location, item);
  c.at.result(item);
}

void setItem(Context& c, Val list, Val index, Val item, Else otherwise) {
  if (Val* place = virtualItem(c, list, index);
      place != nullptr && !c.flow.reaches(item, list.object)) {
    *place = c.flow.current(item);
    return;
  }
  if (item.isVirtual()) c.flow.boxed(item);
  const Contents contents = requireListFor(c, list, item, otherwise);
  Ir whole = requireIndex(c, index, sizeOf(c, list), otherwise).whole;
  storeItem(c, list, whole, item, contents);
  c.flow.remember({Alias::ofItems(contents), c.flow.boxed(list), whole}, item);
}

void append(Context& c, Val list, Val item) {
  Builder& b = c.b;
  const Val nil = c.flow.constant(Value::nil());
  if (VirtualObject* unborn = virtualList(c, list); unborn != nullptr &&
                                                    unborn->words.size() < kMaxVirtualItems &&
                                                    !c.flow.reaches(item, list.object)) {
    unborn->words.push_back(c.flow.current(item));
    unborn->bytes = std::max<std::uint32_t>(unborn->bytes, listBytesFor(unborn->words.size()));
    return c.at.result(nil);
  }
  if (item.isVirtual()) c.flow.boxed(item);
  const Contents contents = requireListFor(c, list, item, Else::Exit);
  Ir object = c.flow.boxed(list);
  Ir size = sizeOf(c, list);
  Ir capacity = b.load32({object, layout::kListCapacity, alias::kStorage}, c.flow.proofOf(list));
  b.when(b.CreateICmpEQ(size, b.widen(capacity)), kSeldom,
         [&] { b.callEntry(Entry::Grow, {c.at.siteAddress(), object}); });
  storeItem(c, list, size, item, contents);
  setSize(c, list, b.CreateNSWAdd(size, b.word(1)));
  c.at.result(nil);
}

void pop(Context& c, Val list) {
  if (VirtualObject* unborn = virtualList(c, list); unborn != nullptr && !unborn->words.empty())
    return c.at.result(unborn->words.pop_back_val());
  const Contents contents = requireList(c, list, Else::Exit);
  Ir size = sizeOf(c, list);
  const Proof notEmpty = c.guards.guard(c.b.CreateIsNotNull(size), "an empty list was popped");
  Ir last = c.b.CreateNSWSub(size, c.b.word(1));
  const Val item = loadItem(c, list, {last, notEmpty}, contents);
  setSize(c, list, last);
  c.at.result(item);
}

} // namespace lox::jit::lower
