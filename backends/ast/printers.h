// The two ways to write a Tree as text.
#pragma once

#include "backends/ast/tree.h"

#include <string>

namespace lox::ast {

// One statement to a line, indented under the statement that holds it.
std::string toSExpressions(const Tree& tree);

std::string toGraphviz(const Tree& tree);

} // namespace lox::ast
