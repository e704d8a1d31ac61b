// How two texts differ, in a few printable lines however large they are.
#pragma once

#include <string>
#include <string_view>

namespace lox::tools::test {

// Each line starts with `-` if it is only expected, `+` if it is only actual, and else a space.
std::string shortDiff(std::string_view expected, std::string_view actual);

} // namespace lox::tools::test
