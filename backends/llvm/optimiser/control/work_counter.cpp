#include "backends/llvm/optimiser/control/work_counter.h"

namespace lox::jit {
namespace {

// A loop with fewer turns counts as part of what it is in.
constexpr double kLongLoop = 24;
constexpr double kEndlessLoop = 1000;
constexpr double kShortCode = 60;
// A profile can be far out, and one count must not stand for a whole poll's work.
constexpr double kMostSteps = 1000;

} // namespace

llvm::Instruction* WorkCounter::subtract(const Site& site, bool leaves) {
  Warmth* warmth = request_.warmth;
  const Address countdown{b_.hostAddress(&warmth->countdown), 0, alias::kPrivate};
  Ir left = b_.CreateSub(b_.load(countdown, nullptr), b_.word(1));
  b_.store(countdown, left);
  b_.when(b_.CreateIsNeg(left), kAlmostNever, [&] {
    Ir replaced = b_.callEntry(Entry::Warm, {b_.hostAddress(&site), b_.hostAddress(warmth)});
    if (leaves) guards_.leaveIf(b_.CreateIsNotNull(replaced));
  });
  return llvm::cast<llvm::Instruction>(left);
}

void WorkCounter::beginEntry() {
  couldImprove_ = request_.hasThinProfile;
  if (request_.warmth != nullptr) open_.push_back({nullptr, nullptr, 0, 1});
}

void WorkCounter::countEntry(const Site& site) {
  if (open_.empty() || (!couldImprove_ && open_.back().steps < kShortCode)) return;
  open_.back().subtraction = subtract(site, /*leaves=*/false);
  close();
}

void WorkCounter::countTurn() {
  if (request_.warmth == nullptr) return;
  const Activation& top = *at_.top;
  const double turns = top.profile.scaled(top.at, top.step().siteAs<HeatSite>().count());
  if (!open_.empty() && !request_.hasThinProfile && turns < top.profile.runsOf(top.at) * kLongLoop)
    return noteRoomToImprove();
  checkpoints_.take(top, top.at + 1);
  // Code for a whole function is left behind soon enough, unless one call runs for very long.
  const bool leaves = request_.span || turns > top.profile.runsOf(top.at) * kEndlessLoop;
  open_.push_back({subtract(at_.site(), leaves), &top, top.step().target, top.weight * turns});
}

void WorkCounter::noteStep() {
  if (open_.empty()) return;
  Count& count = open_.back();
  count.steps +=
      request_.hasThinProfile || count.frequency == 0 ? 1 : at_.frequency() / count.frequency;
}

void WorkCounter::close() {
  const double steps = std::clamp(open_.back().steps, 1.0, kMostSteps);
  open_.back().subtraction->setOperand(1, b_.word(static_cast<std::uint64_t>(steps)));
  open_.pop_back();
}

void WorkCounter::closeBefore(StepIndex step) {
  while (!open_.empty() && open_.back().activation == at_.top && open_.back().last < step) close();
}

} // namespace lox::jit
