#include "tools/format/encoding.h"

#include "frontend/utf8.h"

#include <algorithm>
#include <array>

namespace lox::tools::format {
namespace {

struct Encoding {
  std::string_view mark;
  std::size_t unitBytes;
  bool isBigEndian;
};

constexpr std::array kEncodings{Encoding{"\xFF\xFE", 2, false}, Encoding{"\xFE\xFF", 2, true},
                                Encoding{"\xEF\xBB\xBF", 1, false}, Encoding{"", 1, false}};

void appendUnit(std::string& bytes, char32_t unit, const Encoding& encoding) {
  const auto low = static_cast<char>(unit & 0xFFU);
  const auto high = static_cast<char>(unit >> 8U);
  bytes += encoding.isBigEndian ? std::string{high, low} : std::string{low, high};
}

// What was UTF-16 has been decoded to valid UTF-8.
std::string encodeText(std::string_view text, const Encoding& encoding) {
  if (encoding.unitBytes == 1) return std::string(text);
  std::string bytes;
  while (!text.empty()) {
    const char32_t code = takeCharacter(text).code;
    if (code >= 0x10000) appendUnit(bytes, 0xD800 + ((code - 0x10000) >> 10U), encoding);
    appendUnit(bytes, code >= 0x10000 ? 0xDC00 + (code & 0x3FFU) : code, encoding);
  }
  return bytes;
}

// What stands in the original for the first line end of the text.
std::string_view lineEndOf(std::string_view original, std::string_view decoded,
                           const Encoding& encoding) {
  const std::string firstLine = encodeText(decoded.substr(0, decoded.find('\n')), encoding);
  const std::string_view rest =
      original.substr(std::min(encoding.mark.size() + firstLine.size(), original.size()));
  for (const std::string_view lineEnd : {"\r\n", "\r"})
    if (rest.starts_with(encodeText(lineEnd, encoding))) return lineEnd;
  return "\n";
}

} // namespace

std::string encodeLike(std::string_view original, const Source& source, std::string_view text) {
  const Encoding& encoding = *std::ranges::find_if(
      kEncodings, [&](const Encoding& each) { return original.starts_with(each.mark); });
  // A string may hold CRs of its own, which must not be taken for line ends. Source would do that
  // to one before an LF, and to all of them in a file of one line.
  const bool needsCrLf = text.find("\r\n") != std::string_view::npos;
  const bool needsSecondLine =
      std::ranges::count(text, '\n') == 1 && std::ranges::count(text, '\r') > 1;
  const std::string_view lineEnd =
      needsCrLf ? "\r\n" : lineEndOf(original, source.text(), encoding);

  std::string lines;
  for (const char byte : text) lines += byte == '\n' ? lineEnd : std::string_view(&byte, 1);
  if (needsSecondLine) lines += lineEnd;
  return std::string(encoding.mark) + encodeText(lines, encoding);
}

} // namespace lox::tools::format
