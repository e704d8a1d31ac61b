// What an operation or a native may do besides give its result.
//
// Backends reorder, reuse, repeat and drop work on the strength of these, so a declaration must
// cover everything that any operands can bring about. Saying too much costs only speed.
#pragma once

#include <cstdint>

namespace lox {

// The parts of a program's state that can change. No two overlap.
enum class Area : std::uint8_t {
  Globals,
  Fields,
  Layouts, // Which fields an instance has.
  Cells,
  ListSizes, // How many items a list has, and where it keeps them.
  ListItems,
  Maps,
  Classes,
  Outside, // The streams, the files, the clock, the random numbers and the process.
};

struct Effects {
  std::uint16_t read = 0; // A bit for each Area.
  std::uint16_t written = 0;
  bool allocates = false; // And so may collect, and may run out of memory.
  bool mayFail = false;   // Whether it may end the run.
  bool callsLox = false;

  static constexpr std::uint16_t bitOf(Area area) { return 1U << static_cast<unsigned>(area); }

  [[nodiscard]] constexpr bool reads(Area area) const { return (read & bitOf(area)) != 0; }
  [[nodiscard]] constexpr bool writes(Area area) const { return (written & bitOf(area)) != 0; }
  // Whether a program could tell that it was done twice.
  [[nodiscard]] constexpr bool isVisible() const { return written != 0; }

  constexpr Effects operator|(Effects other) const {
    return {static_cast<std::uint16_t>(read | other.read),
            static_cast<std::uint16_t>(written | other.written), allocates || other.allocates,
            mayFail || other.mayFail, callsLox || other.callsLox};
  }
  bool operator==(const Effects&) const = default;
};

// The words in which effects are declared, as in `reads(Maps) | kMayFail`.
namespace effects {

using enum Area;

template <class... Areas>
constexpr Effects reads(Areas... areas) {
  return {.read = static_cast<std::uint16_t>((Effects::bitOf(areas) | ...))};
}

template <class... Areas>
constexpr Effects writes(Areas... areas) {
  return {.read = reads(areas...).read, .written = reads(areas...).read};
}

inline constexpr Effects kPure;
inline constexpr Effects kMayFail{.mayFail = true};
// Looking at the bytes of a string counts, because a rope is flattened first.
inline constexpr Effects kAllocates{.allocates = true, .mayFail = true};
inline constexpr Effects kCallsLox{0xFFFF, 0xFFFF, true, true, true};
// Of turning any value into text.
inline constexpr Effects kFormats = reads(ListSizes, ListItems, Maps) | kAllocates;

} // namespace effects
} // namespace lox
