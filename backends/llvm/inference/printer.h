// --emit=inferred: the classes' layouts, and each function's steps with what they may give.
#pragma once

#include <string>

namespace lox::jit {

class Program;

std::string printInference(Program& program);

} // namespace lox::jit
