#include "backends/llvm/optimiser/translation.h"

#include "backends/llvm/optimiser/lower/lowering.h"
#include "backends/llvm/optimiser/passes/counters.h"
#include "backends/llvm/optimiser/passes/verifier.h"
#include "backends/llvm/x86_64/compiled_function.h"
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
    if (c.speculates()) compareAsIntegers(hoister);
    if (c.request.isFull && c.request.isBold()) checkBoundsOnce(hoister);
  }
}

llvm::Function* makeInner(llvm::Function& outer, const SignaturePlan& plan) {
  llvm::Function* inner = makeCompiledFunction(
      *outer.getParent(), plan.typeOf(outer.getFunctionType()), outer.getName() + ".inner");
  inner->setLinkage(llvm::GlobalValue::InternalLinkage);
  return inner;
}

// Returns whether the code is right: that is, whether the pass has found nothing new.
bool runPass(const Request& request, llvm::Function* function, Linkage& linkage, Findings& findings,
             Translation& result) {
  findings.loopPlans.isStale = findings.signature.isStale = false;
  Context c(request, function, linkage, findings, result);
  lower::function(c);
  if (findings.loopPlans.isStale || findings.signature.isStale) return false;

  verify(c, findFaultInIr);
  verify(c, findFaultInExits);
  if (request.hasCounts()) {
    improveLoops(c);
    verify(c, findFaultInIr);
  }
  result.size = c.b.size;
  return true;
}

} // namespace

Translation translate(const Request& request, llvm::Function* function, Linkage& linkage) {
  Findings findings;
  for (std::size_t pass = 1;; ++pass) {
    findings.loopPlans.isPessimistic = pass > kHopefulPasses;
    llvm::Function* inner =
        findings.signature.isSpecial() ? makeInner(*function, findings.signature) : nullptr;
    Translation result;
    if (!runPass(request, inner != nullptr ? inner : function, linkage, findings, result)) {
      (inner != nullptr ? inner : function)->deleteBody();
      if (inner != nullptr) inner->eraseFromParent();
      continue;
    }
    if (inner != nullptr) {
      Context outer(request, function, linkage, findings, result);
      lower::outerFunction(outer, inner);
      verify(outer, findFaultInIr);
    }
    return result;
  }
}

} // namespace lox::jit
