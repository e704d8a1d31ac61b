// The bytecode backend: the stack VM that runs programs by default, and its two listings.
#pragma once

#include "frontend/plugin.h"

namespace lox::bytecode {

const Backend& backend();

} // namespace lox::bytecode
