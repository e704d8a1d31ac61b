// The layout of everything on the heap. Generated code takes its offsets from these types.
//
// Objects never move and have no destructors. Each starts with the same eight bytes, and its
// shape alone tells what it is: small shapes are the built-in kinds, and the rest each describe
// instances of one class with one sequence of fields. One comparison thus checks type and layout.
#pragma once

#include "runtime/value.h"

#include <cstddef>
#include <cstdint>

namespace lox {

struct ClassInfo;
struct Function;
struct NativeInfo;

using ShapeId = std::uint32_t;

// Shape 0 belongs to no object, so an empty cache matches nothing.
enum class Kind : ShapeId {
  Literal = 1, // A flat string that no other Literal equals.
  String,
  Rope,
  Cell,
  Closure,
  BoundMethod,
  Native,
  Class,
  Array,
  Bytes,
  List,
  Map,
  Instance, // And every shape after it.
};

constexpr ShapeId shapeOf(Kind kind) { return static_cast<ShapeId>(kind); }

struct alignas(Value) Object {
  ShapeId shape;
  // Nonzero from when the collector scans the object until the write barrier next remembers it.
  std::uint32_t scanned;

  [[nodiscard]] Kind kind() const {
    return shape < shapeOf(Kind::Instance) ? static_cast<Kind>(shape) : Kind::Instance;
  }
};

// What follows `object` in its cell.
template <class Item, class Head>
Item* trailing(Head* object) {
  return reinterpret_cast<Item*>(object + 1);
}

template <Kind K>
struct ObjectOf : Object {
  static constexpr Kind kKind = K;
  static constexpr bool matches(ShapeId id) { return id == shapeOf(K); }
};

// A string on the heap: the empty one, or one too long for a Value.
struct HeapString : Object {
  static constexpr bool matches(ShapeId id) { return id <= shapeOf(Kind::Rope); }

  std::uint32_t length;
  std::uint32_t hash; // 0 until a map needs it.
};

// The bytes follow, padded with zeros to a whole number of words.
struct FlatString : HeapString {
  static constexpr Kind kKind = Kind::String;

  char* bytes() { return trailing<char>(this); }
  std::uint64_t* words() { return trailing<std::uint64_t>(this); }
};

// A concatenation not yet carried out. Once it is, `left` is the result and `right` is nil.
struct Rope : HeapString {
  static constexpr Kind kKind = Kind::Rope;
  static constexpr bool matches(ShapeId id) { return id == shapeOf(kKind); }

  Value left;
  Value right;
};

// The home of a variable that is both captured and reassigned, made at its declaration.
struct Cell : ObjectOf<Kind::Cell> {
  Value value;
};

// The captures follow: the variable's Cell if it has one, otherwise a copy of its value.
struct Closure : ObjectOf<Kind::Closure> {
  Function* function;

  Value* captures() { return trailing<Value>(this); }
};

struct BoundMethod : ObjectOf<Kind::BoundMethod> {
  Value receiver;
  Object* method; // A Closure, or the Native of a list or map method.
};

struct Native : ObjectOf<Kind::Native> {
  const NativeInfo* info;
};

struct Class : ObjectOf<Kind::Class> {
  Closure* initializer;        // Or null.
  ShapeId instanceShape;       // That of a new instance; 0 until the first is made.
  std::uint32_t instanceBytes; // The size of a new instance.
  ClassInfo* info;
};

// The fields follow, as many as the shape says. See Shape for those that do not fit.
struct Instance : Object {
  static constexpr bool matches(ShapeId id) { return id >= shapeOf(Kind::Instance); }

  Value* fields() { return trailing<Value>(this); }
  Value& at(std::uint32_t offset) {
    return *reinterpret_cast<Value*>(reinterpret_cast<char*>(this) + offset);
  }
};

// Storage for a list, a map or spilled fields. The collector sees the first `size` items.
struct Array : ObjectOf<Kind::Array> {
  std::uint32_t size;
  std::uint32_t capacity;

  Value* items() { return trailing<Value>(this); }
};

// Storage in which the collector sees nothing.
struct Bytes : ObjectOf<Kind::Bytes> {};

struct List : ObjectOf<Kind::List> {
  Array* array;
};

// See map.h.
struct Map : ObjectOf<Kind::Map> {
  Array* entries;
  Bytes* index;
  std::uint32_t size;
  std::uint32_t indexMask;
};

template <class T>
bool is(Value value) {
  return value.isObject() && T::matches(value.asObject()->shape);
}

template <class T>
T* as(Value value) {
  return static_cast<T*>(value.asObject());
}

} // namespace lox
