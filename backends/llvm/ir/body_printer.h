// --emit=jit-steps: each function's Body as text.
#pragma once

#include <string>

namespace lox {
class Runtime;
} // namespace lox

namespace lox::jit {

class Program;
struct Body;
struct Step;

std::string stepText(const Body& body, const Step& step, Runtime& runtime);
std::string printSteps(Program& program);

} // namespace lox::jit
