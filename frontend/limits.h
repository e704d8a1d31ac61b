// The limits that the frontend enforces, in both dialects and for every backend.
#pragma once

#include <cstddef>

namespace lox {

// The book's bytecode holds each of these in one byte, and its tests pin the errors.
inline constexpr std::size_t kMaxArguments = 255;
inline constexpr std::size_t kMaxLocals = 256;
inline constexpr std::size_t kMaxCaptures = 256;

// The parser recurses once for each statement or operand inside another. This many levels fit the
// native stack with room to spare, and allow a thousand nested `if (a) {` or `a + -(`.
inline constexpr std::size_t kMaxNesting = 4000;

// The parser also recurses for each file that imports another.
inline constexpr std::size_t kMaxImportDepth = 200;

// A Span counts in 32 bits, and decoding UTF-16 can grow a file by half.
inline constexpr std::size_t kMaxSourceBytes = std::size_t{1} << 30;

} // namespace lox
