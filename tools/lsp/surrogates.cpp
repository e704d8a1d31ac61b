#include "tools/lsp/surrogates.h"

#include <charconv>
#include <cstdint>
#include <string_view>

namespace lox::tools::lsp {
namespace {

constexpr std::string_view kReplacementEscape = "\\uFFFD";
constexpr std::size_t kEscapeLength = kReplacementEscape.size();

enum class Half : std::uint8_t { Neither, High, Low };

Half halfEscapedAt(std::string_view json, std::size_t at) {
  const std::string_view escape = json.substr(at, kEscapeLength);
  if (escape.size() < kEscapeLength || !escape.starts_with("\\u")) return Half::Neither;
  unsigned unit = 0;
  std::from_chars(escape.data() + 2, escape.data() + escape.size(), unit, 16);
  if (unit < 0xD800 || unit > 0xDFFF) return Half::Neither;
  return unit < 0xDC00 ? Half::High : Half::Low;
}

} // namespace

std::string withoutLoneSurrogates(std::string json) {
  // Each step passes the escaped character too, which may be a backslash.
  for (std::size_t at = json.find('\\'); at != std::string::npos; at = json.find('\\', at + 2)) {
    const Half half = halfEscapedAt(json, at);
    if (half == Half::High && halfEscapedAt(json, at + kEscapeLength) == Half::Low) {
      at += kEscapeLength;
    } else if (half != Half::Neither) {
      kReplacementEscape.copy(&json[at], kEscapeLength);
    }
  }
  return json;
}

} // namespace lox::tools::lsp
