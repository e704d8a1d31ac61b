// The optimiser's front door: high-level IR and its feedback in, low-level IR out.
//
// Translation reads the heap and the sites, so it runs on the program's thread. Its result refers
// to them only by address, so LLVM can optimise and compile it on any other.
#pragma once

#include "backends/llvm/ir/program.h"
#include "backends/llvm/optimiser/exit.h"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace llvm {
class Function;
} // namespace llvm

namespace lox::jit {

class Linkage;

struct Request {
  Program* program = nullptr;
  Routine* routine = nullptr;
  // The Loop step, for code that a running baseline frame enters; see LoopResult.
  std::optional<StepIndex> loop;
  // Without, there are no exits: each fast path falls back on the runtime, and rejoins.
  bool speculates = false;
  bool explains = false;             // Whether exits can tell which guard failed.
  const void* deoptimiser = nullptr; // LoopResult (Exit*, reason, baseline frame or null)
  std::span<std::uint64_t>* exitBuffer = nullptr; // Replaced by a larger one as needed.
};

struct Translation {
  std::vector<std::unique_ptr<Exit>> exits;
  std::vector<const Routine*> inlined;
  std::size_t size = 0; // See LowBuilder::size.
};

// Gives `function`, which is empty, its body.
Translation translate(const Request& request, llvm::Function* function, Linkage& linkage);

// How many of the steps from `first` to `last` have ever run.
std::size_t countStepsRun(const Body& body, StepIndex first, StepIndex last);

} // namespace lox::jit
