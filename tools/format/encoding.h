// Undoes what Source does to a file, so that a formatted one keeps its encoding and its line ends.
#pragma once

#include "frontend/source.h"

#include <string>
#include <string_view>

namespace lox::tools::format {

// `text` as the editor that saved `original` would save it. `source` was decoded from `original`.
// A file with mixed line ends gets those of its first line.
[[nodiscard]] std::string encodeLike(std::string_view original, const Source& source,
                                     std::string_view text);

} // namespace lox::tools::format
