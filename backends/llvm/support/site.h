// What generated code keeps for each operation: where it is, its cache, and what it has seen.
//
// The optimiser speculates only on what a site records, and a record only ever widens. So when a
// guess fails, running the operation again in the baseline is enough to correct it.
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

// Kinds of operand, as bits.
namespace seen {
inline constexpr std::uint8_t kNumber = 1;
inline constexpr std::uint8_t kString = 2; // For `==`, only strings on the heap.
inline constexpr std::uint8_t kList = 4;
inline constexpr std::uint8_t kMap = 8;
inline constexpr std::uint8_t kOther = 16;
} // namespace seen

struct Site {
  CompiledFunction* function = nullptr;
  const Site* inlinedAt = nullptr; // The call that `function` stands in for, in optimised code.
  Position position;
  std::uint8_t seen = 0;

  [[nodiscard]] bool saw(std::uint8_t kinds) const { return (seen & kinds) != 0; }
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
  // For `super`, the first class asked, in which `method` was found. Others set seen::kOther.
  Class* superclass = nullptr;
};

struct Callee {
  Kind kind;        // Closure, BoundMethod, Class or Native.
  const void* what; // The Function of the first two, the pinned Class, or the NativeInfo.

  bool operator==(const Callee&) const = default;
};

// A call, of a value or of a property. Callees beyond the list set seen::kOther.
struct CallSite : PropertySite {
  static constexpr std::size_t kMaxCallees = 4;

  std::uint64_t calls = 0;
  // Checked inline: the function of a closure, and a class with an initializer, that were last
  // called here with the right number of arguments.
  const Function* lastFunction = nullptr;
  Class* lastClass = nullptr;
  std::array<Callee, kMaxCallees> calleeList{};
  std::uint8_t calleeCount = 0;

  [[nodiscard]] std::span<const Callee> callees() const { return {calleeList.data(), calleeCount}; }
};

// Get and Set are each a PropertySite.
enum class SiteKind : std::uint8_t { Plain, Branch, Get, Set, Call };

std::size_t sizeOf(SiteKind kind);
// Builds a site that has seen nothing, in `memory` of that size.
Site* makeSite(void* memory, SiteKind kind, Symbol* name);

} // namespace lox::jit
