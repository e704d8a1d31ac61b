// Which calls to inline, and inlining them. LLVM's time grows with the code that it is given, so
// the budget goes to small callees, frequent calls, and calls that would make an object escape.
#include "backends/llvm/optimiser/translator.h"

namespace lox::jit {
namespace {

// A callee is measured in steps that have run.
constexpr std::size_t kLeafSteps = 4;
constexpr std::size_t kTinySteps = 10; // About the size of the call itself.
constexpr std::size_t kMaxCalleeSteps = 120;
constexpr std::size_t kMaxRecursiveSteps = 24;
constexpr std::size_t kMaxUnprofiledSteps = 40;
constexpr std::size_t kMaxDepth = 10;

// These are in the units of LowBuilder::size.
constexpr std::size_t kBudget = 300;
constexpr std::size_t kTinyBudget = 2 * kBudget;
// What a call is worth if it is made once in each run of the code being compiled. A more frequent
// one is worth little more: a large callee is slow enough to hide the cost of calling it.
constexpr double kWorthOfCall = 120;
constexpr double kMaxFrequency = 1.5;
constexpr double kEscapeFactor = 3; // If the call would make an object escape.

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

bool Translator::isLeaf(const Routine& routine) const {
  if (!speculates() || !routine.body || routine.body->steps.size() > kLeafSteps) return false;
  return std::ranges::none_of(routine.body->steps, isCall, &Step::op);
}

double Translator::callFrequency() const {
  return top_->weight * top_->share * static_cast<double>(step().siteAs<CallSite>().calls);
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

  // What it came to when compiled alone, with all that it inlined, is what it would cost here.
  const std::size_t cost = std::max(size, body.entry->optimisedSize);
  const double worth =
      kWorthOfCall * std::min(callFrequency(), kMaxFrequency) * (passesVirtual ? kEscapeFactor : 1);
  const bool worthwhile = speculates()
                              ? size <= kMaxCalleeSteps && static_cast<double>(cost) <= worth
                              : size <= kMaxUnprofiledSteps;
  const bool tiny = size <= kTinySteps && cost <= 3 * kTinySteps;
  const std::size_t spent = inlinedSize_ + (top_->parent != nullptr ? b_.size - inliningSince_ : 0);
  return (tiny || worthwhile) && spent + size <= (tiny ? kTinyBudget : kBudget);
}

void Translator::inlineCall(Routine& routine, Val closure, Val receiver, const Vals& arguments) {
  const Body& body = *routine.body;
  std::vector<Val>& slots = flow_.state.slots;
  const double calls = callFrequency();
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
  if (top_->parent == nullptr) inliningSince_ = b_.size;
  walk(callee, 0, static_cast<StepIndex>(body.steps.size() - 1));
  if (top_->parent == nullptr) inlinedSize_ += b_.size - inliningSince_;
}

} // namespace lox::jit
