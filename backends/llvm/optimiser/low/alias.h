// Alias classes: which words of memory a store or a call can change.
//
// Every load and store of low-level IR names its class, and every call its declared effects. From
// those alone the optimiser decides what it still knows, what may leave a loop, and whether the
// baseline may repeat the work. LLVM is told the same classes.
#pragma once

#include "runtime/effects.h"
#include "runtime/object.h"
#include "runtime/pages.h"
#include "runtime/symbols.h"

#include <compare>
#include <optional>

namespace lox::jit {

struct Alias {
  enum class Kind : std::uint8_t {
    Fixed,   // What never changes once a program can see the object.
    Fresh,   // Stores that set up what no program can see yet. LLVM takes them for any class.
    Private, // The allocator's, the caches', the frame's: nothing that a program can see.
    Global,
    Field,
    Shape, // Of an instance. A store is of the class of the shape that it replaces.
    Cell,
    ListSize,
    // Where a list's items or a string's bytes are. Such a pointer does not keep its owner alive,
    // so it counts as changed by any allocation.
    Storage,
    Contents,
    Items,      // Of the lists with one kind of Contents.
    MapLayout,  // A map's size, and where each key's value is.
    MapValue,   //
    Assumption, // Request::outdated.
  };

  Kind kind = Kind::Fixed;
  std::uintptr_t which = 0; // One of that kind, or 0 for all.

  static Alias of(const Global& global) { return {Kind::Global, addressOf(&global)}; }
  static Alias ofField(const Symbol* name) { return {Kind::Field, addressOf(name)}; }
  static Alias ofShape(ShapeId shape) { return {Kind::Shape, shape}; }
  static Alias ofItems(Contents contents) {
    return {Kind::Items, static_cast<std::uintptr_t>(contents)};
  }

  auto operator<=>(const Alias&) const = default;
};

namespace alias {

inline constexpr Alias kFixed{Alias::Kind::Fixed};
inline constexpr Alias kFresh{Alias::Kind::Fresh};
inline constexpr Alias kPrivate{Alias::Kind::Private};
inline constexpr Alias kShapes{Alias::Kind::Shape};
inline constexpr Alias kCells{Alias::Kind::Cell};
inline constexpr Alias kListSizes{Alias::Kind::ListSize};
inline constexpr Alias kStorage{Alias::Kind::Storage};
inline constexpr Alias kContents{Alias::Kind::Contents};
inline constexpr Alias kMapLayouts{Alias::Kind::MapLayout};
inline constexpr Alias kMapValues{Alias::Kind::MapValue};
inline constexpr Alias kAssumption{Alias::Kind::Assumption};

} // namespace alias

// What one instruction may change: a store has a class, and a call has effects.
struct Write {
  std::optional<Alias> stored;
  Effects effects;

  [[nodiscard]] bool changes(Alias read) const;
  // Whether a program could tell that it was done twice.
  [[nodiscard]] bool isVisible() const;

  bool operator==(const Write&) const = default;
};

} // namespace lox::jit
