// Help with a global that nothing defines, which a warning and a failed run give alike.
//
// In each function, `offset` is where the program mentions the name.
#pragma once

#include "tools/check/program.h"

#include <string>
#include <string_view>
#include <vector>

namespace lox::check {

// For a name that is spelled as its author meant, such as a field with no `this.`, or another
// language's word. Empty for any other.
[[nodiscard]] std::string adviceOnUndefined(const Program& program, std::string_view name,
                                            std::uint32_t offset);

// What it may be a misspelling of, besides a native. This goes through every symbol.
[[nodiscard]] std::vector<std::string_view> namesInReach(const Program& program,
                                                         std::uint32_t offset);

} // namespace lox::check
