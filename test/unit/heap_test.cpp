#include "test/unit/runtime_fixture.h"

namespace lox {
namespace {

using Collection = Heap::Collection;

class HeapTest : public RuntimeTest {
protected:
  // Many separate objects, so that a stale word on the stack keeps only a little of them.
  [[gnu::noinline]] void fillRoot(std::size_t bytes) {
    constexpr std::size_t kItems = 1000;
    root() = Value::object(makeList(runtime, {}));
    for (std::size_t made = 0; made < bytes; made += kItems * sizeof(Value))
      append(runtime, as<List>(root()), Value::object(makeArray(runtime, kItems)));
  }
};

TEST(SizeClasses, EachSizeGetsTheSmallestCellThatHoldsIt) {
  for (std::size_t bytes = kWordBytes; bytes <= kMaxCellBytes; bytes += kWordBytes) {
    ASSERT_GE(cellBytesOf(sizeClassOf(bytes)), bytes);
    ASSERT_LT(cellBytesOf(sizeClassOf(bytes) - 1), bytes);
  }
}

TEST_F(HeapTest, GarbageDoesNotGrowTheHeap) {
  for (std::size_t made = 0; made < 32 * kMiB; made += sizeof(Cell))
    makeCell(runtime, Value::nil());
  EXPECT_LT(runtime.heap.stats().peakBytes, 4 * kMiB);
  EXPECT_GT(runtime.heap.stats().minorCollections, runtime.heap.stats().majorCollections);
}

TEST_F(HeapTest, AnOldObjectIsRememberedOnceWhenGivenAnObject) {
  Cell* old = makeCell(runtime, Value::nil());
  root() = Value::object(old);
  runtime.heap.collect(Collection::Minor);
  ASSERT_NE(old->scanned, 0U);
  runtime.heap.written(old, Value::number(1));
  EXPECT_NE(old->scanned, 0U);

  old->value = Value::object(makeCell(runtime, Value::nil()));
  runtime.heap.written(old, old->value);
  EXPECT_EQ(old->scanned, 0U);
  runtime.heap.collect(Collection::Minor);
  EXPECT_TRUE(runtime.heap.isMarked(old->value.asObject()));
}

TEST_F(HeapTest, APointerIntoAnObjectOnTheStackKeepsIt) {
  constexpr std::size_t kItems = 3 * kBlockBytes / sizeof(Value);
  Value* volatile inside = makeArray(runtime, kItems)->items() + kItems - 1;
  runtime.heap.collect(Collection::Major);
  EXPECT_TRUE(runtime.heap.isMarked(reinterpret_cast<Array*>(inside - (kItems - 1)) - 1));
}

TEST_F(HeapTest, MarksAChainFarDeeperThanTheThreadStack) {
  constexpr int kLinks = 1'000'000;
  root() = Value::nil();
  for (int link = 0; link < kLinks; ++link) root() = Value::object(makeCell(runtime, root()));
  runtime.heap.collect(Collection::Major);

  int marked = 0;
  for (Value link = root(); !link.isNil(); link = as<Cell>(link)->value)
    marked += runtime.heap.isMarked(link.asObject()) ? 1 : 0;
  EXPECT_EQ(marked, kLinks);
}

TEST_F(HeapTest, MarksEveryItemOfALongList) {
  fillRoot(8 * kMiB);
  runtime.heap.collect(Collection::Major);
  for (const Value item : as<List>(root())->all())
    ASSERT_TRUE(runtime.heap.isMarked(item.asObject()));
}

TEST_F(HeapTest, ShrinksWithWhatIsLive) {
  fillRoot(32 * kMiB);
  EXPECT_GE(runtime.heap.usedBytes(), 32 * kMiB);
  as<List>(root())->size = 0;
  runtime.heap.collect(Collection::Major);
  EXPECT_LT(runtime.heap.usedBytes(), 4 * kMiB);
}

TEST_F(HeapTest, ShrinksUnaskedWhileOnlyGarbageIsMade) {
  fillRoot(24 * kMiB);
  runtime.heap.collect(Collection::Major);
  as<List>(root())->size = 0;
  for (std::size_t made = 0; made < 512 * kMiB; made += 4096) makeArray(runtime, 500);
  EXPECT_LT(runtime.heap.usedBytes(), 8 * kMiB);
}

TEST_F(HeapTest, CanBeUsedAfterRunningOut) {
  EXPECT_THROW(fillRoot(2 * kHeapBytes), Stop);
  EXPECT_EQ(runtime.outcome.error, ErrorId::OutOfMemory);
  EXPECT_LE(runtime.heap.stats().peakBytes, kHeapBytes);
  as<List>(root())->size = 0;
  EXPECT_NO_THROW(fillRoot(kHeapBytes / 2));
}

} // namespace
} // namespace lox
