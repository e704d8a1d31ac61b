// The bytes that a string token stands for.
//
// Between double quotes each byte is itself. Between single quotes a backslash begins one of
// \n \t \r \\ \' \" \$ \xHH and \u{H...}, the last of which gives UTF-8.
#pragma once

#include "frontend/source.h"
#include "frontend/token.h"

#include <optional>
#include <string_view>

namespace lox {

struct StringText {
  std::string_view bytes; // They last as long as the source.
  std::optional<Token> badEscape;
};

// `token` is a String, or one of the pieces around interpolations.
[[nodiscard]] StringText decodeString(const Token& token, const Source& source);

} // namespace lox
