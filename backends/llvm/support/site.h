// What generated code keeps for each operation: where it is, its cache, and what it has seen.
//
// The optimiser speculates only on what a site records, and a record only ever widens. So when a
// guess fails, running the operation again in the baseline is enough to correct it. A guess that
// the baseline does not watch is corrected by its guard's Blame; see optimiser/exit.h.
#pragma once

#include "runtime/function.h"
#include "runtime/properties.h"

#include <array>
#include <cstdint>
#include <span>

namespace lox::jit {

class Executor;

// A function that runs as machine code. See calling_convention.h.
struct CompiledFunction : Function {
  const void* entry = nullptr;
  Executor* executor = nullptr;
};

// A set of the bits below.
using Feedback = std::uint32_t;

namespace seen {

// Kinds of operand.
inline constexpr Feedback kNumberList = static_cast<Feedback>(Contents::Numbers);
inline constexpr Feedback kMixedList = static_cast<Feedback>(Contents::Mixed);
inline constexpr Feedback kMap = 1U << 2;
inline constexpr Feedback kNumber = 1U << 3;
inline constexpr Feedback kShortString = 1U << 4;
inline constexpr Feedback kHeapString = 1U << 5;
inline constexpr Feedback kRope = 1U << 6; // With kHeapString.
inline constexpr Feedback kOther = 1U << 7;
inline constexpr Feedback kList = kNumberList | kMixedList;
inline constexpr Feedback kString = kShortString | kHeapString;
inline constexpr Feedback kContainer = kList | kMap | kString;

// Of `/` and `%`.
inline constexpr Feedback kFraction = 1U << 8;  // An operand that integers cannot stand in for.
inline constexpr Feedback kInexact = 1U << 9;   // A quotient that was not whole.
inline constexpr Feedback kNegative = 1U << 10; // These three are of the dividend.
inline constexpr Feedback kWide = 1U << 11;     // 2^32 or more. It may be the divisor instead.
inline constexpr Feedback kWraps = 1U << 12;    // At least twice the divisor.

// Of `+` on strings.
inline constexpr Feedback kShortSum = 1U << 13; // The sum fitted in a Value.
inline constexpr Feedback kGrowth = 1U << 14;   // A short string was added to a Slice.

// Of a call, and of a property.
inline constexpr Feedback kClassCallee = 1U << 15;
inline constexpr Feedback kBoundCallee = 1U << 16;
inline constexpr Feedback kShortResult = 1U << 17; // A native gave a short string.
inline constexpr Feedback kMethod = 1U << 18;      // One was taken as a value.
inline constexpr Feedback kSharedMethod = 1U << 19;
inline constexpr Feedback kFieldCallee = 1U << 20; // What was got or invoked was no method.

// Of `==`: two long strings were equal, and so came to share their bytes.
inline constexpr Feedback kSharedBytes = 1U << 21;

// Of a property: whose shape says nothing of it.
inline constexpr Feedback kStringReceiver = 1U << 28;
inline constexpr Feedback kClassReceiver = 1U << 29;

// What only a failed guard of optimised code can record.
inline constexpr Feedback kNotWhole = 1U << 22;      // Its own number was no plain whole one.
inline constexpr Feedback kPartsNotWhole = 1U << 23; // Nor were those that it was computed from.
inline constexpr Feedback kHoistFailed = 1U << 24;   // A guard failed ahead of its loop.
inline constexpr Feedback kPinned = 1U << 25;        // Its guards must stay where they are.
inline constexpr Feedback kEntryFailed = 1U << 26;   // Of a loop: some guard failed ahead of it.
inline constexpr Feedback kBoundsFailed = 1U << 27;  // Of a loop: its ends were out of range.

} // namespace seen

struct Site {
  CompiledFunction* function = nullptr;
  const Site* inlinedAt = nullptr; // The call that `function` stands in for, in optimised code.
  Position position;
  Feedback seen = 0;

  [[nodiscard]] bool saw(Feedback any) const { return (seen & any) != 0; }
};

// A list literal. It learns how long its lists grow by looking at each when it makes the next.
struct ListSite : Site {
  const List* last = nullptr;  // It keeps nothing alive,
  std::size_t collections = 0; // so it may be read only until the heap's count is no longer this.
  std::uint64_t samples = 0;
  std::uint64_t totalSize = 0;
  std::uint32_t largest = 0;

  // The room to give a new list of `count` items.
  [[nodiscard]] std::size_t capacityFor(std::size_t count) const;
};

struct BranchSite : Site {
  std::uint64_t reached = 0;
  std::uint64_t taken = 0; // How often the condition held.
};

// An operation with a name.
struct PropertySite : Site {
  PropertyCache cache;
  // The one case that code checks inline. A Get or Set is at `offset`, and a Set leaves the shape
  // `next`. An Invoke calls `method`, whose arity is right.
  ShapeId shape = 0;
  ShapeId next = 0;
  std::uint64_t offset = 0;
  Closure* method = nullptr;
  // For `super` or a static method, the last kind of class asked. A second kind sets seen::kOther.
  // For `super`, the closure is at `offset` in its methods.
  const ClassInfo* askedClass = nullptr;
};

struct Callee {
  Kind kind;        // Closure, BoundMethod, Class or Native.
  const void* what; // The Function of the first two, the ClassInfo, or the NativeInfo.

  bool operator==(const Callee&) const = default;
};

// A call, of a value or of a property. Callees beyond the list set seen::kOther.
struct CallSite : PropertySite {
  static constexpr std::size_t kMaxCallees = 4;

  std::uint64_t calls = 0;
  // Checked inline: the function of a closure, and a class with an initializer, that were last
  // called here with the right number of arguments.
  const Function* lastFunction = nullptr;
  const ClassInfo* lastClass = nullptr;
  std::array<Callee, kMaxCallees> calleeList{};
  std::uint8_t calleeCount = 0;

  [[nodiscard]] std::span<const Callee> callees() const { return {calleeList.data(), calleeCount}; }
};

// Get and Set are each a PropertySite.
enum class SiteKind : std::uint8_t { Plain, Branch, List, Get, Set, Call };

constexpr bool isPropertySite(SiteKind kind) {
  return kind == SiteKind::Get || kind == SiteKind::Set || kind == SiteKind::Call;
}

std::size_t sizeOf(SiteKind kind);
// Builds a site that has seen nothing, in `memory` of that size.
Site* makeSite(void* memory, SiteKind kind, Symbol* name);

} // namespace lox::jit
