// How --verify reports a broken invariant. That is a fault of loxc's, never of the program's.
#pragma once

#include <string_view>

namespace lox {

class Runtime;

// Writes out what the program has printed, then the form and its fault, and ends the process with
// status 70. Nothing more is run, because nothing can be trusted.
[[noreturn, gnu::cold]] void failVerification(Runtime& runtime, std::string_view form,
                                              std::string_view fault);
// The same, on a thread that may not touch the runtime.
[[noreturn, gnu::cold]] void failVerification(std::string_view form, std::string_view fault);

} // namespace lox
