#include "frontend/escapes.h"

#include "frontend/utf8.h"

#include <algorithm>
#include <charconv>
#include <string>

namespace lox {
namespace {

std::optional<char32_t> fromHexadecimal(std::string_view digits) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number, 16);
  return error == std::errc() && end == digits.end() ? std::optional(number) : std::nullopt;
}

bool isScalarValue(char32_t code) { return code < 0xD800 || (code >= 0xE000 && code <= 0x10FFFF); }

// Of the escape that `text` begins with, whether or not it is a valid one.
std::size_t lengthOfEscape(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdefABCDEF";
  const auto afterDigits = [&](std::size_t from) {
    return std::min(text.find_first_not_of(kDigits, from), text.size());
  };
  if (text.starts_with("\\x")) return std::min<std::size_t>(afterDigits(2), 4);
  if (text.starts_with("\\u{")) {
    const std::size_t end = afterDigits(3);
    return end + (text.substr(end).starts_with('}') ? 1 : 0);
  }
  std::size_t length = 2;
  while (length < text.size() && continuesCharacter(text[length])) ++length;
  return length;
}

// Returns whether the escape is valid.
bool appendEscape(std::string& bytes, std::string_view escape) {
  constexpr std::string_view kLetters = "ntr\\'\"$";
  constexpr std::string_view kMeanings = "\n\t\r\\'\"$";
  if (const std::size_t at = kLetters.find(escape[1]); at != std::string_view::npos) {
    bytes += kMeanings[at];
    return escape.size() == 2;
  }
  if (escape[1] == 'x' && escape.size() == 4) {
    bytes += static_cast<char>(fromHexadecimal(escape.substr(2)).value_or(0));
    return true;
  }
  if (!escape.starts_with("\\u{") || !escape.ends_with('}')) return false;
  const auto code = fromHexadecimal(escape.substr(3, escape.size() - 4));
  if (!code || !isScalarValue(*code)) return false;
  appendUtf8(bytes, *code);
  return true;
}

// The part of the token's text that `part` views.
Token within(const Token& token, std::string_view part) {
  const auto before = static_cast<std::size_t>(part.data() - token.text.data());
  const auto linesAfter = std::ranges::count(token.text.substr(before), '\n');
  return {token.kind,
          {token.span.offset + static_cast<std::uint32_t>(before),
           static_cast<std::uint32_t>(part.size()),
           token.span.line - static_cast<std::uint32_t>(linesAfter)},
          part};
}

} // namespace

StringText decodeString(const Token& token, const Source& source) {
  const bool interpolates =
      token.kind == TokenKind::StringStart || token.kind == TokenKind::StringMiddle;
  std::string_view rest = token.text.substr(1, token.text.size() - (interpolates ? 3 : 2));
  const bool hasEscapes = token.text.starts_with('\'') || token.text.starts_with('}');
  if (!hasEscapes || rest.find('\\') == std::string_view::npos) return {rest, std::nullopt};

  std::string bytes;
  for (std::size_t at = 0; (at = rest.find('\\')) != std::string_view::npos;) {
    bytes += rest.substr(0, at);
    const std::string_view escape = rest.substr(at, lengthOfEscape(rest.substr(at)));
    if (!appendEscape(bytes, escape)) return {{}, within(token, escape)};
    rest.remove_prefix(at + escape.size());
  }
  return {source.keep(bytes.append(rest)), std::nullopt};
}

} // namespace lox
