#include "tools/lsp/positions.h"

#include "frontend/utf8.h"

#include <algorithm>

namespace lox::tools::lsp {

Positions::Positions(std::string_view text, Encoding encoding, bool pairsLineEnds, bool lostMark)
    : text_(text), encoding_(encoding) {
  if (std::string_view mark = kByteOrderMark; lostMark) markUnits_ = takeUnits(mark);
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (static_cast<unsigned char>(c) >= 0x80) {
      std::string_view rest = text.substr(at);
      const std::size_t units = takeUnits(rest);
      const std::size_t end = text.size() - rest.size();
      if (end - at > units) surpluses_.push_back({end, surpluses_.back().bytes + end - at - units});
      at = end;
      continue;
    }
    ++at;
    if (c == '\n' || (c == '\r' && !(pairsLineEnds && text.substr(at).starts_with('\n'))))
      lineStarts_.push_back(at);
  }
}

std::size_t Positions::takeUnits(std::string_view& text) const {
  const std::size_t before = text.size();
  const char32_t code = takeCharacter(text).code;
  if (encoding_ == Encoding::Utf8) return before - text.size();
  return encoding_ == Encoding::Utf16 && code > 0xFFFF ? 2 : 1;
}

std::size_t Positions::unitsBefore(std::size_t offset) const {
  return offset -
         std::prev(std::ranges::upper_bound(surpluses_, offset, {}, &Surplus::offset))->bytes;
}

std::size_t Positions::offsetOf(Position position) const {
  if (position.line >= lineStarts_.size()) return text_.size();
  std::string_view rest = text_.substr(lineStarts_[position.line]);
  std::size_t units = position.line == 0 ? markUnits_ : 0;
  while (!rest.empty() && rest[0] != '\n' && rest[0] != '\r') {
    std::string_view after = rest;
    units += takeUnits(after);
    if (units > position.character) break;
    rest = after;
  }
  return text_.size() - rest.size();
}

Position Positions::positionOf(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  const auto start = std::prev(std::ranges::upper_bound(lineStarts_, offset));
  const auto line = static_cast<std::size_t>(start - lineStarts_.begin());
  return {line, unitsBefore(offset) - unitsBefore(*start) + (line == 0 ? markUnits_ : 0)};
}

} // namespace lox::tools::lsp
