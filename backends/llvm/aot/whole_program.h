// Compiles a whole program ahead of time. The optimiser is the JIT's. In place of feedback it has
// what inference/ can prove, and wherever that leaves doubt it falls back on the runtime.
#pragma once

#include <cstdint>
#include <string>

namespace lox::jit {

class Program;

enum class Product : std::uint8_t { OptimisedIr, Assembly, ObjectFile };

std::string compileWholeProgram(Program& program, const std::string& name, Product product);

} // namespace lox::jit
