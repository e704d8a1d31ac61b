// Lists, and the growable arrays behind maps and spilled fields.
#pragma once

#include "runtime/runtime.h"

#include <span>

namespace lox {

Array* makeArray(Runtime& runtime, std::size_t capacity);
// A copy of `array` with room to grow.
Array* grown(Runtime& runtime, Array* array);

// An empty list is nearly always about to grow.
inline constexpr std::size_t kEmptyListCapacity = 4;
// Beyond this a list's first items have a cell of their own, which can die when they outgrow it.
inline constexpr std::size_t kMaxOwnItems = 29;

constexpr std::size_t listBytesFor(std::size_t capacity) {
  return sizeof(List) + capacity * sizeof(Value);
}

// An empty list with room for at least that many items, and for at least one.
List* makeEmptyList(Runtime& runtime, std::size_t capacity = kEmptyListCapacity);
// The caller keeps `items` alive.
List* makeList(Runtime& runtime, std::span<const Value> items, std::size_t capacity = 0);

// After any store of an item.
inline void noteItem(Runtime& runtime, List* list, Value item) {
  if (item.isNumber()) return;
  list->contents = Contents::Mixed;
  runtime.heap.written(list, item);
}

// Makes room for at least one more item at the end.
void growList(Runtime& runtime, List* list);

inline void append(Runtime& runtime, List* list, Value item) {
  if (list->size == list->capacity) [[unlikely]]
    growList(runtime, list);
  list->items[list->size++] = item;
  noteItem(runtime, list, item);
}

// These move whichever side of `at` is the shorter, so both ends of a list are cheap.
void insertItem(Runtime& runtime, List* list, std::uint32_t at, Value item);
Value removeItem(List* list, std::uint32_t at);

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
