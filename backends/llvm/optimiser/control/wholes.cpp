#include "backends/llvm/optimiser/control/wholes.h"

#include <llvm/IR/IntrinsicInst.h>

namespace lox::jit {
namespace {

using llvm::Instruction;

// A result that could be larger than this is likely to be inexact on purpose, as a hash is.
constexpr Range kWorthGuarding = Range::around(std::int64_t{1} << 57);
// Any two of these have an exact product.
constexpr Range kFactor = Range::below(std::int64_t{1} << 26);
constexpr std::size_t kDeepestPart = 4;
constexpr std::size_t kDeepestDemand = 8;

// The value of a constant that is whole and positive, or 0.
std::int64_t divisorOf(Ir twin) {
  return std::max<std::int64_t>(Builder::integerOf(twin).value_or(0), 0);
}

// Zero times a negative number is -0.
bool productIsPlain(Range left, Range right) {
  return left.isPositive() || right.isPositive() ||
         (!left.mayBeNegative() && !right.mayBeNegative());
}

} // namespace

std::optional<Val> Wholes::checked(Instruction::BinaryOps op, Ir left, Ir right, Range range) {
  const Blame blame{&at_.step().site->seen, seen::kNotWhole};
  const bool isExact = range.isWithin(ranges::kExact);
  const bool isConstant = llvm::isa<llvm::Constant>(left) && llvm::isa<llvm::Constant>(right);
  if (!isExact &&
      (!request_.isBold() || blame.isSet() || isConstant || !range.isWithin(kWorthGuarding)))
    return std::nullopt;
  Ir result = b_.CreateBinOp(op, left, right);
  if (auto* made = llvm::dyn_cast<Instruction>(result)) made->setHasNoSignedWrap();
  const Range exact = range.within(ranges::kExact);
  if (!isExact) guards_.guard(isWithin(result, exact), "a whole number grew too large", blame);
  return flow_.whole(result, exact);
}

std::optional<Val> Wholes::sum(Val left, Val right) {
  if (!left.isWhole() || !right.isWhole()) return std::nullopt;
  return checked(Instruction::Add, left.ir, right.ir,
                 flow_.rangeOf(left.ir) + flow_.rangeOf(right.ir));
}

std::optional<Val> Wholes::difference(Val left, Val right) {
  if (!left.isWhole() || !right.isWhole()) return std::nullopt;
  return checked(Instruction::Sub, left.ir, right.ir,
                 flow_.rangeOf(left.ir) - flow_.rangeOf(right.ir));
}

std::optional<Val> Wholes::product(Val left, Val right) {
  if (!left.isWhole() || !right.isWhole()) return std::nullopt;
  const Range first = flow_.rangeOf(left.ir);
  const Range second = flow_.rangeOf(right.ir);
  if (!productIsPlain(first, second)) return std::nullopt;
  return checked(Instruction::Mul, left.ir, right.ir, first * second);
}

std::optional<Val> Wholes::quotient(Val left, Val right) {
  const std::int64_t divisor = right.isWhole() ? divisorOf(right.ir) : 0;
  if (!left.isWhole() || divisor == 0 || !request_.speculates() || at_.saw(seen::kInexact))
    return std::nullopt;
  Ir whole = floored(left.ir, divisor);
  // The baseline records such a quotient too, but a blamed exit has the code replaced at once.
  guards_.guard(b_.CreateICmpEQ(b_.CreateMul(whole, right.ir), left.ir), "a quotient was not whole",
                {&at_.step().site->seen, seen::kInexact});
  return Val{Val::Form::Whole, whole};
}

// The double quotient of such operands never rounds up to the next whole number.
Ir Wholes::floored(Ir dividend, std::int64_t divisor) {
  const Range range = flow_.rangeOf(dividend);
  Ir whole = nullptr;
  if (range.mayBeNegative()) {
    Ir sign = b_.CreateAShr(dividend, 63);
    whole = b_.CreateXor(b_.CreateUDiv(b_.CreateXor(dividend, sign), b_.integer(divisor)), sign);
  } else {
    whole = b_.CreateUDiv(dividend, b_.integer(divisor));
  }
  return flow_.whole(whole, range.flooredOver(divisor)).ir;
}

void Wholes::noteQuotient(Ir quotient) {
  if (request_.speculates() && !at_.saw(seen::kFraction)) quotientsOfWholes_.insert(quotient);
}

std::optional<Val> Wholes::floorOf(Val number) {
  if (Ir twin = flow_.twinOf(number)) return Val{Val::Form::Whole, twin};
  const auto* division = llvm::dyn_cast_or_null<llvm::BinaryOperator>(number.ir);
  if (division == nullptr || division->getOpcode() != Instruction::FDiv) return std::nullopt;
  Ir dividend = flow_.twinOf(Val::number(division->getOperand(0)));
  const std::int64_t divisor = divisorOf(flow_.twinOf(Val::number(division->getOperand(1))));
  if (dividend == nullptr || divisor == 0) return std::nullopt;
  return Val{Val::Form::Whole, floored(dividend, divisor)};
}

Ir Wholes::isWithin(Ir whole, Range range) {
  return b_.CreateICmpULT(range.low == 0 ? whole : b_.CreateSub(whole, b_.integer(range.low)),
                          b_.integer(range.high - range.low + 1));
}

void Wholes::requireWithin(Ir whole, Range range, const char* why, Blame blame) {
  if (flow_.rangeOf(whole).isWithin(range)) return;
  guards_.guard(isWithin(whole, range), why, blame);
  flow_.narrow(whole, range);
}

// Comparing bits rules out -0 and NaN, and so anything that is no number.
std::pair<Ir, Ir> Wholes::convert(Ir number, Range range) {
  Ir integer = b_.truncate(number);
  const bool isCut = range == ranges::kNarrow || range == ranges::kInt32;
  if (isCut)
    integer = b_.CreateIntCast(b_.CreateTrunc(integer, b_.getInt32Ty()), b_.getInt64Ty(),
                               range.mayBeNegative());
  Ir same = b_.sameBits(b_.fromInteger(integer), number);
  return {integer, isCut ? same : b_.CreateAnd(same, isWithin(integer, range))};
}

Ir Wholes::convertOrLeave(Val value, const Demand& demand) {
  const auto [integer, fits] = convert(flow_.unboxed(value), demand.range);
  const Proof proof = guards_.require(fits, demand.otherwise, demand.why, demand.blame);
  if (!flow_.factOf(value).is(types::kNumber)) flow_.learn(value, {types::kNumber}, proof);
  // A constant that failed the test must not pass for a Whole in the dead code that follows.
  Ir whole = llvm::isa<llvm::Constant>(fits) && !llvm::cast<llvm::Constant>(fits)->isOneValue()
                 ? b_.word(0)
                 : flow_.whole(integer, demand.range).ir;
  flow_.setTwin(value, whole);
  return whole;
}

Ir Wholes::require(Val value, const Demand& demand) {
  value = flow_.current(value);
  if (demand.otherwise == Else::Exit && !value.isVirtual()) noteDemand(value.ir, 0);
  if (Ir twin = flow_.twinOf(value)) return twin;

  Site* site = at_.step().site;
  const Blame blame = demand.blame.word != nullptr || site == nullptr
                          ? demand.blame
                          : Blame{&site->seen, seen::kPartsNotWhole};
  const bool mayRebuild = request_.isBold() && demand.otherwise == Else::Exit &&
                          value.form == Val::Form::Number && blame.word != nullptr &&
                          !blame.isSet();
  if (mayRebuild && (arithmeticOf(value.ir) != nullptr || flooredQuotientOf(value.ir) != nullptr)) {
    Parts parts;
    weigh(value.ir, 0, parts);
    if (parts.possible && parts.conversions <= 1) {
      const bool isWide = !demand.range.isWithin(ranges::kSignedNarrow);
      return rebuild(value.ir, isWide ? ranges::kExact : ranges::kInt32, 0, blame);
    }
  }
  return convertOrLeave(value, demand);
}

// Without a baseline to go back to, the test must pass all that the language does.
Ir Wholes::requireIndex(Val value, Else otherwise) {
  const char* why = "an index was not whole";
  if (request_.speculates()) return require(value, {.otherwise = otherwise, .why = why});
  value = flow_.current(value);
  if (Ir twin = flow_.twinOf(value)) return twin;
  Ir number = flow_.unboxed(value);
  Ir integer = b_.truncate(number);
  guards_.require(b_.CreateFCmpOEQ(b_.fromInteger(integer), number), otherwise, why);
  return flow_.whole(integer, ranges::kExact).ir;
}

const llvm::BinaryOperator* Wholes::arithmeticOf(Ir number) const {
  const auto* made = llvm::dyn_cast<llvm::BinaryOperator>(number);
  const unsigned op = made != nullptr ? made->getOpcode() : 0;
  return op == Instruction::FAdd || op == Instruction::FSub || op == Instruction::FMul ? made
                                                                                       : nullptr;
}

// The division in `floor(a / constant)`, if `a` has always been whole.
const llvm::BinaryOperator* Wholes::flooredQuotientOf(Ir number) const {
  const auto* call = llvm::dyn_cast<llvm::IntrinsicInst>(number);
  if (call == nullptr || call->getIntrinsicID() != llvm::Intrinsic::floor ||
      !quotientsOfWholes_.contains(call->getOperand(0)))
    return nullptr;
  const auto* division = llvm::dyn_cast<llvm::BinaryOperator>(call->getOperand(0));
  if (division == nullptr || divisorOf(flow_.twinOf(Val::number(division->getOperand(1)))) == 0)
    return nullptr;
  return division;
}

// The header's phis count too: once they are in demand, the next pass makes them whole.
bool Wholes::isFromOutsideLoop(Ir number) const {
  if (loopHeader == nullptr) return false;
  Ir boxed = Builder::unboxedFrom(number);
  const auto* made = llvm::dyn_cast<Instruction>(boxed != nullptr ? boxed : number);
  if (made == nullptr) return true;
  if (made->getParent() == loopHeader) return llvm::isa<llvm::PHINode>(made);
  for (const llvm::BasicBlock* block = loopHeader; block != nullptr; block = block->getNextNode())
    if (block == made->getParent()) return false;
  return true;
}

void Wholes::weigh(Ir number, std::size_t depth, Parts& parts) const {
  if (flow_.twinOf(Val::number(number)) != nullptr) return;
  if (llvm::isa<llvm::Constant>(number)) {
    parts.possible = false;
  } else if (const auto* made = depth < kDeepestPart ? arithmeticOf(number) : nullptr) {
    for (Ir operand : made->operands()) {
      weigh(operand, depth + 1, parts);
      const auto* constant = llvm::dyn_cast<llvm::ConstantFP>(operand);
      if (made->getOpcode() == Instruction::FMul && constant != nullptr && constant->isNegative())
        parts.possible = false;
    }
  } else if (const auto* division = depth < kDeepestPart ? flooredQuotientOf(number) : nullptr) {
    weigh(division->getOperand(0), depth + 1, parts);
  } else if (!isFromOutsideLoop(number)) {
    ++parts.conversions;
  }
}

Ir Wholes::rebuild(Ir number, Range ofLeaves, std::size_t depth, Blame blame) {
  const Val value = Val::number(number);
  if (Ir twin = flow_.twinOf(value)) return twin;
  const auto* made = depth < kDeepestPart ? arithmeticOf(number) : nullptr;
  const auto* division = depth < kDeepestPart ? flooredQuotientOf(number) : nullptr;
  if (made == nullptr && division == nullptr)
    return convertOrLeave(value, {ofLeaves, Else::Exit, "a part of a number was not whole", blame});

  const auto part = [&](const llvm::User* of, unsigned index, Range range) {
    return rebuild(of->getOperand(index), range, depth + 1, blame);
  };
  const Range unsignedLeaves = ofLeaves == ranges::kInt32 || ofLeaves == ranges::kNarrow
                                   ? ranges::kNarrow
                                   : ranges::kNatural;
  Ir whole = nullptr;
  if (division != nullptr) {
    Ir dividend = part(division, 0, ofLeaves);
    whole = floored(dividend, divisorOf(part(division, 1, ofLeaves)));
  } else if (made->getOpcode() == Instruction::FMul) {
    Ir left = part(made, 0, unsignedLeaves);
    whole = rebuildProduct(left, part(made, 1, unsignedLeaves), blame);
  } else {
    Ir left = part(made, 0, ofLeaves);
    whole =
        rebuildSum(left, part(made, 1, ofLeaves), made->getOpcode() == Instruction::FAdd, blame);
  }
  flow_.setTwin(value, whole);
  return whole;
}

Ir Wholes::rebuildSum(Ir left, Ir right, bool adds, Blame blame) {
  const Range range = adds ? flow_.rangeOf(left) + flow_.rangeOf(right)
                           : flow_.rangeOf(left) - flow_.rangeOf(right);
  Ir whole = adds ? b_.CreateNSWAdd(left, right) : b_.CreateNSWSub(left, right);
  if (!range.isWithin(ranges::kExact))
    guards_.guard(isWithin(whole, ranges::kExact), "a whole number grew too large", blame);
  return flow_.whole(whole, range.within(ranges::kExact)).ir;
}

// It limits the factors and not the product, because a loop can often check those just once.
Ir Wholes::rebuildProduct(Ir left, Ir right, Blame blame) {
  if (flow_.rangeOf(left).high > flow_.rangeOf(right).high) std::swap(left, right);
  const char* why = "a factor was negative or too large";
  const Range smaller = flow_.rangeOf(left);
  if (!productIsPlain(smaller, flow_.rangeOf(right)) ||
      !(smaller * flow_.rangeOf(right)).isWithin(ranges::kExact)) {
    const bool isConstant = smaller.low == smaller.high && !smaller.mayBeNegative();
    if (!isConstant) requireWithin(left, kFactor, why, blame);
    const std::int64_t most = std::max<std::int64_t>(flow_.rangeOf(left).high, 1);
    requireWithin(right, {0, ranges::kExact.high / most}, why, blame);
  }
  const Range range = (flow_.rangeOf(left) * flow_.rangeOf(right)).within(ranges::kExact);
  return flow_.whole(b_.CreateNSWMul(left, right), range).ir;
}

void Wholes::noteDemand(Ir value, std::size_t depth) {
  if (llvm::isa<llvm::Constant>(value) || !demanded_.insert(value).second ||
      depth == kDeepestDemand)
    return;
  if (Ir boxed = Builder::unboxedFrom(value)) return noteDemand(boxed, depth);
  if (const auto* division = flooredQuotientOf(value))
    return noteDemand(division->getOperand(0), depth + 1);
  const auto* made = llvm::dyn_cast<Instruction>(value);
  if (made == nullptr) return;
  const bool isWholeArithmetic =
      llvm::isa<llvm::BinaryOperator>(made) && made->getType()->isIntegerTy();
  const auto isFraction = [&](Ir operand) {
    return llvm::isa<llvm::ConstantFP>(operand) && flow_.twinOf(Val::number(operand)) == nullptr;
  };
  if ((arithmeticOf(value) != nullptr || isWholeArithmetic ||
       llvm::isa<llvm::PHINode, llvm::SIToFPInst>(made)) &&
      llvm::none_of(made->operands(), isFraction))
    for (Ir operand : made->operands()) noteDemand(operand, depth + 1);
}

} // namespace lox::jit
