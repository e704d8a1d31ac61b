// The comments of a source, in order. The scanner skips them, and is no slower for this: a second
// one finds the tokens, and whatever lies between two of those is blanks and comments.
#pragma once

#include "frontend/scanner.h"

#include <cstdint>
#include <optional>
#include <string_view>

namespace lox {

class Comments {
public:
  Comments(const Source& source, Dialect dialect);

  // Takes the next comment, if it is before the token at `offset`. Its line is its first.
  std::optional<Span> takeBefore(std::uint32_t offset);

private:
  std::string_view text_;
  Scanner scanner_;
  Span token_;              // The first that starts at `cursor_` or later.
  std::size_t cursor_ = 0;  // No comment before it is left.
  std::size_t counted_ = 0; // Where `line_` is right.
  std::uint32_t line_ = 1;
};

} // namespace lox
