// What --verify checks of a Body:
//
//   - Each step has the operands, result, name and site that its operation declares.
//   - Control goes forward, or back to the Loop that it is in, and never off the end.
//   - A slot is live wherever it is read, and on every path back from there to its write. So a tier
//     that hands over the live slots loses nothing, and the collector clears nothing in use.
#pragma once

#include "backends/llvm/ir/body.h"

#include <optional>
#include <string>

namespace lox::jit {

// The first fault, if there is one.
std::optional<std::string> findFault(const Body& body);

} // namespace lox::jit
