// Sets of the types that a value can have: for declaring operands and results, for recording what
// has been seen, and for what a compiler knows.
#pragma once

#include <cstdint>

namespace lox {

struct Types {
  std::uint16_t bits = 0;

  [[nodiscard]] constexpr bool isEmpty() const { return bits == 0; }
  [[nodiscard]] constexpr bool overlaps(Types other) const { return (bits & other.bits) != 0; }
  [[nodiscard]] constexpr bool isWithin(Types other) const { return (bits & ~other.bits) == 0; }
  [[nodiscard]] constexpr Types without(Types other) const {
    return {static_cast<std::uint16_t>(bits & ~other.bits)};
  }

  constexpr Types operator|(Types other) const {
    return {static_cast<std::uint16_t>(bits | other.bits)};
  }
  constexpr Types operator&(Types other) const {
    return {static_cast<std::uint16_t>(bits & other.bits)};
  }
  bool operator==(const Types&) const = default;
};

namespace types {

inline constexpr Types kNone;
inline constexpr Types kNil{1U << 0};
inline constexpr Types kBoolean{1U << 1};
inline constexpr Types kNumber{1U << 2};
inline constexpr Types kShortString{1U << 3}; // Held in the Value.
inline constexpr Types kHeapString{1U << 4};
inline constexpr Types kList{1U << 5};
inline constexpr Types kMap{1U << 6};
inline constexpr Types kInstance{1U << 7};
inline constexpr Types kClosure{1U << 8};
inline constexpr Types kBoundMethod{1U << 9};
inline constexpr Types kNative{1U << 10};
inline constexpr Types kClass{1U << 11};
inline constexpr Types kInternal{1U << 12}; // An object that no program sees, such as a cell.

inline constexpr Types kString = kShortString | kHeapString;
inline constexpr Types kObject =
    kHeapString | kList | kMap | kInstance | kClosure | kBoundMethod | kNative | kClass | kInternal;
inline constexpr Types kAny = kNil | kBoolean | kNumber | kShortString | kObject;

} // namespace types

} // namespace lox
