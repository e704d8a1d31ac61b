// `%`, which is C's fmod. On whole numbers it is an integer remainder, with the dividend's sign.
#include "backends/llvm/optimiser/lower/lowering.h"

namespace lox::jit::lower {
namespace {

// Any operands. Those that are whole and below 2^63, though perhaps inexact, stay off the call.
Ir remainderOfDoubles(Context& c, Ir left, Ir right) {
  constexpr double kTooLarge = 0x1p63;
  Builder& b = c.b;
  const auto asInteger = [&](Ir number) {
    Ir integer = b.truncate(number);
    // Comparing the bits rules out negative numbers, -0, and those too large to convert.
    Ir inRange = b.CreateICmpULT(b.CreateBitCast(number, b.getInt64Ty()),
                                 b.word(std::bit_cast<std::uint64_t>(kTooLarge)));
    return std::pair(integer,
                     b.CreateAnd(b.CreateFCmpOEQ(b.fromInteger(integer), number), inRange));
  };
  const auto dividend = asInteger(left);
  const auto divisor = asInteger(right);
  return b.choose(
      b.CreateAnd({dividend.second, divisor.second, b.CreateIsNotNull(divisor.first)}), kUsually,
      [&] { return b.fromInteger(b.CreateURem(dividend.first, divisor.first)); },
      [&] {
        Ir code = b.linkage.function(b, nameOf(Entry::Fmod), codeOf(Entry::Fmod), b.mathsType(2));
        return b.callMaths(code, {left, right});
      });
}

// The dividend is not negative, and the divisor is positive.
Ir naturalRemainder(Context& c, Ir dividend, Ir divisor) {
  Builder& b = c.b;
  const Range most = c.flow.rangeOf(dividend);
  const bool wrapsOnce = most.high < 2 * c.flow.rangeOf(divisor).low;
  const bool isMask = llvm::isPowerOf2_64(Builder::integerOf(divisor).value_or(0));
  if (!isMask && (wrapsOnce || (c.speculates() && !c.at.saw(seen::kWraps)))) {
    if (!wrapsOnce)
      c.guards.guard(b.CreateICmpULT(dividend, b.CreateNSWAdd(divisor, divisor)),
                     "a dividend was twice its divisor");
    return b.CreateBinaryIntrinsic(llvm::Intrinsic::umin, dividend, b.CreateSub(dividend, divisor));
  }
  if (!llvm::isa<llvm::Constant>(divisor) && c.speculates() && !c.at.saw(seen::kWide)) {
    c.wholes.requireWithin(dividend, ranges::kNarrow, "a dividend was large");
    c.wholes.requireWithin(divisor, ranges::kNarrow, "a divisor was large");
  }
  if (!c.flow.rangeOf(dividend).hull(c.flow.rangeOf(divisor)).isWithin(ranges::kNarrow))
    return b.CreateURem(dividend, divisor);
  return b.widen(b.CreateURem(b.CreateTrunc(dividend, b.getInt32Ty()),
                              b.CreateTrunc(divisor, b.getInt32Ty())));
}

Val remainderOfWholes(Context& c, Ir dividend, Ir divisor) {
  Builder& b = c.b;
  if (c.flow.rangeOf(dividend).mayBeNegative()) {
    // A negative dividend can leave -0.
    return Val::number(
        b.CreateCopySign(b.fromInteger(b.CreateSRem(dividend, divisor)), b.fromInteger(dividend)));
  }
  Ir remainder = naturalRemainder(c, dividend, divisor);
  return c.flow.whole(remainder, Range::below(c.flow.rangeOf(divisor).high));
}

// A product in a generator of random numbers is often past 2^53, and still an integer.
Ir largeNaturalOf(Context& c, Val dividend) {
  const Possible* possible = c.at.possibleOf(0);
  if (possible == nullptr || possible->types != types::kNumber ||
      !possible->numbers.hasIntegersBelow(0x1p63) || possible->numbers.mayHaveSign())
    return nullptr;
  Builder& b = c.b;
  Ir number = c.flow.unboxed(dividend);
  // In a hash, a small total takes an item that only might be large. If it is not, the total need
  // not wait to be converted there and back.
  const auto* sum = llvm::dyn_cast<llvm::BinaryOperator>(number);
  for (const unsigned side : {0, 1}) {
    if (sum == nullptr || sum->getOpcode() != llvm::Instruction::FAdd) break;
    Ir total = c.flow.twinOf(Val::number(sum->getOperand(side)));
    Ir item = sum->getOperand(1 - side);
    if (total == nullptr || c.flow.twinOf(Val::number(item)) != nullptr ||
        !(c.flow.rangeOf(total) + ranges::kNarrow).isWithin(ranges::kExact))
      continue;
    const std::pair<Ir, Ir> narrow = c.wholes.convert(item, ranges::kNarrow);
    return b.choose(
        narrow.second, kAlmostAlways, [&] { return b.CreateNSWAdd(total, narrow.first); },
        [&] { return b.truncate(number); });
  }
  return b.truncate(number);
}

} // namespace

// The baseline records every operand that fails these guards.
void remainder(Context& c) {
  const Val left = c.at.operand(0);
  const Val right = c.at.operand(1);
  Ir dividend = c.flow.twinOf(left);
  Ir divisor = c.flow.twinOf(right);
  if (c.speculates() && !c.at.saw(seen::kFraction)) {
    const bool isSigned = c.at.saw(seen::kNegative);
    const Range natural = c.at.saw(seen::kWide) ? ranges::kNatural : ranges::kNarrow;
    dividend = c.wholes.require(left, {isSigned ? ranges::kExact : natural});
    divisor = c.wholes.require(right, {natural});
    if (!isSigned) c.wholes.requireWithin(dividend, ranges::kNatural, "a dividend was negative");
    c.wholes.requireWithin(divisor, {1, ranges::kExact.high}, "a divisor was not positive");
  }
  if (divisor != nullptr && c.flow.rangeOf(divisor).isPositive()) {
    if (dividend != nullptr) return c.at.result(remainderOfWholes(c, dividend, divisor));
    if (Ir large = largeNaturalOf(c, left))
      return c.at.result(
          c.flow.whole(c.b.CreateURem(large, divisor), Range::below(c.flow.rangeOf(divisor).high)));
  }
  Ir first = c.guards.requireNumber(left);
  c.at.result(Val::number(remainderOfDoubles(c, first, c.guards.requireNumber(right))));
}

} // namespace lox::jit::lower
