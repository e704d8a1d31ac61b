// A program as the formatter sees it: a row of tokens, each with the comments that come before it.
//
// pieces.cpp gets them from the scanner, roles.cpp asks the parser what the ambiguous ones mean,
// and places.cpp works out from those roles and the brackets how each stands to its neighbours.
#pragma once

#include "frontend/dialect.h"
#include "frontend/source.h"
#include "frontend/token.h"

#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

namespace lox::tools::format {

using Index = std::uint32_t;
inline constexpr Index kNone = std::numeric_limits<Index>::max();

struct Comment {
  std::string_view text;
  std::uint32_t lineEndsBefore = 0;
};

// What a token means, where its kind does not say.
enum class Role : std::uint8_t {
  Plain,
  Prefix,     // A unary operator.
  Arguments,  // The `(` of a call, or of parameters.
  Subscript,  // The `[` of an index.
  Collection, // The `[` of a list, or the `{` of a map.
  KeyColon,
  ClassEnd,
  IfWithElse,
  Catch,
};

// What would begin a line that was broken before a piece.
enum class Place : std::uint8_t {
  Joined, // Nothing that may: only a comment breaks a line here.
  Brace,  // Likewise: the `{` after a header, or `catch` or `else` after a `}`.
  Statement,
  Body, // The statement of an `if`, `else` or loop that has no braces.
  Else,
  Closer,
  First, // What follows a bracket that opens no block.
  Value, // What follows `=`, or the `:` of a map.
  // The rest are in the order in which a line that is too long is broken at them.
  Item,
  Alternative, // The `:` of `?:`.
  Consequent,  // Its `?`.
  Disjunct,
  Conjunct,
  Compared,
  Term,
  Factor,
  Member, // A `.`.
};

// One token. A string is one piece, with all that is interpolated in it.
struct Piece {
  TokenKind kind = TokenKind::Eof;
  std::string_view text;
  std::vector<Comment> comments;
  std::uint32_t lineEndsBefore = 0; // Since the last of those.

  Role role = Role::Plain;
  Index partner = kNone; // A bracket's other half, the `if` of an `else`, or the `:` of a `?`.

  Place place = Place::Joined;
  Index parent = kNone; // The innermost bracket around it. A closing one is inside itself.
  Index anchor = kNone; // If it begins a line, that is indented from the line of this piece.
  std::uint32_t depth = 0;
  bool isSpaced = true; // From the piece before.

  // Whether the author began a new line at it, or at one of its comments.
  [[nodiscard]] bool followsLineEnd() const;
  [[nodiscard]] bool opens() const {
    return kind == TokenKind::LeftParen || kind == TokenKind::LeftBracket ||
           kind == TokenKind::LeftBrace;
  }
  [[nodiscard]] bool closes() const {
    return kind == TokenKind::RightParen || kind == TokenKind::RightBracket ||
           kind == TokenKind::RightBrace;
  }
  // The body of a class counts.
  [[nodiscard]] bool opensBlock() const {
    return kind == TokenKind::LeftBrace && role != Role::Collection;
  }
};

using Pieces = std::vector<Piece>; // The last is Eof.

// The three steps, in order. The second returns false if the source has errors.
[[nodiscard]] Pieces scanPieces(const Source& source, Dialect dialect);
[[nodiscard]] bool findRoles(Pieces& pieces, const Source& source, Dialect dialect);
void findPlaces(Pieces& pieces);

// The place of what follows a binary operator or an assignment. Joined for any other piece.
[[nodiscard]] Place placeAfterOperator(const Piece& piece);

} // namespace lox::tools::format
