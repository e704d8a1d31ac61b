// Shapes: which fields an instance has, and where.
//
// Instances of one class that gained the same fields in the same order share a shape. A class
// cannot change once declared, so a shape also settles every method and whether a field hides it.
// Shapes die with their class, and their ids are used again.
#pragma once

#include "runtime/heap/size_classes.h"
#include "runtime/object.h"
#include "runtime/symbols.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

namespace lox {

class Heap;

// An instance with more fields than `capacity` has spilled: its last inline word then points to an
// Array that holds the field that was there and all later ones.
struct Shape {
  Class* klass = nullptr;
  const Symbol* lastField = nullptr; // Null in the shape of a new instance.
  ShapeId parent = 0;                // The shape without lastField.
  ShapeId firstChild = 0;
  ShapeId nextSibling = 0;
  std::uint32_t count = 0;
  std::uint32_t capacity = 0;

  [[nodiscard]] bool spilled() const { return count > capacity; }
  [[nodiscard]] std::uint32_t inlineCount() const { return std::min(count, capacity); }
};

// The part of a class that is outside the heap.
struct ClassInfo {
  Class* klass = nullptr;
  const Symbol* name = nullptr;
  std::unordered_map<const Symbol*, Closure*> methods; // Inherited ones too.
  std::vector<const Symbol*> expectedFields;           // What those methods assign on `this`.
  std::uint32_t mostFields = 0;                        // In any instance that spilled.
  std::vector<ShapeId> shapes;
  std::size_t bytes = 0; // Roughly what all this takes.
  bool pinned = false;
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
           (!Instance::matches(id) || shapes_[id].klass != nullptr);
  }

  ClassInfo& addClass(const Symbol& name);
  // Sets the shape and size of the class's new instances from all that is known of their fields.
  void planInstances(Class& klass);
  // The shape of an instance after it gains a field.
  ShapeId withField(ShapeId id, const Symbol& name);
  [[nodiscard]] std::optional<std::uint32_t> indexOf(ShapeId id, const Symbol& name);

  // Classes live partly outside the heap, and that part counts towards its budgets and its limit.
  void chargeMethods(ClassInfo& info, std::size_t count);
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  // After marking. Returns whether any class died.
  bool forgetDeadClasses(const Heap& heap);

private:
  ShapeId add(const Shape& shape);
  void charge(ClassInfo& info, std::size_t bytes);

  std::vector<Shape> shapes_;
  std::vector<ShapeId> freeIds_;
  std::vector<std::unique_ptr<ClassInfo>> classes_;
  std::size_t bytes_ = 0;
  // The last shape asked about that has too many fields to search, and where they are.
  ShapeId wide_ = 0;
  std::unordered_map<const Symbol*, std::uint32_t> wideFields_;
};

} // namespace lox
