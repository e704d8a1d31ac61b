#include "tools/format/lines.h"

#include "frontend/utf8.h"

#include <algorithm>
#include <tuple>

namespace lox::tools::format {
namespace {

// Breaking a line that is indented further would only make many lines that are too long.
constexpr std::size_t kDeepestWrapped = 60;

std::size_t widthOf(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return !continuesCharacter(byte); });
}

class Wrapper {
public:
  Wrapper(const Pieces& pieces, const Breaks& breaks, Line line)
      : pieces_(pieces), breaks_(breaks), line_(line) {}

  Index run() {
    overflow_ = firstOverflow(line_);
    if (overflow_ == kNone) return kNone;
    culprit_ = overflow_;
    while (culprit_ > line_.start && isTrailer(pieces_[culprit_])) --culprit_;

    if (const Index best = bestThatFits(); best != kNone) return best;
    if (const Index last = lastResort(); last != kNone) return last;
    return firstBeyond();
  }

private:
  // The first piece of the line that passes the last column, if any. Nothing counts after a line
  // end inside a string or comment.
  [[nodiscard]] Index firstOverflow(Line line) const {
    std::size_t column = line.indent;
    for (Index at = line.start; at == line.start || !breaks_.before(at); ++at) {
      const std::string text = leadIn(pieces_, at, at == line.start).append(pieces_[at].text);
      const std::size_t lineEnd = text.find('\n');
      column += widthOf(std::string_view(text).substr(0, lineEnd));
      if (column > kColumns) return at;
      if (lineEnd != std::string::npos) break;
    }
    return kNone;
  }

  // Such a piece overflows only because of what comes before it.
  static bool isTrailer(const Piece& piece) {
    return piece.closes() || piece.place == Place::Brace || piece.kind == TokenKind::Semicolon ||
           piece.kind == TokenKind::Comma || placeAfterOperator(piece) != Place::Joined;
  }

  // Whether a break before this piece is one of the usual ones.
  [[nodiscard]] bool isCandidate(Index at) const {
    const Piece& piece = pieces_[at];
    const bool inCollection =
        piece.parent != kNone && pieces_[piece.parent].role == Role::Collection;
    switch (piece.place) {
    case Place::Statement:
    case Place::Body: return true;
    case Place::First: return inCollection;
    case Place::Item: return !inCollection || breaks_.isSpread(piece.parent);
    case Place::Member: return pieces_[at - 1].kind == TokenKind::RightParen;
    default: return piece.place > Place::Item;
    }
  }

  // Whether the brackets around this piece close before the trouble starts.
  [[nodiscard]] bool isAside(const Piece& piece) const {
    return piece.parent != kNone && pieces_[piece.parent].partner < culprit_;
  }

  // Whether what follows an `=` would make one whole line.
  [[nodiscard]] bool fitsAsValue(Index at) const {
    if (pieces_[at].role == Role::Collection) return false;
    if (firstOverflow({at, line_.indent + kContinuation}) != kNone) return false;
    Index last = at;
    while (!breaks_.before(last + 1)) ++last;
    return pieces_[last].kind == TokenKind::Semicolon && pieces_[last].parent == pieces_[at].parent;
  }

  // The outermost and loosest place, and the last of its kind.
  [[nodiscard]] Index bestThatFits() const {
    const auto rank = [&](Index at) {
      return std::tuple(isAside(pieces_[at]), pieces_[at].depth, pieces_[at].place);
    };
    Index best = kNone;
    bool inCollection = false;
    for (Index at = line_.start + 1; at <= culprit_; ++at) {
      const Piece& piece = pieces_[at];
      const bool isHere = !isAside(piece);
      if (isHere && piece.place == Place::Statement && !inCollection) return at;
      if (isHere && piece.place == Place::First) inCollection |= isCandidate(at);

      if (isCandidate(at) || (piece.place == Place::Value && fitsAsValue(at))) {
        const bool winsTie = piece.place >= Place::Item;
        if (best == kNone || rank(at) < rank(best) || (winsTie && rank(at) == rank(best)))
          best = at;
      }
      // A block is broken as a whole, or not at all.
      if (piece.place == Place::Statement) at = pieces_[piece.parent].partner;
    }
    return best != kNone && isAside(pieces_[best]) && lastResort() != kNone ? kNone : best;
  }

  // After the `(` of a call or after an `=`, if that brings the overflowing piece within the line.
  [[nodiscard]] Index lastResort() const {
    for (Index at = line_.start + 1; at <= culprit_; ++at) {
      const Piece& piece = pieces_[at];
      if (piece.place == Place::Statement) at = pieces_[piece.parent].partner;
      const bool isArgument =
          piece.place == Place::First && pieces_[piece.parent].role == Role::Arguments;
      if ((!isArgument && piece.place != Place::Value) || isAside(piece)) continue;
      const std::size_t indent = line_.indent + (isArgument ? kIndent : kContinuation);
      const Index needed = isArgument ? culprit_ : overflow_;
      if (firstOverflow({at, indent}) > needed) return at;
    }
    return kNone;
  }

  [[nodiscard]] Index firstBeyond() const {
    for (Index at = culprit_ + 1; !breaks_.before(at); ++at)
      if (isCandidate(at)) return at;
    return kNone;
  }

  const Pieces& pieces_;
  const Breaks& breaks_;
  Line line_;
  Index overflow_ = kNone;
  Index culprit_ = kNone; // The piece that a break should move.
};

} // namespace

std::span<const Comment> leadingComments(const Piece& piece) {
  if (piece.lineEndsBefore > 0 || piece.closes() || piece.kind == TokenKind::Eof) return {};
  std::size_t first = 0;
  for (std::size_t at = 0; at < piece.comments.size(); ++at)
    if (piece.comments[at].lineEndsBefore > 0) first = at;
  return std::span(piece.comments).subspan(first);
}

std::string leadIn(const Pieces& pieces, Index at, bool beginsLine) {
  const Piece& piece = pieces[at];
  if (piece.comments.empty()) return !beginsLine && piece.isSpaced ? " " : "";

  // Comments have a space on each side, except just inside a bracket, and before punctuation.
  const auto comments = beginsLine ? leadingComments(piece) : std::span(piece.comments);
  const bool inBlock = piece.parent != kNone && pieces[piece.parent].opensBlock();
  std::string text = beginsLine || (pieces[at - 1].opens() && !inBlock) ? "" : " ";
  for (const Comment& comment : comments) text.append(comment.text) += ' ';
  const bool isPunctuation = (piece.closes() && !inBlock) || piece.kind == TokenKind::Comma ||
                             piece.kind == TokenKind::Semicolon;
  if (isPunctuation && !text.empty()) text.pop_back();
  return text;
}

Index chooseBreak(const Pieces& pieces, const Breaks& breaks, Line line) {
  return line.indent > kDeepestWrapped ? kNone : Wrapper(pieces, breaks, line).run();
}

} // namespace lox::tools::format
