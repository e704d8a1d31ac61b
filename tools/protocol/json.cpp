#include "tools/protocol/json.h"

#include <nlohmann/json.hpp>

#include <charconv>
#include <cstdint>

namespace lox::tools::protocol {
namespace {

bool isTooDeep(std::string_view body) {
  int depth = 0;
  bool inString = false;
  for (std::size_t i = 0; i < body.size(); ++i) {
    const char c = body[i];
    if (c == '"') {
      inString = !inString;
    } else if (inString) {
      if (c == '\\') ++i;
    } else if (c == '[' || c == '{') {
      if (++depth > kMaxJsonDepth) return true;
    } else if (c == ']' || c == '}') {
      --depth;
    }
  }
  return false;
}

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

// Turns the escape of each lone half into that of U+FFFD.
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

} // namespace

Json parseBody(std::string_view body) {
  if (isTooDeep(body)) return Json::value_t::discarded;
  return Json::parse(withoutLoneSurrogates(std::string(body)), nullptr, /*allow_exceptions=*/false);
}

std::string bodyOf(const Json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

} // namespace lox::tools::protocol
