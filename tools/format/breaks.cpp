#include "tools/format/breaks.h"

#include <algorithm>

namespace lox::tools::format {

Breaks::Breaks(const Pieces& pieces) : pieces_(pieces), breaks_(pieces.size()) {
  for (Index at = 0; at < pieces.size(); ++at) {
    const Piece& piece = pieces[at];
    const bool isDemanded = (piece.place == Place::Statement && piece.parent == kNone) ||
                            piece.place == Place::Else ||
                            (piece.place == Place::Body && piece.role == Role::IfWithElse);
    if (isDemanded) breaks_[at] = true;
    if (piece.followsLineEnd()) keepAuthors(at);
  }

  Index lastLineEnd = 0; // The latest piece that has one before it or in it.
  for (Index at = 0; at < pieces.size(); ++at) {
    const Piece& piece = pieces[at];
    if (piece.closes()) settle(piece.partner, breaks_[at] || lastLineEnd > piece.partner);
    if (breaks_[at] || piece.text.find('\n') != std::string_view::npos) lastLineEnd = at;
  }
}

bool Breaks::isAllowed(Index at) const {
  const Piece& piece = pieces_[at];
  if (piece.place == Place::Closer)
    return pieces_[piece.parent].opensBlock() && piece.parent != at - 1;
  if (piece.place == Place::First) {
    const Role bracket = pieces_[piece.parent].role;
    return bracket == Role::Arguments || bracket == Role::Collection;
  }
  return piece.place != Place::Joined && piece.place != Place::Brace;
}

void Breaks::keepAuthors(Index at) {
  const Piece& piece = pieces_[at];
  if (!piece.comments.empty() || isAllowed(at)) {
    breaks_[at] = true;
    return;
  }
  // A break on the wrong side of an operator moves to the other.
  const Place before = pieces_[at - 1].place;
  if (before == Place::Consequent || before == Place::Alternative || before == Place::Member)
    breaks_[at - 1] = true;
  if (placeAfterOperator(piece) != Place::Joined ||
      (piece.kind == TokenKind::Comma && !pieces_[at + 1].closes()))
    breaks_[at + 1] = true;
}

// A block is on one line or has a line for each statement. Likewise, a bracket that ends a line is
// closed at the start of one.
void Breaks::settle(Index opener, bool holdsLineEnd) {
  const Piece& bracket = pieces_[opener];
  if (bracket.partner == opener + 1) return;
  bool spreads = isSpread(opener);
  if (bracket.opensBlock()) {
    spreads = holdsLineEnd || isAlwaysSpread(opener);
  } else if (bracket.role == Role::Collection && holdsLineEnd) {
    spreads |= std::ranges::any_of(childrenOf(opener), [&](Index child) {
      return pieces_[child].place == Place::Item && breaks_[child];
    });
  }
  if (spreads) spread(opener, /*itemByItem=*/false);
}

// The body of a class, and each block of a statement that has several parts.
bool Breaks::isAlwaysSpread(Index block) const {
  const Piece& opener = pieces_[block];
  const Piece& closer = pieces_[opener.partner];
  if (closer.role == Role::ClassEnd || pieces_[opener.partner + 1].place == Place::Brace)
    return true;
  if (opener.place != Place::Brace) return false;
  const Index header = opener.anchor;
  if (pieces_[header].kind == TokenKind::Else) return true;
  // It follows `catch` or `else if`.
  return pieces_[header].kind == TokenKind::LeftParen && pieces_[header - 1].place == Place::Brace;
}

void Breaks::spread(Index opener, bool itemByItem) {
  breaks_[opener + 1] = true;
  breaks_[pieces_[opener].partner] = true;
  for (const Index child : childrenOf(opener)) {
    const Place place = pieces_[child].place;
    if (place == Place::Statement || (itemByItem && place == Place::Item)) breaks_[child] = true;
  }
}

std::vector<Index> Breaks::childrenOf(Index opener) const {
  std::vector<Index> children;
  for (Index at = opener + 1; at < pieces_[opener].partner; ++at) {
    children.push_back(at);
    if (pieces_[at].opens()) at = pieces_[at].partner;
  }
  return children;
}

void Breaks::add(Index at) {
  const Piece& piece = pieces_[at];
  breaks_[at] = true;
  if (piece.place == Place::Consequent) breaks_[piece.partner] = true;
  if (!pieces_[at - 1].opens()) return;

  // Simple items fill their lines. Entries, and items with brackets, get one each.
  const auto isComplex = [&](Index child) {
    return pieces_[child].opens() || pieces_[child].role == Role::KeyColon;
  };
  spread(at - 1, pieces_[at - 1].role == Role::Collection &&
                     std::ranges::any_of(childrenOf(at - 1), isComplex));
}

} // namespace lox::tools::format
