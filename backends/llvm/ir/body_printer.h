// --emit=jit-steps: each function's Body as text.
#pragma once

#include <string>

namespace lox::jit {

class Program;

std::string printSteps(Program& program);

} // namespace lox::jit
