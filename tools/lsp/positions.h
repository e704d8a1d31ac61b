// Between offsets in a text and the protocol's positions.
//
// A position counts lines from 0, each ended by LF, CRLF or CR, and then units of the agreed
// encoding. One that lies beyond its line or the text means the end of that.
#pragma once

#include "frontend/span.h"

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace lox::tools::lsp {

enum class Encoding : std::uint8_t { Utf8, Utf16, Utf32 };

struct Position {
  std::size_t line = 0;
  std::size_t character = 0;
};

struct Range {
  Position start;
  Position end;
};

inline constexpr std::string_view kByteOrderMark = "\uFEFF";

class Positions {
public:
  // For text just as the client has it.
  static Positions ofBuffer(std::string_view text, Encoding encoding) {
    return {text, encoding, /*pairsLineEnds=*/true, /*lostMark=*/false};
  }
  // For Source::text, in which each CRLF has become an LF. `lostMark` says that the client's text
  // also starts with a byte-order mark, which it counts and the source has dropped.
  static Positions ofSource(std::string_view text, Encoding encoding, bool lostMark) {
    return {text, encoding, /*pairsLineEnds=*/false, lostMark};
  }

  // Within a character, it gives the character's start.
  [[nodiscard]] std::size_t offsetOf(Position position) const;
  [[nodiscard]] Position positionOf(std::size_t offset) const;
  [[nodiscard]] Range rangeOf(Span span) const {
    return {positionOf(span.offset), positionOf(std::size_t{span.offset} + span.length)};
  }

private:
  // After each character that has more bytes than units: how many more there have been so far.
  struct Surplus {
    std::size_t offset;
    std::size_t bytes;
  };

  Positions(std::string_view text, Encoding encoding, bool pairsLineEnds, bool lostMark);
  // Takes the first character of `text`, and returns how many units it has.
  std::size_t takeUnits(std::string_view& text) const;
  [[nodiscard]] std::size_t unitsBefore(std::size_t offset) const;

  std::string_view text_;
  Encoding encoding_;
  std::size_t markUnits_ = 0;
  std::vector<std::size_t> lineStarts_{0};
  std::vector<Surplus> surpluses_{{0, 0}};
};

} // namespace lox::tools::lsp
