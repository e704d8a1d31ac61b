// An editor's buffer may hold half of a UTF-16 pair, which JSON can spell and UTF-8 cannot. To
// refuse that message would leave our copy of the document behind the client's for good.
#pragma once

#include <string>

namespace lox::tools::lsp {

// Turns the escape of each lone half into that of U+FFFD, which is one unit too.
[[nodiscard]] std::string withoutLoneSurrogates(std::string json);

} // namespace lox::tools::lsp
