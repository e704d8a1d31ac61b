#include "tools/dap/literal.h"

#include "frontend/utf8.h"

#include <fmt/format.h>

namespace lox::tools::dap {
namespace {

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
    const char first = rest.front();
    const std::size_t before = rest.size();
    const Character character = takeCharacter(rest);
    // A control character, or a byte that is not UTF-8.
    if (before - rest.size() == 1 && (character.code < 0x20 || character.code >= 0x7F)) {
      needsEscapes = true;
      escaped += escapeOf(first);
    } else {
      if (first == '\\' || first == '\'' || first == '$') escaped += '\\';
      escaped += character.text;
    }
  }
  return needsEscapes ? '\'' + escaped + '\'' : '"' + std::string(bytes) + '"';
}

} // namespace lox::tools::dap
