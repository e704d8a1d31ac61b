// Arithmetic and comparison. No instruction has a fast-math flag, so results equal the VM's.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"
#include "runtime/operations.h"

namespace lox::jit {
namespace {

using Type = Fact::Type;

// Whether a value with this fact equals another exactly when their bits are the same.
bool comparesByBits(Fact fact) {
  return fact.type == Type::Simple || fact.type == Type::ShortString ||
         (fact.shape != 0 && !HeapString::matches(fact.shape));
}

llvm::CmpInst::Predicate predicateOf(Op op) {
  switch (op) {
  case Op::Less: return llvm::CmpInst::FCMP_OLT;
  case Op::LessEqual: return llvm::CmpInst::FCMP_OLE;
  case Op::Greater: return llvm::CmpInst::FCMP_OGT;
  case Op::GreaterEqual: return llvm::CmpInst::FCMP_OGE;
  case Op::NotGreater: return llvm::CmpInst::FCMP_ULE;
  default: return llvm::CmpInst::FCMP_UGE;
  }
}

} // namespace

void Translator::arithmetic() {
  Ir left = requireNumber(operand(0));
  if (step().op == Op::Negate) return result(Val::number(b_.CreateFNeg(left)));
  Ir right = requireNumber(operand(1));
  switch (step().op) {
  case Op::Subtract: return result(Val::number(b_.CreateFSub(left, right)));
  case Op::Multiply: return result(Val::number(b_.CreateFMul(left, right)));
  case Op::Divide: return result(Val::number(b_.CreateFDiv(left, right)));
  default: return result(Val::number(remainder(left, right)));
  }
}

void Translator::add() {
  const Fact left = flow_.factOf(operand(0));
  const Fact right = flow_.factOf(operand(1));
  if (left.isString() || right.isString()) return slowPath();
  const bool guarded = left.isNumber() || right.isNumber() || !saw(seen::kString);
  Ir augend = requireNumber(operand(0), guarded);
  result(Val::number(b_.CreateFAdd(augend, requireNumber(operand(1), guarded))));
}

Ir Translator::remainder(Ir left, Ir right) {
  constexpr double kTooLarge = 0x1p63;
  const auto dividend = b_.toInteger(left);
  const auto divisor = b_.toInteger(right);
  // Comparing the bits rules out negative numbers, -0, and those too large to convert.
  Ir inRange = b_.CreateICmpULT(b_.CreateBitCast(left, b_.getInt64Ty()),
                                b_.word(std::bit_cast<std::uint64_t>(kTooLarge)));
  Ir positive =
      b_.CreateAnd(b_.CreateFCmpOLT(right, llvm::ConstantFP::get(b_.getDoubleTy(), kTooLarge)),
                   b_.CreateICmpSGT(divisor.first, b_.word(0)));
  return b_.choose(
      b_.CreateAnd({dividend.second, inRange, b_.CreateAnd(divisor.second, positive)}), kUsually,
      [&] { return b_.fromInteger(b_.CreateURem(dividend.first, divisor.first)); },
      [&] { return b_.callMaths(nameOf(Entry::Fmod), codeOf(Entry::Fmod), {left, right}); });
}

Ir Translator::condition() {
  switch (step().op) {
  case Op::Truthy: return truthy(operand(0));
  case Op::Not: return b_.CreateNot(truthy(operand(0)));
  case Op::Equal: return equal(operand(0), operand(1));
  case Op::NotEqual: return b_.CreateNot(equal(operand(0), operand(1)));
  default: {
    Ir left = requireNumber(operand(0));
    return b_.CreateFCmp(predicateOf(step().op), left, requireNumber(operand(1)));
  }
  }
}

Ir Translator::truthy(Val value) {
  if (value.form == Val::Form::Boolean) return value.ir;
  const Type type = flow_.factOf(value).type;
  return type == Type::Unknown || type == Type::Simple ? b_.isTruthy(value.ir) : b_.getTrue();
}

Ir Translator::equal(Val left, Val right) {
  // Nothing else can be an object that does not exist yet.
  if (left.isVirtual() || right.isVirtual()) return b_.getInt1(left == right);
  const auto x = flow_.constantOf(left);
  const auto y = flow_.constantOf(right);
  const Likeness likeness = x && y ? quickEqual(*x, *y) : Likeness::Unknown;
  if (likeness != Likeness::Unknown) return b_.getInt1(likeness == Likeness::Equal);
  const Fact a = flow_.factOf(left);
  const Fact b = flow_.factOf(right);
  const auto isOnly = [&](Type type) {
    return a.type != Type::Unknown && b.type != Type::Unknown &&
           (a.type == type) != (b.type == type);
  };
  if (isOnly(Type::Number) || isOnly(Type::Simple)) return b_.getFalse();

  const auto isNonzero = [](Val value) {
    const auto* number = llvm::dyn_cast<llvm::ConstantFP>(value.ir);
    return number != nullptr && !number->isZero() && !number->isNaN();
  };
  const bool boxedAgainstConstant = (isNonzero(left) && right.form == Val::Form::Boxed) ||
                                    (isNonzero(right) && left.form == Val::Form::Boxed);
  if (comparesByBits(a) || comparesByBits(b) || boxedAgainstConstant)
    return b_.CreateICmpEQ(flow_.boxed(left), flow_.boxed(right));
  const auto equalNumbers = [&] {
    return b_.CreateFCmpOEQ(flow_.unboxed(left), flow_.unboxed(right));
  };
  if (a.isNumber() || b.isNumber()) return equalNumbers();

  // The site records what its left operand was.
  if (speculates() && a.type == Type::Unknown && !saw(seen::kOther)) {
    requireNumber(left);
    return equalNumbers();
  }
  Ir isNumber = a.type == Type::Unknown ? b_.isNumber(left.ir) : b_.getFalse();
  if (speculates() && !saw(seen::kNumber)) {
    guard(b_.CreateNot(isNumber), "a number was compared");
    isNumber = b_.getFalse();
  }
  return b_.choose(isNumber, {}, equalNumbers, [&] { return equalObjects(left.ir, right.ir); });
}

// The left operand is not a number. Only strings on the heap can be equal with different bits.
Ir Translator::equalObjects(Ir left, Ir right) {
  const auto no = [&]() -> Ir { return b_.getFalse(); };
  const auto both = [&](Ir first, llvm::function_ref<Ir()> second) {
    return b_.choose(first, {}, second, no);
  };
  const auto sameText = [&] {
    static_assert(shapeOf(Kind::Literal) == 1 && shapeOf(Kind::Rope) == 3);
    Ir shapes = b_.CreateOr(b_.load32(left, layout::kShape), b_.load32(right, layout::kShape));
    Ir stringsButNotLiterals = b_.isShape(b_.CreateLShr(shapes, 1), 1);
    return both(stringsButNotLiterals, [&] {
      Ir sameLength = b_.CreateICmpEQ(b_.load32(left, layout::kStringLength),
                                      b_.load32(right, layout::kStringLength));
      return both(sameLength, [&] {
        return b_.CreateICmpEQ(b_.callEntry(Entry::Equal, {siteAddress(), left, right}),
                               b_.word(Value::kTrue));
      });
    });
  };
  const bool leftIsObject = flow_.factOf(Val::boxed(left)).type == Type::Object;
  return b_.choose(
      b_.CreateICmpEQ(left, right), {}, [&]() -> Ir { return b_.getTrue(); },
      [&] {
        if (!speculates() || saw(seen::kString))
          return both(b_.isObject(b_.CreateOr(left, right)), sameText);
        return both(leftIsObject ? b_.getTrue() : b_.isObject(left), [&] {
          guard(b_.CreateNot(b_.isStringShape(b_.load32(left, layout::kShape))),
                "a long string was compared");
          return no();
        });
      });
}

} // namespace lox::jit
