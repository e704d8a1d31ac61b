// Advice on the slips that people commonly make, above all those brought from other languages.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/dialect.h"
#include "frontend/token.h"

#include <string_view>

namespace lox {

inline constexpr std::string_view kExtensionAdvice =
    "this is an extension, which --std=clox leaves out";

// Adds a label or help, if the tokens on either side of the parser's place in `text` suggest any.
void addHints(Diagnostic& diagnostic, const Token& previous, const Token& current,
              std::string_view text, Dialect dialect);

// What to write instead of another language's word or operator, such as `null`. Empty if unknown.
[[nodiscard]] std::string_view adviceOnForeign(std::string_view spelling);

} // namespace lox
