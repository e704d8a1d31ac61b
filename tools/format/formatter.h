// Lays a program out in the one style that docs/formatter.md describes. Link loxc_formatter.
//
// Only blanks change: the result has the source's tokens and comments, in their order, and
// formatting it again changes nothing. Imports are not followed.
#pragma once

#include "frontend/dialect.h"
#include "frontend/source.h"

#include <optional>
#include <string>

namespace lox::tools::format {

// The whole text, in UTF-8 with LF line ends as Source::text is. Nothing if the source has errors.
[[nodiscard]] std::optional<std::string> format(const Source& source, Dialect dialect);

} // namespace lox::tools::format
