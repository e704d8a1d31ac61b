#include "test/unit/runtime_fixture.h"

#include <sysexits.h>

namespace lox {
namespace {

// Under --verify each collection ends in findHeapFault, and a fault ends the process.
class HeapVerifierDeathTest : public testing::Test {
protected:
  static RuntimeOptions verifying() {
    RuntimeOptions options;
    options.verify = true;
    return options;
  }

  // A list that has survived a collection, with that one item.
  List* makeOldList(Value item) {
    constexpr std::size_t kCapacity = 16;
    List* list = makeEmptyList(runtime, kCapacity);
    append(runtime, list, item);
    runtime.symbols["root"].global.value = Value::object(list);
    collect();
    return list;
  }

  // Stores new objects with no barrier. There are several, because a stale word on the stack may
  // keep one alive and so hide the fault.
  [[gnu::noinline]] void fillBehindTheBarrier(List* list) {
    while (list->size < list->capacity) {
      const Value young = Value::object(makeCell(runtime, Value::nil()));
      list->items[list->size++] = young;
    }
  }

  void collect() { runtime.heap.collect(Heap::Collection::Minor); }

  Runtime runtime{verifying()};
};

TEST_F(HeapVerifierDeathTest, FindsAStoreThatSkippedTheBarrier) {
  List* list = makeOldList(Value::nil());
  fillBehindTheBarrier(list);
  EXPECT_EXIT(collect(), testing::ExitedWithCode(EX_SOFTWARE),
              "the heap: .* refers to an object that is not marked");

  runtime.heap.written(list);
  collect();
  EXPECT_TRUE(runtime.heap.isMarked(list->all().back().asObject()));
}

TEST_F(HeapVerifierDeathTest, FindsAnObjectInAListOfNumbers) {
  List* list = makeOldList(Value::number(1));
  list->items[0] = Value::object(list);
  EXPECT_EXIT(collect(), testing::ExitedWithCode(EX_SOFTWARE),
              "the heap: .* should hold only numbers");

  noteItem(runtime, list, list->items[0]);
  collect();
  EXPECT_EQ(list->contents, Contents::Mixed);
}

} // namespace
} // namespace lox
