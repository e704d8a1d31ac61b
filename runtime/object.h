// The layout of everything on the heap. Generated code takes its offsets from these types.
//
// Objects never move and have no destructors. Each starts with the same eight bytes, and its
// shape alone tells what it is: small shapes are the built-in kinds, and the rest each describe
// instances with one set of methods and one sequence of fields. One comparison thus checks type and
// layout.
//
// A kind of object is a row of the table below and a struct whose `references` lists what it keeps
// alive. The collector and the heap's verifier know nothing else about it.
#pragma once

#include "runtime/types.h"
#include "runtime/value.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace lox {

struct ClassInfo;
struct Function;
struct NativeInfo;
struct Symbol;

// Identifier, struct, type, and what `type()` calls it. Strings are first and instances last, so
// that one comparison of a shape finds either.
#define LOXC_OBJECT_KINDS(X)                                                                       \
  X(Literal, FlatString, kHeapString, "string") /* One that no other Literal equals. */            \
  X(String, FlatString, kHeapString, "string")                                                     \
  X(Slice, Slice, kHeapString, "string")                                                           \
  X(Rope, Rope, kHeapString, "string")                                                             \
  X(Cell, Cell, kInternal, "cell")                                                                 \
  X(Closure, Closure, kClosure, "function")                                                        \
  X(BoundMethod, BoundMethod, kBoundMethod, "function")                                            \
  X(Native, Native, kNative, "function")                                                           \
  X(Class, Class, kClass, "class")                                                                 \
  X(Array, Array, kInternal, "array")                                                              \
  X(Bytes, Bytes, kInternal, "bytes")                                                              \
  X(List, List, kList, "list")                                                                     \
  X(Map, Map, kMap, "map")                                                                         \
  X(Instance, Instance, kInstance, "instance") /* And every shape after it. */

using ShapeId = std::uint32_t;

enum class Kind : ShapeId {
#define X(id, ...) id,
  LOXC_OBJECT_KINDS(X)
#undef X
};

struct KindInfo {
  Types type;
  std::string_view name;
};

inline constexpr std::array kKinds{
#define X(id, layout, type, name) KindInfo{types::type, name},
    LOXC_OBJECT_KINDS(X)
#undef X
};

constexpr const KindInfo& infoOf(Kind kind) { return kKinds[static_cast<std::size_t>(kind)]; }

// Shape 0 belongs to no object, so an empty cache matches nothing.
constexpr ShapeId shapeOf(Kind kind) { return static_cast<ShapeId>(kind) + 1; }
constexpr Kind kindOf(ShapeId shape) {
  return shape < shapeOf(Kind::Instance) ? static_cast<Kind>(shape - 1) : Kind::Instance;
}

inline constexpr ShapeId kLastStringShape = shapeOf(Kind::Rope);

static_assert(shapeOf(Kind::Instance) == kKinds.size(), "instances must be last");
static_assert(
    [] {
      for (ShapeId shape = 1; shape <= kKinds.size(); ++shape)
        if ((infoOf(kindOf(shape)).type == types::kHeapString) != (shape <= kLastStringShape))
          return false;
      return true;
    }(),
    "strings must be first");

// What a list has held. It only ever goes from the first to the second.
enum class Contents : std::uint8_t { NotAList, Numbers, Mixed };

struct alignas(Value) Object {
  ShapeId shape;
  // From when the collector scans the object until the write barrier next remembers it.
  bool scanned = false;
  Contents contents = Contents::NotAList;
  std::uint16_t spare = 0; // So that the header is written as one word.

  [[nodiscard]] Kind kind() const { return kindOf(shape); }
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

// A string on the heap: the empty one, or one too long for a Value. See strings.h.
struct HeapString : Object {
  static constexpr bool matches(ShapeId id) { return id <= kLastStringShape; }

  std::uint32_t length;
  std::uint32_t hash; // 0 until a map or a comparison needs it.
};

// The bytes follow, padded with zeros to a whole number of words, and to at least one.
struct FlatString : HeapString {
  static constexpr Kind kKind = Kind::String;

  char* bytes() { return trailing<char>(this); }
  std::uint64_t* words() { return trailing<std::uint64_t>(this); }
  void references(auto&) {}
};

// Bytes that lie inside some object, perhaps this one, and that other strings may share.
struct Slice : HeapString {
  static constexpr Kind kKind = Kind::Slice;
  static constexpr bool matches(ShapeId id) { return id == shapeOf(kKind); }

  // Spare bytes next to the string. At most one Slice has the right to them.
  struct Room {
    std::uint32_t after;
    std::uint32_t before;
  };

  char* bytes;
  Room room;

