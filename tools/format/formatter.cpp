#include "tools/format/formatter.h"

#include "tools/format/breaks.h"
#include "tools/format/lines.h"
#include "tools/format/pieces.h"

#include <utility>

namespace lox::tools::format {
namespace {

// Writes the lines from first to last, breaking each until it fits.
class Printer {
public:
  explicit Printer(const Pieces& pieces)
      : pieces_(pieces), breaks_(pieces), lines_(pieces.size()) {}

  std::string run() && {
    Index start = 0;
    while (pieces_[start].kind != TokenKind::Eof) start = writeLine({start, indentOf(start)});
    writeCommentsAbove(start, 0);
    if (!text_.empty()) text_ += '\n';
    return std::move(text_);
  }

private:
  [[nodiscard]] std::size_t indentOf(Index start) const {
    const Piece& piece = pieces_[start];
    if (piece.anchor == kNone) return 0;
    const std::size_t base = lines_[piece.anchor].indent;
    switch (piece.place) {
    case Place::Brace:
    case Place::Else:
    case Place::Closer: return base;
    case Place::Statement:
    case Place::Body:
    case Place::First: return base + kIndent;
    case Place::Item: return base + indentOfItems(piece.parent);
    default: return base + kContinuation;
    }
  }

  // The arguments of `g` in `f(g(` go further in than those of `f`, to tell them apart.
  [[nodiscard]] std::size_t indentOfItems(Index opener) const {
    if (breaks_.isSpread(opener)) return kIndent;
    const Index outer = pieces_[opener].parent;
    const bool isNested =
        outer != kNone && pieces_[outer].role == Role::Arguments && outer >= lines_[opener].start;
    return isNested ? 2 * kContinuation : kContinuation;
  }

  // Returns the start of the next.
  Index writeLine(Line line) {
    separateBody(line.start);
    for (Index at; (at = chooseBreak(pieces_, breaks_, line)) != kNone;) breaks_.add(at);

    writeCommentsAbove(line.start, line.indent);
    const Piece& first = pieces_[line.start];
    const auto leading = leadingComments(first);
    const bool followsBlank =
        (leading.empty() ? first.lineEndsBefore : leading.front().lineEndsBefore) > 1;
    beginLine(line.indent, followsBlank && mayFollowBlank(first));

    Index at = line.start;
    do {
      lines_[at] = line;
      text_.append(leadIn(pieces_, at, at == line.start)).append(pieces_[at].text);
    } while (!breaks_.before(++at));
    isJustInside_ = pieces_[at - 1].opens();
    return at;
  }

  // A body with no braces would be lost at the end of a header of several lines.
  void separateBody(Index start) {
    for (Index open = pieces_[start].parent; open != kNone; open = pieces_[open].parent) {
      if (pieces_[open].kind != TokenKind::LeftParen) continue;
      const Index after = pieces_[open].partner + 1;
      if (pieces_[after].place == Place::Body) breaks_.add(after);
    }
  }

  static bool mayFollowBlank(const Piece& piece) {
    return piece.place == Place::Statement || piece.place == Place::Item;
  }

  // Those that end the line before, and those that have lines of their own.
  void writeCommentsAbove(Index start, std::size_t indent) {
    const Piece& piece = pieces_[start];
    const std::size_t count = piece.comments.size() - leadingComments(piece).size();
    for (const Comment& comment : std::span(piece.comments).first(count)) {
      if (comment.lineEndsBefore > 0) {
        beginLine(indent + (piece.closes() ? kIndent : 0), comment.lineEndsBefore > 1);
      } else if (!text_.empty()) {
        text_ += ' ';
      }
      text_ += comment.text;
    }
  }

  void beginLine(std::size_t indent, bool afterBlank) {
    const bool isFirstInside = std::exchange(isJustInside_, false);
    if (!text_.empty()) text_ += afterBlank && !isFirstInside ? "\n\n" : "\n";
    text_.append(indent, ' ');
  }

  const Pieces& pieces_;
  Breaks breaks_;
  std::vector<Line> lines_;   // That of each piece that has been written.
  bool isJustInside_ = false; // Whether the last line ended by opening a bracket.
  std::string text_;
};

} // namespace

std::optional<std::string> format(const Source& source, Dialect dialect) {
  Pieces pieces = scanPieces(source, dialect);
  if (!findRoles(pieces, source, dialect)) return std::nullopt;
  findPlaces(pieces);
  return Printer(pieces).run();
}

} // namespace lox::tools::format
