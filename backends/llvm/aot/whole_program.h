// Compiles a whole program ahead of time. The optimiser is the JIT's, with no feedback to go on:
// each operation has an inline fast path or cache, and falls back on the runtime.
#pragma once

#include <cstdint>
#include <string>

namespace lox::jit {

class Program;

enum class Product : std::uint8_t { OptimisedIr, Assembly, ObjectFile };

std::string compileWholeProgram(Program& program, const std::string& name, Product product);

} // namespace lox::jit
