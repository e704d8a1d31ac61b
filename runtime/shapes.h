// Shapes: which fields an instance has, and where.
//
// Instances with one ClassInfo that gained the same fields in the same order share a shape. A class
// cannot change once declared, so a shape also settles every method's function and whether a field
// hides it. A shape lasts as long as the runtime, and keeps nothing alive.
#pragma once

#include "runtime/classes.h"
#include "runtime/heap/size_classes.h"
#include "runtime/object.h"
#include "runtime/symbols.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <vector>

namespace lox {

// An instance with more fields than `capacity` has spilled: its last inline word then points to an
// Array that holds the field that was there and all later ones.
struct Shape {
  ClassInfo* info = nullptr;
  const Symbol* lastField = nullptr; // Null if it has none.
  ShapeId parent = 0;                // The shape without lastField.
  ShapeId firstChild = 0;
  ShapeId nextSibling = 0;
  std::uint32_t count = 0;
  std::uint32_t capacity = 0; // Never 0 in an instance's.

  [[nodiscard]] bool spilled() const { return count > capacity; }
  [[nodiscard]] std::uint32_t inlineCount() const { return std::min(count, capacity); }
  [[nodiscard]] std::uint32_t instanceBytes() const {
    return sizeof(Instance) + capacity * sizeof(Value);
  }
};

class Shapes {
public:
  // So that every instance is of an exact size class.
  static constexpr std::uint32_t kMaxCapacity = (kMaxExactBytes - sizeof(Instance)) / sizeof(Value);

  Shapes() : shapes_(shapeOf(Kind::Instance)) {}

  // The reference lasts until the next shape is made.
  const Shape& operator[](ShapeId id) const { return shapes_[id]; }

  [[nodiscard]] bool exists(ShapeId id) const {
    return id != 0 && id < shapes_.size() &&
           (!Instance::matches(id) || shapes_[id].info != nullptr);
  }

  // Gives new instances a shape with room for that many fields, unless they have one.
  void planInstances(ClassInfo& info, std::uint32_t fields);
  // An id for a FixedLayout. Those reserved before any other shape count up from that of Instance.
  ShapeId reserve() { return add({}); }
  void fixInstances(ClassInfo& info, const FixedLayout& layout);
  // The shape of an instance after it gains a field.
  ShapeId withField(ShapeId id, const Symbol& name);
  [[nodiscard]] std::optional<std::uint32_t> indexOf(ShapeId id, const Symbol& name);

  // Shapes and what classes share are outside the heap, and count towards its limit.
  void charge(std::size_t bytes) { bytes_ += bytes; }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

private:
  ShapeId add(const Shape& shape);

  std::vector<Shape> shapes_;
  Symbol hiddenClass_; // The nameless first field of an instance whose ClassInfo is shared.
  std::size_t bytes_ = 0;
  // The last shape asked about that has too many fields to search, and where they are.
  ShapeId wide_ = 0;
  std::unordered_map<const Symbol*, std::uint32_t> wideFields_;
};

} // namespace lox
