#include "backends/llvm/optimiser/control/work_counter.h"

namespace lox::jit {
namespace {

// A loop with fewer turns counts as part of what it is in.
constexpr double kLongLoop = 24;
// A profile can be far out, and one count must not stand for a whole poll's work.
constexpr double kMostSteps = 1000;

} // namespace

void WorkCounter::open(Count count, const Site& site) {
  Warmth* warmth = request_.warmth;
  const Address countdown{b_.hostAddress(&warmth->countdown), 0, alias::kPrivate};
  Ir left = b_.CreateSub(b_.load(countdown, nullptr), b_.word(1));
  b_.store(countdown, left);
  b_.when(b_.CreateIsNeg(left), kAlmostNever, [&] {
    Ir replaced = b_.callEntry(Entry::Warm, {b_.hostAddress(&site), b_.hostAddress(warmth)});
    if (count.activation != nullptr) guards_.leaveIf(b_.CreateIsNotNull(replaced));
  });
  count.subtraction = llvm::cast<llvm::Instruction>(left);
  open_.push_back(count);
}

void WorkCounter::countEntry(const Site& site) {
  if (request_.warmth != nullptr) open({nullptr, nullptr, 0, 1}, site);
}

void WorkCounter::countTurn() {
  if (request_.warmth == nullptr) return;
  const Activation& top = *at_.top;
  const auto turns = static_cast<double>(top.step().siteAs<HeatSite>().count());
  if (!open_.empty() && turns < top.profile.runsOf(top.at) * kLongLoop) return;
  checkpoints_.take(top, top.at + 1);
  open({nullptr, &top, top.step().target, top.weight * turns}, at_.site());
}

void WorkCounter::noteStep() {
  if (!open_.empty() && open_.back().frequency > 0)
    open_.back().steps += at_.frequency() / open_.back().frequency;
}

void WorkCounter::close() {
  const double steps = std::clamp(open_.back().steps, 1.0, kMostSteps);
  open_.back().subtraction->setOperand(1, b_.word(static_cast<std::uint64_t>(steps)));
  open_.pop_back();
}

void WorkCounter::closeBefore(StepIndex step) {
  while (!open_.empty() && open_.back().activation == at_.top && open_.back().last < step) close();
}

void WorkCounter::finish() {
  while (!open_.empty()) close();
}

} // namespace lox::jit
