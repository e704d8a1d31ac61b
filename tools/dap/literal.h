// A string as Lox source text, so that any bytes show on one line, and no two strings look alike.
#pragma once

#include <string>
#include <string_view>

namespace lox::tools::dap {

// In double quotes, unless it needs the escapes that only single quotes have.
std::string literalOf(std::string_view bytes);

} // namespace lox::tools::dap
