#include "tools/dap/literal.h"

#include "frontend/source.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace lox::tools::dap {
namespace {

// The length of the character that begins the text, or 0 if it is a control or is not UTF-8.
std::size_t visibleLengthOf(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t length = std::countl_one(lead);
  if (length == 0) return lead >= ' ' && lead != 0x7F ? 1 : 0;

  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) code = code << 6U | (byte & 0x3FU);
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return 0;
  std::string proper;
  appendUtf8(proper, code);
  return text.starts_with(proper) ? proper.size() : 0;
}

std::string escapeOf(char byte) {
  switch (byte) {
  case '\n': return "\\n";
  case '\r': return "\\r";
  case '\t': return "\\t";
  default: return fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
  }
}

} // namespace

std::string literalOf(std::string_view bytes) {
  bool needsEscapes = bytes.find('"') != std::string_view::npos;
  std::string escaped;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t length = visibleLengthOf(rest);
    if (length == 0) {
      needsEscapes = true;
      escaped += escapeOf(rest.front());
    } else {
      if (rest.front() == '\\' || rest.front() == '\'' || rest.front() == '$') escaped += '\\';
      escaped += rest.substr(0, length);
    }
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return needsEscapes ? '\'' + escaped + '\'' : '"' + std::string(bytes) + '"';
}

} // namespace lox::tools::dap
