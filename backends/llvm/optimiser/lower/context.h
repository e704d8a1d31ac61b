// The parts that one pass over a function is made of. Each has its own state, and knows only those
// before it. The lowering of an operation has no state, and is given all of them.
#pragma once

#include "backends/llvm/optimiser/control/inliner.h"
#include "backends/llvm/optimiser/control/loops.h"
#include "backends/llvm/optimiser/control/signature.h"
#include "backends/llvm/optimiser/control/work_counter.h"

namespace lox::jit {

// What lasts from one pass to the next.
struct Findings {
  Landmarks landmarks;
  LoopPlans loopPlans;
  SignaturePlan signature;
};

struct Context {
  Context(const Request& request, llvm::Function* function, Linkage& linkage, Findings& findings,
          Translation& result)
      : request(request), program(*request.program), function(function), findings(findings),
        result(result), b(function, linkage), at(b, flow, program.runtime, findings.landmarks),
        loops({b, flow, guards, wholes, request}, at, checkpoints, findings.loopPlans) {}

  [[nodiscard]] bool speculates() const { return request.speculates(); }

  const Request& request;
  Program& program;
  llvm::Function* function;
  Findings& findings;
  Translation& result;

  Builder b;
  Flow flow{b};
  Cursor at;
  Checkpoints checkpoints{b, flow, request, result};
  Guards guards{b, flow, at, checkpoints, request};
  Wholes wholes{b, flow, at, guards, request};
  Loops loops;
  Inliner inliner{b, at, request};
  Signature signature{flow, guards, wholes, request, findings.signature};
  WorkCounter work{b, at, checkpoints, guards, request};
};

} // namespace lox::jit
