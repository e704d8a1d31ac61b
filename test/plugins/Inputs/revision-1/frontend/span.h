// A stretch of source text, as tokens, events and diagnostics refer to it.
#pragma once

#include <cstdint>

namespace lox {

struct Span {
  std::uint32_t offset = 0; // In bytes, into the decoded source text.
  std::uint32_t length = 0;
  // The line that listings and stack traces give. On an event the dialect chooses it: the line of
  // the operator by default, and that of the last token read under --std=clox.
  std::uint32_t line = 0;
};

} // namespace lox
