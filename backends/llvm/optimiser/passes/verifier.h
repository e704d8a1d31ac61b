// What --verify checks of low-level IR:
//
//   - It is valid LLVM IR, so every value is defined on every path to its use.
//   - Every load, store and call has said what it touches.
//   - No path from a checkpoint to a guard that leaves for it has a write that a program could see.
#pragma once

#include "backends/llvm/optimiser/lower/context.h"

#include <optional>
#include <string>

namespace lox::jit {

// Each gives the first fault, if there is one. The second is for code that no pass has moved.
std::optional<std::string> findFaultInIr(const Context& c);
std::optional<std::string> findFaultInExits(const Context& c);

} // namespace lox::jit
