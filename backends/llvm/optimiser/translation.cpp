#include "backends/llvm/optimiser/translation.h"

#include "backends/llvm/optimiser/lower/lowering.h"
#include "backends/llvm/optimiser/passes/counters.h"
#include "backends/llvm/optimiser/passes/verifier.h"
#include "runtime/runtime.h"
#include "runtime/verification.h"

#include <llvm/ADT/PostOrderIterator.h>

namespace lox::jit {
namespace {

// One loop's plan can rest on another's, so a long chain of them could take a pass for each.
constexpr std::size_t kHopefulPasses = 12;

void verify(const Context& c, std::optional<std::string> (*findFault)(const Context&)) {
  Runtime& runtime = c.program.runtime;
  if (const auto fault = runtime.options.verify ? findFault(c) : std::nullopt)
    failVerification(runtime, "the code for " + c.request.routine->label, *fault);
}

void improveLoops(Context& c) {
  for (LoopNote& loop : c.loops.closed) {
    if (loop.latches.empty()) continue;
    const llvm::ReversePostOrderTraversal<llvm::Function*> traversal(c.function);
    const std::vector<llvm::BasicBlock*> order(traversal.begin(), traversal.end());
    Hoister hoister(c, loop, order);
    hoister.run();
    compareAsIntegers(hoister);
    if (c.request.isFull && c.request.isBold()) checkBoundsOnce(hoister);
  }
}

} // namespace

Translation translate(const Request& request, llvm::Function* function, Linkage& linkage) {
  Findings findings;
  for (std::size_t pass = 1;; ++pass, function->deleteBody()) {
    findings.loopPlans.isStale = false;
    findings.loopPlans.isPessimistic = pass > kHopefulPasses;
    Context c(request, function, linkage, findings);
    lower::function(c);
    if (findings.loopPlans.isStale) continue;

    verify(c, findFaultInIr);
    verify(c, findFaultInExits);
    if (request.speculates()) {
      improveLoops(c);
      verify(c, findFaultInIr);
    }
    c.result.size = c.b.size;
    c.result.passes = pass;
    return std::move(c.result);
  }
}

} // namespace lox::jit
