// The "ast" backend: rebuilds the tree that the parser never made, and prints it.
//
// It knows only the public plugin interface, so it is the one to read before writing your own.
#pragma once

#include "frontend/plugin.h"

namespace lox::ast {

const Backend& backend();

} // namespace lox::ast
