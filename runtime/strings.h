// Strings, which are bytes. One to six of them live in the Value. More are a FlatString, or a Rope
// when a concatenation is long, so that building a string piece by piece takes linear time. Only
// literals are interned; nothing else is hashed until it becomes a map key.
#pragma once

#include "runtime/object.h"

#include <string_view>

namespace lox {

class Runtime;

inline bool isString(Value value) { return value.isShortString() || is<HeapString>(value); }

inline std::size_t lengthOf(Value string) {
  return string.isObject() ? as<HeapString>(string)->length : string.shortLength();
}

// If `bytes` are on the heap, the caller keeps their string alive.
Value makeString(Runtime& runtime, std::string_view bytes);
// The string for a literal. It is never collected.
Value intern(Runtime& runtime, std::string_view bytes);
Value concatenate(Runtime& runtime, Value left, Value right);

FlatString* flattenRope(Runtime& runtime, Rope* rope);

// Null for a rope that has yet to be flattened.
inline FlatString* alreadyFlat(HeapString* string) {
  if (!Rope::matches(string->shape)) return static_cast<FlatString*>(string);
  auto* rope = static_cast<Rope*>(string);
  return rope->right.isNil() ? as<FlatString>(rope->left) : nullptr;
}

inline FlatString* flatten(Runtime& runtime, HeapString* string) {
  FlatString* flat = alreadyFlat(string);
  return flat != nullptr ? flat : flattenRope(runtime, static_cast<Rope*>(string));
}

// Compares two different objects of the same length.
bool sameBytes(Runtime& runtime, HeapString* left, HeapString* right);

// The bytes of any string, valid while this object lives.
class Text {
public:
  Text(Runtime& runtime, Value string) : holder_(string) {
    if (string.isObject()) holder_ = Value::object(flatten(runtime, as<HeapString>(string)));
  }

  [[nodiscard]] std::string_view view() const& {
    if (holder_.isObject()) return {as<FlatString>(holder_)->bytes(), lengthOf(holder_)};
    return {reinterpret_cast<const char*>(&holder_), holder_.shortLength()};
  }

private:
  Value holder_;
};

} // namespace lox
