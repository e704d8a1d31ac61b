// What earlier passes have found that a loop's header may not assume.
//
// A plan only grows, and can grow only so far, which is why repeating the translation ends.
#pragma once

#include "backends/llvm/optimiser/state/state.h"

#include <map>
#include <set>

namespace lox::jit {

// Something that holds a value from one turn of a loop to the next.
struct Carrier {
  enum class Kind : std::uint8_t { Slot, Word, Global };

  Kind kind;
  std::uintptr_t owner; // The origin of a virtual object, or the id of a global's name.
  std::size_t index;

  auto operator<=>(const Carrier&) const = default;
};

// Of a carrier whose value changes.
struct CarrierPlan {
  bool guessesNumber = false; // Whether to check on entry that it is one.
  bool wantsWhole = false;    // Whether to convert it, on entry and at each back edge.
  bool countsUp = false;      // If so it is taken to start from 0 or more.
  bool takesDoubles = false;  // Whether a back edge brings a number that is not known to be whole.
  bool takesAnything = false; // Whether one brings another type than that which enters.
  Range range = ranges::kNarrow; // As a Whole: that, kSignedNarrow, kNatural or kExact.

  bool operator==(const CarrierPlan&) const = default;
};

struct LoopPlan {
  std::map<Carrier, CarrierPlan> varying;
  std::set<Point> escaping; // The origins of objects that cannot stay virtual.
  std::set<Alias> changed;  // Memory that a turn may write.
  std::map<std::uint32_t, const Global*> globals; // Those that it writes, to keep in registers.
  bool calls = false;
};

struct LoopPlans {
  std::map<Point, LoopPlan> byHeader;
  bool isStale = false;       // Whether this pass has changed one, and so must be repeated.
  bool isPessimistic = false; // After too many passes, whatever varies is boxed.
};

} // namespace lox::jit
