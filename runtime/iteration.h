// What `for (var x in sequence)` means. It needs no object of its own, only two numbers:
//
//   stamp = stampOf(sequence);
//   for (at = 0; (at = seek(sequence, stamp, at)) < extentOf(sequence); ++at)
//     x = elementAt(sequence, at);
//
// A position is an index into a list or a string, or counts a map's entries, removed ones too.
#pragma once

#include "runtime/object.h"

#include <cstdint>

namespace lox {

class Runtime;

// Raises unless it is a list, a map or a string. The other three rely on that.
std::uint32_t stampOf(Runtime& runtime, Value sequence);
// The first position from `at` on that has an element, or else the extent or more. Raises if a map
// has gained or lost a key since it gave the stamp.
std::uint32_t seek(Runtime& runtime, Value sequence, std::uint32_t stamp, std::uint32_t at);
std::uint32_t extentOf(Value sequence);
Value elementAt(Runtime& runtime, Value sequence, std::uint32_t at);

// Backends keep stamps and positions as Lox's numbers.
inline std::uint32_t countIn(Value number) { return static_cast<std::uint32_t>(number.asNumber()); }

} // namespace lox
