// What the pieces look like on a line, and where to break one that is too long.
#pragma once

#include "tools/format/breaks.h"
#include "tools/format/pieces.h"

#include <cstddef>
#include <span>
#include <string>

namespace lox::tools::format {

inline constexpr std::size_t kColumns = 100;
inline constexpr std::size_t kIndent = 2;
inline constexpr std::size_t kContinuation = 4; // So that it cannot be taken for a block.

// The comments that stay on the line of a piece that begins one. The rest go above it.
[[nodiscard]] std::span<const Comment> leadingComments(const Piece& piece);
// What is written just before a piece's own text: a space, and any comments on its line.
[[nodiscard]] std::string leadIn(const Pieces& pieces, Index at, bool beginsLine);

// The line that begins at the piece `start`.
struct Line {
  Index start = 0;
  std::size_t indent = 0;
};

// The piece before which to break it, or kNone if it fits or cannot be helped. This depends on
// nothing after the line's end. A comment at that end does not count.
[[nodiscard]] Index chooseBreak(const Pieces& pieces, const Breaks& breaks, Line line);

} // namespace lox::tools::format
