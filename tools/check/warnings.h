// Finds the warnings of a program and its imports. Where there is doubt it says nothing.
#pragma once

#include "tools/check/program.h"
#include "tools/check/warning.h"

#include <vector>

namespace lox::check {

// In the order of the files, and of the text in each. They last as long as the program.
[[nodiscard]] std::vector<Warning> warningsOf(const Program& program);

// Help with an undefined name that belongs to another language or dialect. Empty for any other.
[[nodiscard]] std::string_view adviceOnUndefined(std::string_view name, Dialect dialect);

} // namespace lox::check
