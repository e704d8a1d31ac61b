#include "backends/llvm/optimiser/passes/counters.h"

#include <llvm/IR/PatternMatch.h>

namespace lox::jit {
namespace {

using llvm::CmpInst;

// Beyond every Whole.
constexpr double kBeyondWholes = 0x1p54;
// With the counter and any multiplier this small, no sum of a few Wholes overflows.
constexpr Range kCounters = Range::around(std::int64_t{1} << 33);
constexpr Range kMultipliers = Range::around(std::int64_t{1} << 26);
constexpr std::size_t kDeepestTerm = 5;
constexpr double kLeastTurns = 6;

bool isOrdering(CmpInst::Predicate predicate) {
  return llvm::is_contained(
      {CmpInst::FCMP_OLT, CmpInst::FCMP_OLE, CmpInst::FCMP_OGT, CmpInst::FCMP_OGE},
      CmpInst::getOrderedPredicate(predicate));
}

// `whole PREDICATE limit`, where the limit is already ahead of the loop.
Ir compareWithInteger(Hoister& hoister, llvm::FCmpInst& test, CmpInst::Predicate predicate,
                      Ir whole, Ir limit) {
  Builder& b = hoister.c.b;
  const CmpInst::Predicate ordered = CmpInst::getOrderedPredicate(predicate);
  const bool isBelow = ordered == CmpInst::FCMP_OLT || ordered == CmpInst::FCMP_OLE;
  const bool isStrict = ordered == CmpInst::FCMP_OLT || ordered == CmpInst::FCMP_OGT;
  // NaN becomes whichever extreme gives the answer that it would.
  const double ifNan = isBelow == CmpInst::isUnordered(predicate) ? kBeyondWholes : -kBeyondWholes;
  const auto clampTo = [&](Ir number, double end) {
    Ir inside =
        end > 0 ? b.CreateFCmpOLT(number, b.number(end)) : b.CreateFCmpOGT(number, b.number(end));
    return b.CreateSelect(inside, number, b.number(end));
  };
  hoister.placeAtEntry();
  Ir clamped = clampTo(clampTo(limit, ifNan), -ifNan);
  const auto rounding = isBelow == isStrict ? llvm::Intrinsic::ceil : llvm::Intrinsic::floor;
  Ir bound = b.CreateFPToSI(b.CreateUnaryIntrinsic(rounding, clamped), b.getInt64Ty());
  b.SetInsertPoint(&test);
  const CmpInst::Predicate strict = isBelow ? CmpInst::ICMP_SLT : CmpInst::ICMP_SGT;
  return b.CreateICmp(isStrict ? strict : CmpInst::getNonStrictPredicate(strict), whole, bound);
}

// A counter, and the test at the top of each turn that keeps it short of a bound.
struct Count {
  llvm::PHINode* counter;
  std::int64_t step;
  Ir bound;
  bool reachesBound;
  llvm::BasicBlock* test;
};

// What every back edge adds to the phi, or 0.
std::int64_t stepOf(const Hoister& hoister, llvm::PHINode* phi) {
  using namespace llvm::PatternMatch;
  std::optional<std::int64_t> common;
  for (unsigned at = 0; at < phi->getNumIncomingValues(); ++at) {
    if (!hoister.contains(phi->getIncomingBlock(at))) continue;
    const llvm::APInt* by = nullptr;
    Ir next = phi->getIncomingValue(at);
    const bool adds = match(next, m_c_Add(m_Specific(phi), m_APInt(by)));
    if (!adds && !match(next, m_Sub(m_Specific(phi), m_APInt(by)))) return 0;
    const std::int64_t step = adds ? by->getSExtValue() : -by->getSExtValue();
    if (std::exchange(common, step).value_or(step) != step) return 0;
  }
  return common.value_or(0);
}

// The loop's first branch that is no guard.
llvm::BranchInst* firstChoiceOf(Hoister& hoister) {
  for (llvm::BasicBlock* block = hoister.loop.header;;) {
    auto* branch = llvm::dyn_cast<llvm::BranchInst>(block->getTerminator());
    if (branch == nullptr || (branch->isConditional() && !hoister.c.guards.all.contains(branch)))
      return branch;
    block = branch->getSuccessor(0);
    if (block->getSinglePredecessor() == nullptr || !hoister.contains(block)) return nullptr;
  }
}

std::optional<Count> findCount(Hoister& hoister) {
  llvm::BranchInst* branch = firstChoiceOf(hoister);
  auto* test = branch != nullptr ? llvm::dyn_cast<llvm::ICmpInst>(branch->getCondition()) : nullptr;
  if (test == nullptr || test->isEquality() || !hoister.contains(branch->getSuccessor(0)) ||
      hoister.contains(branch->getSuccessor(1)))
    return std::nullopt;
  for (llvm::PHINode* counter : hoister.loop.counters) {
    const bool isLeft = test->getOperand(0) == counter;
    Ir bound = test->getOperand(isLeft ? 1 : 0);
    if ((!isLeft && test->getOperand(1) != counter) || !hoister.isInvariant(bound)) continue;
    const CmpInst::Predicate predicate =
        isLeft ? test->getPredicate() : test->getSwappedPredicate();
    const bool rises = llvm::ICmpInst::isLT(predicate) || llvm::ICmpInst::isLE(predicate);
    const std::int64_t step = stepOf(hoister, counter);
    if (step != 0 && (step > 0) == rises && Range::of(step).isWithin(kMultipliers))
      return Count{counter, step, bound, !CmpInst::isStrictPredicate(predicate),
                   branch->getParent()};
  }
  return std::nullopt;
}

// A sum of the counter, perhaps multiplied, and of values that the loop does not change.
class Linear {
public:
  Linear(Hoister& hoister, Ir counter) : hoister_(hoister), counter_(counter) {}

