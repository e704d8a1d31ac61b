#include "runtime/list.h"

#include "runtime/errors.h"
#include "runtime/printing.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lox {
namespace {

constexpr std::size_t kMaxCapacity = std::numeric_limits<std::int32_t>::max();

// How many items fit after `headBytes` in the cell that holds at least `wanted` of them.
std::size_t capacityOfCell(std::size_t headBytes, std::size_t wanted) {
  const std::size_t bytes = headBytes + wanted * sizeof(Value);
  if (bytes > kMaxCellBytes) return wanted;
  return (cellBytesOf(sizeClassOf(bytes)) - headBytes) / sizeof(Value);
}

// As much of the room that is wanted as a list can have beside `taken` places. A full list asks for
// one place all the same, which is then refused.
constexpr std::size_t roomBeside(std::size_t taken, std::size_t wanted) {
  return std::min(wanted, std::max(kMaxCapacity, taken + 1) - taken);
}

static_assert(roomBeside(8, 9) == 9 && roomBeside(kMaxCapacity, 9) == 1);
static_assert(roomBeside(1U << 30, (1U << 30) + 1) == kMaxCapacity - (1U << 30));

// Gives the items new storage, with at least this much room before and after them.
void moveItems(Runtime& runtime, List* list, std::size_t before, std::size_t after) {
  const std::size_t total = capacityOfCell(sizeof(Bytes), before + list->size + after);
  if (total > kMaxCapacity) raiseOutOfMemory(runtime);
  Value* items = trailing<Value>(runtime.heap.make<Bytes>(total * sizeof(Value))) + before;
  std::copy_n(list->items, list->size, items);
  list->items = items;
  list->capacity = static_cast<std::uint32_t>(total - before);
  runtime.heap.written(list);
}

std::size_t roomBefore(const Runtime& runtime, List* list) {
  Object* storage = runtime.heap.objectAround(list->items);
  return list->items - (storage == list ? list->ownItems() : trailing<Value>(storage));
}

// Keeps the room at the back, so that growing at each end in turn does not copy every time.
void growListAtFront(Runtime& runtime, List* list) {
  const std::size_t size = list->size;
  const std::size_t after = std::min({list->capacity - size, size, (kMaxCapacity - size) / 2});
  moveItems(runtime, list, roomBeside(size + after, size / 2), after);
}

} // namespace

Array* makeArray(Runtime& runtime, std::size_t capacity) {
  if (capacity > kMaxCapacity) raiseOutOfMemory(runtime);
  auto* array = runtime.heap.make<Array>(capacity * sizeof(Value));
  array->size = 0;
  array->capacity = static_cast<std::uint32_t>(capacity);
  return array;
}

Array* grown(Runtime& runtime, Array* array) {
  // With the two words of header, each size is a power of two when the first is.
  Array* larger = makeArray(runtime, std::max<std::size_t>(array->capacity, 2) * 2 + 2);
  std::copy_n(array->items(), array->size, larger->items());
  larger->size = array->size;
  return larger;
}

List* makeEmptyList(Runtime& runtime, std::size_t capacity) {
  const std::size_t own = capacity > kMaxOwnItems
                              ? 1
                              : capacityOfCell(sizeof(List), std::max<std::size_t>(capacity, 1));
  auto* list = runtime.heap.make<List>(own * sizeof(Value));
  list->contents = Contents::Numbers;
  list->items = list->ownItems();
  list->size = 0;
  list->capacity = static_cast<std::uint32_t>(own);
  if (capacity > own) moveItems(runtime, list, 0, capacity);
  return list;
}

List* makeList(Runtime& runtime, std::span<const Value> items, std::size_t capacity) {
  List* list =
      makeEmptyList(runtime, std::max(capacity, items.empty() ? kEmptyListCapacity : items.size()));
  for (const Value item : items) {
    list->items[list->size++] = item;
    noteItem(runtime, list, item);
  }
  return list;
}

void growList(Runtime& runtime, List* list) {
  constexpr std::size_t kLeastGrowth = 7;
  const std::size_t size = list->size;
  moveItems(runtime, list, 0, roomBeside(size, std::max(size + 1, kLeastGrowth)));
}

void insertItem(Runtime& runtime, List* list, std::uint32_t at, Value item) {
  if (at < list->size / 2) {
    if (roomBefore(runtime, list) == 0) growListAtFront(runtime, list);
    std::copy(list->items, list->items + at, list->items - 1);
    --list->items;
    ++list->capacity;
  } else {
    if (list->size == list->capacity) growList(runtime, list);
    std::copy_backward(list->items + at, list->items + list->size, list->items + list->size + 1);
  }
  ++list->size;
  list->items[at] = item;
  noteItem(runtime, list, item);
}

Value removeItem(List* list, std::uint32_t at) {
  const Value removed = list->items[at];
  if (at < list->size / 2) {
    std::copy_backward(list->items, list->items + at, list->items + at + 1);
    ++list->items;
    --list->capacity;
  } else {
    std::copy(list->items + at + 1, list->items + list->size, list->items + at);
  }
  --list->size;
  return removed;
}

void raiseBadIndex(Runtime& runtime, Value index, std::size_t size) {
  if (!index.isNumber()) raiseAbout(runtime, ErrorId::IndexNotWhole, index);
  std::string detail = "the index is " + quoted(runtime, index);
  if (!std::isfinite(index.asNumber()) || index.asNumber() != std::floor(index.asNumber()))
    raise(runtime, ErrorId::IndexNotWhole, {}, detail);
  detail += size == 0 ? " and no index is valid"
                      : " and the last valid one is " + std::to_string(size - 1);
  raise(runtime, ErrorId::IndexOutOfRange, {}, detail);
}

} // namespace lox
