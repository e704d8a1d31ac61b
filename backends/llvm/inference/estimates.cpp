#include "backends/llvm/inference/estimates.h"

#include "backends/llvm/inference/inference.h"

namespace lox::jit {
namespace {

constexpr double kCalls = 1 << 12; // Enough that a rare branch still has a whole count.
constexpr double kTurns = 8;
constexpr double kMostRuns = 0x1p50;

bool has(const Possible& value, Kind kind) {
  return std::ranges::count(value.origins, kind, &Origin::kind) > 0;
}

Feedback ofCallee(const Possible& callee) {
  return (has(callee, Kind::Class) ? seen::kClassCallee : 0) |
         (has(callee, Kind::BoundMethod) ? seen::kBoundCallee : 0);
}

// Any may be so, and each costs little code.
Feedback guessedOf(const Step& step) {
  if (step.op == Op::Call) return seen::kClassCallee;
  return step.op == Op::Invoke ? seen::kSharedMethod | seen::kFieldCallee : 0;
}

Feedback inferredOf(const Step& step, StepIndex at, const Inferred& inferred) {
  if (step.op == Op::Add) return seen::kShortSum | seen::kGrowth;
  if (step.op == Op::Equal || step.op == Op::NotEqual) return seen::kSharedBytes;
  if (step.op == Op::Call) return ofCallee(inferred.operandOf(step, 0)) | seen::kShortResult;
  if (step.op == Op::GetProperty && has(inferred.results[at], Kind::BoundMethod))
    return seen::kMethod | seen::kSharedMethod;
  if (step.op != Op::Invoke) return 0;
  const Possible& field = inferred.invokedFields.at(at);
  return seen::kSharedMethod | seen::kShortResult | (field.isEmpty() ? 0 : seen::kFieldCallee) |
         ofCallee(field);
}

} // namespace

void estimateSites(const Body& body, const Inferred* inferred) {
  std::vector<double> runs(body.steps.size());
  runs[0] = kCalls;
  body.entry->granted = static_cast<std::int64_t>(kCalls);
  std::vector<StepIndex> loopEnds; // Of those around the step, outermost first.
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    while (!loopEnds.empty() && loopEnds.back() < at) loopEnds.pop_back();
    if (inferred != nullptr && !inferred->isReached[at]) continue;
    if (step.site != nullptr)
      step.site->seen = inferred != nullptr ? inferredOf(step, at, *inferred) : guessedOf(step);
    if (step.op == Op::Loop) {
      loopEnds.push_back(step.target);
      runs[at] = std::min(runs[at] * kTurns, kMostRuns);
      step.siteAs<HeatSite>().granted = static_cast<std::int64_t>(runs[at]);
    }
    if (isCall(step.op)) step.siteAs<CallSite>().calls = static_cast<std::uint64_t>(runs[at]);

    // A way out of a loop is taken once in so many turns, and other ways equally often.
    const auto weightOf = [&](StepIndex next) {
      if (inferred != nullptr && !inferred->isReached[next]) return 0.0;
      const bool leaves =
          !loopEnds.empty() && (next > loopEnds.back() || body.steps[next].op == Op::Return);
      return leaves ? 1 : kTurns - 1;
    };
    double total = 0;
    body.forEachSuccessor(at, [&](StepIndex next) { total += weightOf(next); });
    const auto runsTo = [&](StepIndex next) {
      return runs[at] * weightOf(next) / std::max(total, 1.0);
    };
    body.forEachSuccessor(at, [&](StepIndex next) { runs[next] += next > at ? runsTo(next) : 0; });
    if (!step.branches) continue;
    step.siteAs<BranchSite>().reached = static_cast<std::uint64_t>(runs[at]);
    step.siteAs<BranchSite>().taken = static_cast<std::uint64_t>(runsTo(step.target));
  }
}

} // namespace lox::jit
