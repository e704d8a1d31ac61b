#include "backends/llvm/ir/profile.h"

#include <algorithm>

namespace lox::jit {

Profile::Profile(const Body& body)
    : runs_(body.steps.size()), scales_(body.steps.size(), 1), sizeBefore_(body.steps.size() + 1) {
  runs_[0] = static_cast<double>(std::max<std::int64_t>(body.entry->count(), 1));
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    const auto flow = [&](StepIndex to, double runs) {
      if (to > at) runs_[to] += runs;
    };
    if (step.op == Op::Loop) scaleLoop(step, at);
    // A call can come back from optimised code at a step that no count leads to.
    double runs = runs_[at];
    if (step.op == Op::Loop || step.op == Op::Piece)
      runs = std::max(runs, scaled(at, step.siteAs<HeatSite>().count()));
    if (step.branches) {
      const auto& site = step.siteAs<BranchSite>();
      flow(step.target, scaled(at, site.taken));
      flow(step.otherwise, scaled(at, site.reached - site.taken));
    } else {
      body.forEachSuccessor(at, [&](StepIndex next) { flow(next, runs); });
    }
    const bool counts = runs > 0 && step.op != Op::Move && step.op != Op::Jump;
    sizeBefore_[at + 1] = sizeBefore_[at] + (counts ? 1 : 0);
  }
}

// The entry in which it changed tier was seen in part.
void Profile::scaleLoop(const Step& loop, StepIndex at) {
  const double entries = runs_[at] / scales_[at];
  const auto unseen = static_cast<double>(loop.siteAs<HeatSite>().optimisedRuns());
  if (unseen <= 1 || entries <= 1) return;
  const double scale = scales_[at] * entries / std::max(entries - unseen + 1, 1.0);
  std::fill(scales_.begin() + at, scales_.begin() + loop.target + 1, scale);
}

} // namespace lox::jit
