// What `throw` and `catch` exchange. Finding the `try` and getting back to it is up to each
// backend.
//
// A thrown value arrives as it is. A run-time error arrives as an instance of a class called Error,
// which no global names.
#pragma once

#include "runtime/object.h"

#include <string_view>

namespace lox {

class Runtime;

inline constexpr std::string_view kErrorClassName = "Error";
inline constexpr std::string_view kErrorMessageField = "message"; // A string.
inline constexpr std::string_view kErrorLineField = "line";       // A number.

// Turns Runtime::outcome, which is catchable and has its origin, into that instance, and lets the
// run go on. It may run out of memory.
Value takeError(Runtime& runtime);

// For a value that is thrown while no `try` is in progress.
[[noreturn, gnu::cold]] void raiseUncaught(Runtime& runtime, Value thrown);

} // namespace lox
