// Finds the warnings of a program and its imports. Where there is doubt it says nothing.
#pragma once

#include "tools/check/program.h"
#include "tools/check/warning.h"

#include <vector>

namespace lox::check {

// In the order of the files, and of the text in each. They last as long as the program.
[[nodiscard]] std::vector<Warning> warningsOf(const Program& program);

} // namespace lox::check
