// Lists, and the growable arrays behind them.
#pragma once

#include "runtime/runtime.h"

#include <span>

namespace lox {

Array* makeArray(Runtime& runtime, std::size_t capacity);
// A copy of `array` with room to grow.
Array* grown(Runtime& runtime, Array* array);

// The caller stores the items before it allocates again, and needs no write barrier.
List* makeUnfilledList(Runtime& runtime, std::size_t size);
// The caller keeps `items` alive.
List* makeList(Runtime& runtime, std::span<const Value> items);

inline void append(Runtime& runtime, List* list, Value item) {
  if (list->array->size == list->array->capacity) [[unlikely]] {
    list->array = grown(runtime, list->array);
    runtime.heap.written(list);
  }
  Array* array = list->array;
  array->items()[array->size++] = item;
  runtime.heap.written(array, item);
}

[[noreturn, gnu::cold]] void raiseBadIndex(Runtime& runtime, Value index, std::size_t size);

// Raises unless `index` is a whole number below `size`.
inline std::uint32_t checkIndex(Runtime& runtime, Value index, std::size_t size) {
  if (index.isNumber()) {
    const double number = index.asNumber();
    if (number >= 0 && number < static_cast<double>(static_cast<std::int64_t>(size))) {
      const auto whole = static_cast<std::uint32_t>(number);
      if (whole == number) return whole;
    }
  }
  raiseBadIndex(runtime, index, size);
}

} // namespace lox
