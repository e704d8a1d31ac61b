// Finding a property by name, and the caches that make finding it again cheap.
//
// Each site has a PropertyCache that remembers its first few shapes. A site that meets more is
// megamorphic, and uses the runtime's one SharedCache instead.
//
// A shape does not say what a name means on a string, which may have none, or on a class. What is
// found there has shape 0, and no cache keeps it.
#pragma once

#include "runtime/classes.h"
#include "runtime/object.h"
#include "runtime/symbols.h"

#include <cstdint>
#include <optional>
#include <span>

namespace lox {

class Arena;
class Runtime;

enum class Access : std::uint8_t { Get, Set, Invoke };

// What one name means on one shape.
struct Property {
  enum class Where : std::uint8_t {
    Field,           // At `offset`.
    SpilledField,    // At `index` in the Array at `offset`.
    NewField,        // A store puts it at `offset` and changes the shape to `next`.
    NewSpilledField, // The same, at `index` in the Array at `offset`, which may not exist yet.
    Method,          // The closure is `method`.
    SharedMethod,    // The closure is in the instance's hidden class. See classes.h.
    Builtin,         // A method of lists, maps or strings.
  };
  struct Slot {
    ShapeId next;
    std::uint32_t index;
  };

  ShapeId shape = 0;
  Where where = Where::Field;
  std::uint16_t offset = 0; // In bytes from the start of the instance.
  union {
    Slot slot{};
    Closure* method;
    const lox::Method* shared;
    const NativeInfo* builtin;
  };

  [[nodiscard]] bool isField() const {
    return where == Where::Field || where == Where::SpilledField;
  }
  [[nodiscard]] bool isMethod() const {
    return where == Where::Method || where == Where::SharedMethod;
  }
  // These two are for a method.
  [[nodiscard]] Function* function() const {
    return where == Where::Method ? method->function : shared->function;
  }
  [[nodiscard]] Closure* closureFor(Value receiver) const {
    return where == Where::Method ? method
                                  : closureOf(hiddenClassOf(as<Instance>(receiver)), *shared);
  }
  // Whether it is, or a store puts it, at `offset` in the instance itself.
  [[nodiscard]] bool isInline() const { return where == Where::Field || where == Where::NewField; }
  [[nodiscard]] ShapeId shapeAfterStore() const { return slot.next != 0 ? slot.next : shape; }
};

// A direct-mapped table of (shape, name) pairs. Each name has a row at which its shapes begin.
class SharedCache {
public:
  static constexpr std::uint32_t kSize = 4096;
  struct alignas(32) Entry {
    std::uint64_t key;  // The site's selector, with the shape in its low half.
    Function* function; // That of a Method, to save a load; otherwise null.
    Property property;
  };

  explicit SharedCache(Arena& arena);

  [[nodiscard]] Entry* entries() const { return entries_; }
  [[nodiscard]] Entry& at(std::uint32_t row, ShapeId shape) const {
    return entries_[(row + shape) % kSize];
  }
  // Gives the name a row if it has none, as far as can be from those already given.
  std::uint32_t rowOf(Symbol& name, Access access);

  Property unshaped; // The latest that has shape 0.

private:
  Entry* entries_;
  std::uint32_t rows_ = 0;
};

// A Property is true for ever and keeps no data alive, so a backend may copy one and keep it.
struct PropertyCache {
  static constexpr std::uint8_t kMaxShapes = 8;

  Property first;          // Shape 0 while the site has not run.
  Property* all = nullptr; // Once there are two.
  Symbol* name = nullptr;
  std::uint64_t selector = 0; // With `row`, set once the site is megamorphic.
  std::uint32_t row = 0;
  Access access = Access::Get;
  std::uint8_t size = 0;
  bool megamorphic = false;

  [[nodiscard]] std::span<const Property> seen() const { return {size > 1 ? all : &first, size}; }

  // What the site already knows of `shape`, or null.
  [[nodiscard]] const Property* recall(const SharedCache& shared, ShapeId shape) const {
    if (megamorphic) {
      const SharedCache::Entry& entry = shared.at(row, shape);
      return entry.key == (selector | shape) ? &entry.property : nullptr;
    }
    for (const Property& property : seen())
      if (property.shape == shape) return &property;
    return nullptr;
  }
  // Raises the access's error if the receiver has no such property, or can have none. Use the
  // result at once: a megamorphic site's lasts only until the next lookup.
  const Property& find(Runtime& runtime, Value receiver); // Defined in operations.h.
  const Property& miss(Runtime& runtime, Value receiver);
  // Makes the site megamorphic now.
  void share(Runtime& runtime);
};

// What `name` means on an object of this shape, if anything, without any cache.
std::optional<Property> lookUp(Runtime& runtime, ShapeId shape, const Symbol& name, Access access);

} // namespace lox
