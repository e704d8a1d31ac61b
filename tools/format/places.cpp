// Works out how each piece stands to those around it. The program is known to have no errors.
#include "tools/format/pieces.h"

namespace lox::tools::format {
namespace {

class PlaceFinder {
public:
  explicit PlaceFinder(Pieces& pieces) : pieces_(pieces) {}

  void run() {
    for (Index at = 0; at < pieces_.size(); ++at) {
      Piece& piece = pieces_[at];
      Level& level = levels_.back();
      piece.parent = level.opener;
      piece.depth = static_cast<std::uint32_t>(levels_.size());
      if (piece.closes()) {
        piece.partner = level.opener;
        pieces_[level.opener].partner = at;
      }
      piece.place = placeOf(at);
      if (beginsPhrase(piece)) level.phrase = at;
      piece.anchor = anchorOf(at);
      piece.isSpaced = at > 0 && isSpaced(pieces_[at - 1], piece);
      if (piece.opens()) levels_.push_back({at, at});
      if (piece.closes()) levels_.pop_back();
    }
  }

private:
  using enum TokenKind;

  // One pair of brackets, or the whole file.
  struct Level {
    Index opener = kNone;
    Index phrase = 0; // Where its latest statement or item began.
  };

  static bool beginsPhrase(const Piece& piece) {
    return piece.place == Place::Statement || piece.place == Place::Body ||
           piece.place == Place::First || piece.place == Place::Item || piece.kind == Else ||
           piece.role == Role::Catch;
  }

  // The kind of the token before the `(` that this piece closes, or Eof.
  [[nodiscard]] TokenKind ownerOf(const Piece& piece) const {
    return piece.kind == RightParen && piece.partner > 0 ? pieces_[piece.partner - 1].kind : Eof;
  }

  [[nodiscard]] bool endsHeader(const Piece& piece) const {
    const TokenKind owner = ownerOf(piece);
    return owner == If || owner == While || owner == For || piece.kind == Else;
  }

  [[nodiscard]] bool closesBlock(const Piece& piece) const {
    return piece.kind == RightBrace && pieces_[piece.partner].opensBlock();
  }

  // The `}` of a function expression does not.
  [[nodiscard]] bool endsStatement(const Piece& piece) const {
    if (piece.kind == Semicolon) return isAmongStatements(piece);
    return closesBlock(piece) && (piece.partner == 0 || ownerOf(pieces_[piece.partner - 1]) != Fun);
  }

  [[nodiscard]] bool isAmongStatements(const Piece& piece) const {
    return piece.parent == kNone || pieces_[piece.parent].opensBlock();
  }

  // The line of a block's header is that of its `(`, however many lines follow that.
  [[nodiscard]] Index headerBefore(Index at) const {
    return pieces_[at - 1].kind == RightParen ? pieces_[at - 1].partner : at - 1;
  }
  [[nodiscard]] Index headerOf(Index opener) const {
    return opener != kNone && pieces_[opener].place == Place::Brace ? headerBefore(opener) : opener;
  }

  [[nodiscard]] Place placeOf(Index at) const {
    const Piece& piece = pieces_[at];
    if (at == 0) return Place::Statement;
    const Piece& before = pieces_[at - 1];
    if (piece.closes()) return Place::Closer;
    if (piece.role == Role::Catch) return Place::Brace;
    if (piece.kind == Else) {
      const bool followsOwnBlock =
          closesBlock(before) && headerOf(before.partner) == piece.partner + 1;
      return followsOwnBlock ? Place::Brace : Place::Else;
    }
    if (before.opensBlock() || endsStatement(before)) return Place::Statement;
    if (piece.opensBlock()) return Place::Brace;
    if (before.kind == Else && piece.kind == If) return Place::Brace;
    if (endsHeader(before)) return Place::Body;
    if (before.opens()) return Place::First;
    if (piece.kind == Semicolon) return Place::Joined;
    if (before.kind == Comma || before.kind == Semicolon)
      return isAmongStatements(piece) ? Place::Disjunct : Place::Item;
    if (piece.kind == Question) return Place::Consequent;
    if (piece.kind == Colon && piece.role != Role::KeyColon) return Place::Alternative;
    if (piece.kind == Dot) return Place::Member;
    return placeAfterOperator(before);
  }

  [[nodiscard]] Index anchorOf(Index at) const {
    const Piece& piece = pieces_[at];
    if (piece.kind == Else) return piece.partner;
    switch (piece.place) {
    case Place::Statement:
    case Place::Closer:
    case Place::First:
    case Place::Item: return headerOf(piece.parent);
    case Place::Brace:
    case Place::Body: return headerBefore(at);
    default: return levels_.back().phrase;
    }
  }

  [[nodiscard]] bool isSpaced(const Piece& before, const Piece& piece) const {
    if (piece.closes()) return closesBlock(piece) && !before.opens();
    if (before.opens()) return before.opensBlock();
    if (before.role == Role::Prefix || before.kind == Dot) return false;
    if (piece.role == Role::Arguments) return before.kind == Fun;
    return piece.role != Role::Subscript && piece.role != Role::KeyColon && piece.kind != Dot &&
           piece.kind != Comma && piece.kind != Semicolon;
  }

  Pieces& pieces_;
  std::vector<Level> levels_{Level{}};
};

} // namespace

Place placeAfterOperator(const Piece& piece) {
  using enum TokenKind;
  if (piece.role == Role::Prefix) return Place::Joined;
  if (piece.role == Role::KeyColon) return Place::Value;
  switch (piece.kind) {
  case Equal:
  case PlusEqual:
  case MinusEqual:
  case StarEqual:
  case SlashEqual:
  case PercentEqual: return Place::Value;
  case Or: return Place::Disjunct;
  case And: return Place::Conjunct;
  case EqualEqual:
  case BangEqual:
  case Less:
  case LessEqual:
  case Greater:
  case GreaterEqual: return Place::Compared;
  case Plus:
  case Minus: return Place::Term;
  case Star:
  case Slash:
  case Percent: return Place::Factor;
  default: return Place::Joined;
  }
}

void findPlaces(Pieces& pieces) { PlaceFinder(pieces).run(); }

} // namespace lox::tools::format
