#include "tools/format/pieces.h"

#include "frontend/scanner.h"

#include <algorithm>
#include <utility>

namespace lox::tools::format {
namespace {

// `skipped` is what the scanner passed over before the piece: blanks, comments and any `#!` line.
void readSkipped(std::string_view skipped, Piece& piece) {
  while (!skipped.empty()) {
    std::size_t length = 1;
    if (skipped[0] == '\n') {
      ++piece.lineEndsBefore;
    } else if (skipped[0] == '/' || skipped[0] == '#') {
      length = skipped.starts_with("/*") ? skipped.find("*/", 2) + 2 : skipped.find('\n');
      length = std::min(length, skipped.size());
      std::string_view text = skipped.substr(0, length);
      while (text.ends_with('\r')) text.remove_suffix(1); // It would become part of the line end.
      piece.comments.push_back({text, std::exchange(piece.lineEndsBefore, 0)});
    }
    skipped.remove_prefix(length);
  }
}

} // namespace

bool Piece::followsLineEnd() const {
  return lineEndsBefore > 0 ||
         std::ranges::any_of(comments, [](const Comment& each) { return each.lineEndsBefore > 0; });
}

Pieces scanPieces(const Source& source, Dialect dialect) {
  const std::string_view text = source.text();
  Scanner scanner(source, dialect);
  Pieces pieces;
  std::size_t end = 0;
  for (;;) {
    Token token = scanner.next();
    const std::size_t start = token.span.offset;
    Piece& piece = pieces.emplace_back();
    piece.kind = token.kind;
    readSkipped(text.substr(end, start - end), piece);
    while (scanner.isInterpolating() && token.kind != TokenKind::Eof) token = scanner.next();
    end = token.span.offset + token.span.length;
    piece.text = text.substr(start, end - start);
    if (piece.kind == TokenKind::Eof) return pieces;
  }
}

} // namespace lox::tools::format