  void references(auto& visit) { visit.interior(bytes); }
};

// A concatenation not yet carried out. Once it is, the object turns into a Slice.
struct Rope : HeapString {
  static constexpr Kind kKind = Kind::Rope;
  static constexpr bool matches(ShapeId id) { return id == shapeOf(kKind); }

  Value left;
  Value right;

  void references(auto& visit) {
    visit.value(left);
    visit.value(right);
  }
};

// The home of a variable that is both captured and reassigned, made at its declaration.
struct Cell : ObjectOf<Kind::Cell> {
  Value value;

  void references(auto& visit) { visit.value(value); }
};

// The captures follow: the variable's Cell if it has one, otherwise a copy of its value.
struct Closure : ObjectOf<Kind::Closure> {
  Function* function;

  Value* captures() { return trailing<Value>(this); }
  void references(auto& visit) { visit.captures(*this); }
};

struct BoundMethod : ObjectOf<Kind::BoundMethod> {
  Value receiver;
  Object* method; // A Closure, or the Native of a built-in method.

  void references(auto& visit) {
    visit.value(receiver);
    visit.object(method);
  }
};

struct Native : ObjectOf<Kind::Native> {
  const NativeInfo* info;

  void references(auto&) {}
};

// The fields follow, as many as the shape says. See Shape for those that do not fit.
struct Instance : Object {
  static constexpr bool matches(ShapeId id) { return id >= shapeOf(Kind::Instance); }

  Value* fields() { return trailing<Value>(this); }
  Value& at(std::uint32_t offset) {
    return *reinterpret_cast<Value*>(reinterpret_cast<char*>(this) + offset);
  }
  void references(auto& visit) { visit.fields(*this); }
};

// Storage for a map's entries, a class's methods or spilled fields.
struct Array : ObjectOf<Kind::Array> {
  std::uint32_t size;
  std::uint32_t capacity;

  Value* items() { return trailing<Value>(this); }
  void references(auto& visit) { visit.values({items(), size}); }
};

// Until it is complete, a class has no `info`, and `methods` has its own in the order of the
// source. From then on nothing in it changes but the plan for new instances. See classes.h.
struct Class : ObjectOf<Kind::Class> {
  ClassInfo* info;
  Array* methods;              // Closures, each at its Method::index. Null if it has none.
  Closure* initializer;        // Or null. It is among the methods.
  ShapeId instanceShape;       // That of a new instance, and 0 until the class is complete.
  std::uint32_t instanceBytes; // The same for its size.
  const Symbol* name;
  Class* superclass; // Or null. Only completing the class needs it.

  void references(auto& visit) {
    if (methods != nullptr) visit.object(methods);
    if (superclass != nullptr) visit.object(superclass);
  }
};

// Storage in which the collector sees nothing.
struct Bytes : ObjectOf<Kind::Bytes> {
  void references(auto&) {}
};

// The items start in the list's own cell, and move to a Bytes when they outgrow it. Only the list
// keeps them alive, so code that holds `items` across an allocation must hold the list too.
struct List : ObjectOf<Kind::List> {
  Value* items;
  std::uint32_t size;
  std::uint32_t capacity; // From `items` on, and never 0. There may be room before it too.

  Value* ownItems() { return trailing<Value>(this); }
  [[nodiscard]] std::span<Value> all() const { return {items, size}; }
  void references(auto& visit) {
    if (items != ownItems()) visit.interior(items);
    if (contents == Contents::Mixed) visit.values(all());
  }
};

// See map.h.
struct Map : ObjectOf<Kind::Map> {
  Array* entries;
  Bytes* index;
  std::uint32_t size;
  std::uint32_t indexMask;
  std::uint32_t changes;   // Counts the keys added and removed, round and round.
  std::uint32_t firstLive; // Every entry before this one has been removed.

  void references(auto& visit) {
    visit.object(entries);
    visit.object(index);
  }
};

// Calls `use` with the object as its own struct.
template <class Use>
[[gnu::always_inline]] inline decltype(auto) withLayout(Object* object, Use use) {
  switch (object->kind()) {
#define X(id, layout, ...)                                                                         \
  case Kind::id: return use(*static_cast<layout*>(object));
    LOXC_OBJECT_KINDS(X) // NOLINT(bugprone-branch-clone): two kinds share a struct.
#undef X
  }
  __builtin_unreachable();
}

template <class T>
bool is(Value value) {
  return value.isObject() && T::matches(value.asObject()->shape);
}

template <class T>
T* as(Value value) {
  return static_cast<T*>(value.asObject());
}

inline Types typeOf(Value value) {
  if (value.isNumber()) return types::kNumber;
  if (value.isObject()) return infoOf(value.asObject()->kind()).type;
  if (value.isShortString()) return types::kShortString;
  return value.isBoolean() ? types::kBoolean : types::kNil;
}

} // namespace lox
