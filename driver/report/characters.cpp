#include "driver/report/characters.h"

#include "frontend/source.h"

#include <array>
#include <bit>
#include <clocale>
#include <cwchar>

namespace lox::driver {

Character takeCharacter(std::string_view& text) {
  constexpr std::array<char32_t, 5> kLeastCodeOfLength{0, 0, 0x80, 0x800, 0x10000};
  const std::string_view whole = text;
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t length = std::countl_one(lead);
  text.remove_prefix(1);
  if (length == 0) return {whole.substr(0, 1), lead};
  if (length == 1 || length > 4 || length > whole.size()) return kReplacementCharacter;

  char32_t code = lead & (0x7FU >> length);
  for (const char byte : whole.substr(1, length - 1)) {
    if (!continuesCharacter(byte)) return kReplacementCharacter;
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  const bool isSurrogate = code >= 0xD800 && code < 0xE000;
  if (code < kLeastCodeOfLength[length] || code > 0x10FFFF || isSurrogate) {
    return kReplacementCharacter;
  }
  text = whole.substr(length);
  return {whole.substr(0, length), code};
}

int widthOf(char32_t code) {
  // Sources are UTF-8 whatever the user's locale is.
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (utf8 == nullptr && code >= 0xA0) return 1;
  const locale_t before = uselocale(utf8);
  const int width = wcwidth(static_cast<wchar_t>(code));
  uselocale(before);
  return width;
}

} // namespace lox::driver
