#include "runtime/list.h"

#include "runtime/errors.h"
#include "runtime/printing.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lox {

Array* makeArray(Runtime& runtime, std::size_t capacity) {
  if (capacity > std::numeric_limits<std::int32_t>::max()) raiseOutOfMemory(runtime);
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

List* makeUnfilledList(Runtime& runtime, std::size_t size) {
  Array* array = makeArray(runtime, size);
  auto* list = runtime.heap.make<List>();
  list->array = array;
  array->size = array->capacity;
  runtime.heap.written(array);
  return list;
}

List* makeList(Runtime& runtime, std::span<const Value> items) {
  List* list = makeUnfilledList(runtime, items.size());
  std::ranges::copy(items, list->array->items());
  return list;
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
