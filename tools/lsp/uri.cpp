#include "tools/lsp/uri.h"

#include <fmt/format.h>

#include <cctype>
#include <charconv>

namespace lox::tools::lsp {

std::optional<std::string> pathOfUri(std::string_view uri) {
  const auto take = [&](std::string_view prefix) {
    if (!uri.starts_with(prefix)) return false;
    uri.remove_prefix(prefix.size());
    return true;
  };
  if (!take("file:")) return std::nullopt;
  if (take("//")) take("localhost");
  if (!uri.starts_with('/')) return std::nullopt;

  std::string path;
  for (std::size_t at = 0; at < uri.size(); ++at) {
    const char* digits = uri.data() + at + 1;
    unsigned char byte = 0;
    const bool isEscape = uri[at] == '%' && at + 2 < uri.size() &&
                          std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    path += isEscape ? static_cast<char>(byte) : uri[at];
    if (isEscape) at += 2;
  }
  if (path.find('\0') != std::string::npos) return std::nullopt;
  return path;
}

std::string uriOfPath(std::string_view absolutePath) {
  std::string uri = "file://";
  for (const char c : absolutePath) {
    const auto byte = static_cast<unsigned char>(c);
    const bool isPlain =
        std::isalnum(byte) != 0 || std::string_view("/-._~").find(c) != std::string_view::npos;
    uri += isPlain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

} // namespace lox::tools::lsp
