// Between the paths of files and the URIs by which the protocol names them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lox::tools::lsp {

// Nothing unless it is a `file:` URI on this machine.
[[nodiscard]] std::optional<std::string> pathOfUri(std::string_view uri);
[[nodiscard]] std::string uriOfPath(std::string_view absolutePath);

} // namespace lox::tools::lsp
