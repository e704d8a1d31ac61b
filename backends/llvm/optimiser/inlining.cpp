// Which calls to inline, and inlining them. LLVM's time grows with the code that it is given, so
// the budget goes to small callees, frequent calls, and calls that would make an object escape.
#include "backends/llvm/optimiser/translator.h"

namespace lox::jit {
namespace {

// Sizes are in steps that have run.
constexpr std::size_t kTinySteps = 10; // About the size of the call itself.
constexpr std::size_t kMaxCalleeSteps = 120;
constexpr std::size_t kMaxRecursiveSteps = 24;
constexpr std::size_t kMaxUnprofiledSteps = 40;
constexpr std::size_t kBudget = 400;
constexpr std::size_t kTinyBudget = 2 * kBudget;
constexpr std::size_t kMaxDepth = 10;
// Calls for each run of the function or loop being compiled.
constexpr double kMinFrequency = 0.1;

} // namespace

std::size_t countStepsRun(const Body& body, StepIndex first, StepIndex last) {
  std::vector<bool> ran(body.steps.size() + 1);
  ran[first] = true;
  std::size_t count = 0;
  for (StepIndex at = first; at <= last; ++at) {
    if (!ran[at]) continue;
    const Step& step = body.steps[at];
    if (step.op != Op::Move && step.op != Op::Jump) ++count;
    if (step.branches) {
      const auto& site = step.siteAs<BranchSite>();
      if (site.taken > 0) ran[step.target] = true;
      if (site.taken < site.reached) ran[step.otherwise] = true;
    } else if (step.op != Op::Return) {
      ran[step.op == Op::Jump ? step.target : at + 1] = true;
    }
  }
  return count;
}

bool Translator::shouldInline(Routine& routine, bool passesVirtual) {
  // Without a body it has never run, and so has no feedback.
  if (top_->depth >= kMaxDepth || (b_.linkage.isLive() && !routine.body)) return false;
  const Body& body = program_.bodyOf(routine);
  if (speculates() && body.entry->neverSpeculate) return false;
  const auto last = static_cast<StepIndex>(body.steps.size() - 1);
  const std::size_t size = speculates() ? countStepsRun(body, 0, last) : body.steps.size();

  std::size_t activations = 0;
  for (const Activation* outer = top_; outer != nullptr; outer = outer->parent)
    activations += &outer->routine == &routine ? 1 : 0;
  if (activations > (size <= kMaxRecursiveSteps && speculates() ? 1 : 0)) return false;

  const double frequency = top_->weight * static_cast<double>(step().siteAs<CallSite>().calls);
  const bool worthwhile =
      speculates() ? size <= kMaxCalleeSteps && frequency >= kMinFrequency / (passesVirtual ? 4 : 1)
                   : size <= kMaxUnprofiledSteps;
  const std::size_t budget = size <= kTinySteps ? kTinyBudget : worthwhile ? kBudget : 0;
  if (inlinedSteps_ + size > budget) return false;
  inlinedSteps_ += size;
  return true;
}

void Translator::inlineCall(Routine& routine, Val closure, Val receiver, const Vals& arguments) {
  const Body& body = *routine.body;
  std::vector<Val>& slots = flow_.state.slots;
  const double calls = top_->weight * static_cast<double>(step().siteAs<CallSite>().calls);
  Activation callee{.routine = routine,
                    .body = body,
                    .parent = top_,
                    .point = point(&routine),
                    .caller = &site(),
                    .firstSlot = slots.size(),
                    .depth = top_->depth + 1,
                    .weight = calls /
                              static_cast<double>(std::max<std::int64_t>(body.entry->count(), 1))};
  result_.inlined.push_back(&routine);

  // The caller keeps only what it needs after the call.
  top_->clearDeadSlots(flow_.state, top_->at + 1);
  result({});
  Vals values{closure, receiver};
  values.append(arguments);
  slots.resize(slots.size() + body.slotCount());
  for (std::size_t at = 0; at < values.size(); ++at)
    if (body.parameters[at] != kNoSlot)
      slots[callee.firstSlot + body.parameters[at]] = flow_.current(values[at]);
  walk(callee, 0, static_cast<StepIndex>(body.steps.size() - 1));
}

} // namespace lox::jit
