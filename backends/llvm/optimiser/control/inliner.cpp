#include "backends/llvm/optimiser/control/inliner.h"

namespace lox::jit {
namespace {

// A callee is measured in steps that have run.
constexpr std::size_t kLeafSteps = 4;
constexpr std::size_t kTinySteps = 10; // About the size of the call itself.
constexpr std::size_t kMaxUnprofiledSteps = 40;
constexpr std::size_t kMaxDepth = 10;
// A more frequent call is worth no more: a large callee is slow enough to hide the cost.
constexpr double kMaxFrequency = 1.5;
constexpr double kRemoteFrequency = 0.05;
constexpr double kEscapeFactor = 3; // If the call would make an object escape.

struct Limits {
  std::size_t calleeSteps;
  std::size_t recursiveSteps;
  // These two are in the units of Builder::size.
  std::size_t budget;
  double worthOfCall; // If it is made once in each run of the code being compiled.
};

constexpr Limits kQuickLimits{120, 24, 300, 120};
constexpr Limits kFullLimits{250, 40, 900, 400};

} // namespace

bool Inliner::isLeaf(const Routine& routine) const {
  if (!request_.hasCounts() || !routine.body || routine.body->steps.size() > kLeafSteps)
    return false;
  return !routine.body->makesCalls();
}

double Inliner::callFrequency() const {
  const Activation& top = *at_.top;
  return top.weight * top.share * top.profile.scaled(top.at, at_.step().siteAs<CallSite>().calls);
}

bool Inliner::accepts(Routine& routine, bool passesVirtual, bool inFullCode) {
  // Without a body it has never run, and so has no feedback.
  if (at_.top->depth >= kMaxDepth || (b_.linkage.isLive() && !routine.body)) return false;
  const Body& body = request_.program->bodyOf(routine);
  const bool hasCounts = request_.hasCounts();
  if (request_.speculates() && body.entry->neverSpeculate) return false;
  if (at_.top->inferred != nullptr && request_.inference->of(routine) == nullptr) return false;
  const Limits& limits = inFullCode ? kFullLimits : kQuickLimits;
  const std::size_t size = hasCounts ? at_.landmarks.profileOf(body).size() : body.steps.size();

  std::size_t activations = 0;
  for (const Activation* outer = at_.top; outer != nullptr; outer = outer->parent)
    activations += &outer->routine == &routine ? 1 : 0;
  const bool mayRecurse =
      hasCounts && size <= limits.recursiveSteps && (inFullCode || &routine == request_.routine);
  if (activations > (mayRecurse ? 1 : 0)) return false;

  // What it came to when compiled alone, with all that it inlined, is what it would cost here.
  const std::size_t cost = std::max(size, body.entry->optimisedSize);
  const double worth = limits.worthOfCall * std::min(callFrequency(), kMaxFrequency) *
                       (passesVirtual ? kEscapeFactor : 1);
  const bool worthwhile = hasCounts
                              ? size <= limits.calleeSteps && static_cast<double>(cost) <= worth
                              : size <= kMaxUnprofiledSteps;
  // In a tree of tiny methods that each call several more, most paths are hardly ever taken.
  const bool isRemote = hasCounts && at_.top->depth > 1 && callFrequency() < kRemoteFrequency &&
                        !passesVirtual && !isLeaf(routine);
  const bool tiny = size <= kTinySteps && cost <= 3 * kTinySteps && !isRemote;
  const std::size_t spent = spent_ + (at_.top->parent != nullptr ? b_.size - since_ : 0);
  return (tiny || worthwhile) && spent + size <= limits.budget * (tiny ? 2 : 1);
}

void Inliner::charge(llvm::function_ref<void()> write) {
  if (at_.top->parent != nullptr) return write();
  since_ = b_.size;
  write();
  spent_ += b_.size - since_;
}

} // namespace lox::jit
