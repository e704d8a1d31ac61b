// Strings, which are bytes, and never change.
//
//   1 to 6 bytes    in the Value
//   up to 32        a FlatString
//   more            a FlatString, a Slice or a Rope
//
// A concatenation writes into the room beside its longer operand if it can, and otherwise copies
// what is short and makes a Rope of what is long. So building a string from either end takes linear
// time, even if it is read meanwhile. Only literals are interned, but long strings that are found
// equal come to share their bytes.
#pragma once

#include "runtime/object.h"

#include <string_view>

namespace lox {

class Runtime;

inline constexpr std::size_t kMaxAlwaysFlatBytes = 32;

inline bool isString(Value value) { return value.isShortString() || is<HeapString>(value); }

inline std::size_t lengthOf(Value string) {
  return string.isObject() ? as<HeapString>(string)->length : string.shortLength();
}

// For text that is being built outside the heap. Raises "Out of memory." unless a string can be
// this long, and the machine has room for it twice: growing it or making it a string takes a copy.
void requireRoomForText(Runtime& runtime, std::size_t length);

// If `bytes` are on the heap, the caller keeps their string alive.
Value makeString(Runtime& runtime, std::string_view bytes);
// The string for a literal. It is never collected.
Value intern(Runtime& runtime, std::string_view bytes);
Value concatenate(Runtime& runtime, Value left, Value right);
// The bytes from `from` up to `to`, which are in range.
Value substringOf(Runtime& runtime, Value string, std::size_t from, std::size_t to);

// Turns the rope into a Slice, and returns its bytes.
char* flattenRope(Runtime& runtime, Rope* rope);

// Null for a rope.
inline char* bytesIfFlat(HeapString* string) {
  if (string->shape < shapeOf(Kind::Slice)) return static_cast<FlatString*>(string)->bytes();
  return Slice::matches(string->shape) ? static_cast<Slice*>(string)->bytes : nullptr;
}

inline char* bytesOf(Runtime& runtime, HeapString* string) {
  if (Rope::matches(string->shape)) [[unlikely]]
    return flattenRope(runtime, static_cast<Rope*>(string));
  return bytesIfFlat(string);
}

inline constexpr std::uint32_t kHashedBit = 1U << 31; // So that no hash is 0.
// Of a string of more than kMaxAlwaysFlatBytes.
std::uint32_t hashOfLong(Runtime& runtime, HeapString* string);

// Compares two different objects of the same length. It may point a Slice at the other's bytes.
bool sameBytes(Runtime& runtime, HeapString* left, HeapString* right);

// The bytes of any string, valid while this object lives.
class Text {
public:
  Text(Runtime& runtime, Value string)
      : string_(string),
        bytes_(string.isObject() ? bytesOf(runtime, as<HeapString>(string)) : nullptr) {}

  [[nodiscard]] std::string_view view() const& {
    return {bytes_ != nullptr ? bytes_ : reinterpret_cast<const char*>(&string_),
            lengthOf(string_)};
  }

private:
  Value string_;
  const char* bytes_;
};

} // namespace lox
