#include "backends/llvm/ir/profile.h"

#include <algorithm>

namespace lox::jit {

Profile::Profile(const Body& body) : runs_(body.steps.size()), sizeBefore_(body.steps.size() + 1) {
  runs_[0] = static_cast<double>(std::max<std::int64_t>(body.entry->count(), 1));
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    const auto flow = [&](StepIndex to, double runs) {
      if (to > at) runs_[to] += runs;
    };
    // Optimised code counts nothing, so a call can reach a step by a path that has no count.
    double runs = runs_[at];
    if (step.op == Op::Loop || step.op == Op::Piece)
      runs = std::max(runs, static_cast<double>(step.siteAs<HeatSite>().count()));
    if (step.branches) {
      const auto& site = step.siteAs<BranchSite>();
      flow(step.target, static_cast<double>(site.taken));
      flow(step.otherwise, static_cast<double>(site.reached - site.taken));
    } else {
      body.forEachSuccessor(at, [&](StepIndex next) { flow(next, runs); });
    }
    const bool counts = runs > 0 && step.op != Op::Move && step.op != Op::Jump;
    sizeBefore_[at + 1] = sizeBefore_[at] + (counts ? 1 : 0);
  }
}

} // namespace lox::jit