  bool matches(Ir value, std::size_t depth = 0) {
    if (value == counter_) return true;
    auto* made = llvm::dyn_cast<llvm::BinaryOperator>(value);
    if (made == nullptr || depth == kDeepestTerm) return false;
    const bool leftIsFixed = hoister_.isInvariant(made->getOperand(0));
    if (leftIsFixed == hoister_.isInvariant(made->getOperand(1))) return false;
    Ir varying = made->getOperand(leftIsFixed ? 1 : 0);
    if (made->getOpcode() == llvm::Instruction::Mul) return varying == counter_;
    return (made->getOpcode() == llvm::Instruction::Add ||
            made->getOpcode() == llvm::Instruction::Sub) &&
           matches(varying, depth + 1);
  }

  // Ahead of the loop. What must hold for the result to be exact is added to `conditions`.
  Ir valueAt(Ir value, Ir count, llvm::SmallVector<Ir>& conditions) {
    if (value == counter_) return count;
    if (hoister_.isInvariant(value)) {
      hoister_.move(value);
      return value;
    }
    auto* made = llvm::cast<llvm::BinaryOperator>(value);
    Ir left = valueAt(made->getOperand(0), count, conditions);
    Ir right = valueAt(made->getOperand(1), count, conditions);
    if (made->getOpcode() == llvm::Instruction::Mul)
      conditions.push_back(
          hoister_.c.wholes.isWithin(made->getOperand(0) == counter_ ? right : left, kMultipliers));
    return hoister_.c.b.CreateBinOp(made->getOpcode(), left, right);
  }

private:
  Hoister& hoister_;
  Ir counter_;
};

// The guards after the count's test that ask whether a Linear is below something fixed.
std::vector<llvm::BranchInst*> findRangeChecks(Hoister& hoister, const Count& count,
                                               Linear& linear) {
  std::vector<llvm::BranchInst*> found;
  for (llvm::BasicBlock* block : llvm::drop_begin(
           llvm::make_range(llvm::find(hoister.blocks, count.test), hoister.blocks.end()))) {
    const auto guard = hoister.c.guards.all.find(block->getTerminator());
    if (guard == hoister.c.guards.all.end() || !hoister.runsEveryTurn(guard->second.frequency))
      continue;
    auto* branch = llvm::cast<llvm::BranchInst>(block->getTerminator());
    auto* test = llvm::dyn_cast<llvm::ICmpInst>(branch->getCondition());
    if (test != nullptr && test->getPredicate() == CmpInst::ICMP_ULT &&
        hoister.isInvariant(test->getOperand(1)) && linear.matches(test->getOperand(0)))
      found.push_back(branch);
  }
  return found;
}

} // namespace

void compareAsIntegers(Hoister& hoister) {
  constexpr double kLeastRuns = 3;
  if (hoister.loop.turns < hoister.loop.entries * kLeastRuns) return;
  for (llvm::BasicBlock* block : hoister.blocks) {
    auto* branch = llvm::dyn_cast<llvm::BranchInst>(block->getTerminator());
    auto* test = branch != nullptr && branch->isConditional()
                     ? llvm::dyn_cast<llvm::FCmpInst>(branch->getCondition())
                     : nullptr;
    if (test == nullptr || !isOrdering(test->getPredicate()) ||
        !hoister.contains(test->getParent()))
      continue;
    const bool isLeft = !hoister.isInvariant(test->getOperand(0));
    if (!isLeft && hoister.isInvariant(test->getOperand(1))) continue;
    auto* converted = llvm::dyn_cast<llvm::SIToFPInst>(test->getOperand(isLeft ? 0 : 1));
    Ir limit = test->getOperand(isLeft ? 1 : 0);
    if (converted == nullptr || !hoister.c.flow.isWhole(converted->getOperand(0)) ||
        !hoister.isInvariant(limit))
      continue;
    hoister.move(limit);
    branch->setCondition(compareWithInteger(
        hoister, *test, isLeft ? test->getPredicate() : test->getSwappedPredicate(),
        converted->getOperand(0), limit));
  }
}

void checkBoundsOnce(Hoister& hoister) {
  LoopNote& loop = hoister.loop;
  const Blame blame{&loop.heat->seen, seen::kBoundsFailed};
  if (blame.isSet() || loop.turns < loop.entries * kLeastTurns ||
      llvm::any_of(hoister.writes, [](const Write& write) { return write.effects.callsLox; }))
    return;
  const std::optional<Count> count = findCount(hoister);
  if (!count) return;
  Linear linear(hoister, count->counter);
  const std::vector<llvm::BranchInst*> checks = findRangeChecks(hoister, *count, linear);
  if (checks.empty()) return;

  Builder& b = hoister.c.b;
  hoister.move(count->bound);
  hoister.placeAtEntry();
  const std::int64_t direction = count->step > 0 ? 1 : -1;
  Ir first = count->counter->getIncomingValueForBlock(loop.before);
  Ir furthest =
      count->reachesBound ? count->bound : b.CreateSub(count->bound, b.integer(direction));
  Ir distance = count->step > 0 ? b.CreateSub(furthest, first) : b.CreateSub(first, furthest);
  Ir steps = b.CreateUDiv(distance, b.integer(count->step * direction));
  Ir last = b.CreateAdd(first, b.CreateMul(steps, b.integer(count->step)));

  llvm::SmallVector<Ir> conditions{hoister.c.wholes.isWithin(first, kCounters),
                                   hoister.c.wholes.isWithin(last, kCounters)};
  for (llvm::BranchInst* check : checks) {
    const auto* test = llvm::cast<llvm::ICmpInst>(check->getCondition());
    hoister.move(test->getOperand(1));
    for (Ir end : {first, last}) {
      Ir value = linear.valueAt(test->getOperand(0), end, conditions);
      conditions.push_back(b.CreateICmpULT(value, test->getOperand(1)));
    }
    hoister.remove(check);
  }
  Reason reason{.blames = {blame}};
  if (hoister.c.request.explains)
    reason.text = "a bound was out of range ahead of the loop at line " +
                  std::to_string(loop.heat->position.line);
  Ir neverRuns = b.CreateIsNeg(distance);
  hoister.guardEntry(b.CreateOr(neverRuns, b.CreateAnd(conditions)), std::move(reason));
}

} // namespace lox::jit
