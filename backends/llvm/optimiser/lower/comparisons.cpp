// Truth, equality and order.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/operations.h"

namespace lox::jit::lower {
namespace {

using llvm::CmpInst;

// Whether a value with this fact equals another exactly when their bits are the same.
bool comparesByBits(const Fact& fact) { return !fact.mayBe(types::kNumber | types::kHeapString); }

bool isNonzeroConstant(Val value) {
  if (value.isWhole()) return Builder::integerOf(value.ir).value_or(0) != 0;
  const auto* number = llvm::dyn_cast<llvm::ConstantFP>(value.ir);
  return number != nullptr && !number->isZero() && !number->isNaN();
}

bool hasBox(Val value) {
  return value.form == Val::Form::Boxed || Builder::unboxedFrom(value.ir) != nullptr;
}

// Of two different strings of the same length. See sameBytes.
Ir haveSameBytes(Context& c, Ir left, Ir right) {
  Builder& b = c.b;
  const auto compare = [&] {
    return b.CreateICmpEQ(b.callEntry(Entry::Equal, {c.at.siteAddress(), left, right}),
                          b.word(Value::kTrue));
  };
  if (!c.at.saw(seen::kSharedBytes)) return compare();
  const auto isSlice = [&](Ir string) {
    return b.isShape(b.load32({string, layout::kShape, alias::kStorage}, b.here()),
                     shapeOf(Kind::Slice));
  };
  const auto bytes = [&](Ir string) {
    return b.load({string, layout::kSliceBytes, alias::kStorage}, b.here());
  };
  Ir areShared =
      b.CreateAnd({isSlice(left), isSlice(right), b.CreateICmpEQ(bytes(left), bytes(right))});
  return b.choose(areShared, {}, [&]() -> Ir { return b.getTrue(); }, compare);
}

// Of two different objects.
Ir haveSameText(Context& c, Ir left, Ir right) {
  Builder& b = c.b;
  const auto load = [&](Ir object, std::int64_t offset) {
    return b.load32({object, offset, alias::kFixed}, b.here());
  };
  static_assert(shapeOf(Kind::Literal) == 1, "only two literals have that for the larger shape");
  Ir larger = b.CreateBinaryIntrinsic(llvm::Intrinsic::umax, load(left, layout::kShape),
                                      load(right, layout::kShape));
  Ir needComparing =
      b.CreateICmpULT(b.CreateSub(larger, b.getInt32(2)), b.getInt32(kLastStringShape - 1));
  return b.both(needComparing, {}, [&] {
    Ir haveSameLength =
        b.CreateICmpEQ(load(left, layout::kStringLength), load(right, layout::kStringLength));
    return b.both(haveSameLength, {}, [&] { return haveSameBytes(c, left, right); });
  });
}

// The left operand is not a number. Only strings on the heap can be equal with different bits.
Ir equalNonNumbers(Context& c, Ir left, Ir right) {
  Builder& b = c.b;
  const auto different = [&]() -> Ir {
    Ir areObjects = b.isObject(b.CreateOr(left, right));
    if (!c.speculates() || c.at.saw(seen::kHeapString))
      return b.both(areObjects, {}, [&] { return haveSameText(c, left, right); });
    b.when(areObjects, {}, [&] {
      Ir shape = b.load32({left, layout::kShape, alias::kFixed}, b.here());
      c.guards.guard(b.CreateNot(b.isStringShape(shape)), "a long string was compared");
    });
    return b.getFalse();
  };
  return b.choose(b.CreateICmpEQ(left, right), {}, [&]() -> Ir { return b.getTrue(); }, different);
}

CmpInst::Predicate predicateOfWholes(CmpInst::Predicate ofNumbers, bool isSigned) {
  const CmpInst::Predicate ordered = CmpInst::getOrderedPredicate(ofNumbers);
  const CmpInst::Predicate plain = ordered == CmpInst::FCMP_OLT   ? CmpInst::ICMP_ULT
                                   : ordered == CmpInst::FCMP_OLE ? CmpInst::ICMP_ULE
                                   : ordered == CmpInst::FCMP_OGT ? CmpInst::ICMP_UGT
                                                                  : CmpInst::ICMP_UGE;
  return isSigned ? CmpInst::getSignedPredicate(plain) : plain;
}

// A short string's bytes, first one highest, and then its length are in the order of the strings.
Ir orderAnything(Context& c, CmpInst::Predicate ofNumbers, Val left, Val right) {
  Builder& b = c.b;
  Ir first = c.flow.boxed(left);
  Ir second = c.flow.boxed(right);
  const auto swapped = [&](Ir bits) {
    return b.CreateUnaryIntrinsic(llvm::Intrinsic::bswap, bits);
  };
  const auto ofShort = [&] {
    return b.CreateICmp(predicateOfWholes(ofNumbers, false), swapped(first), swapped(second));
  };
  const auto slowly = [&] {
    Ir sign = b.callEntry(Entry::Order, {c.at.siteAddress(), first, second});
    return b.CreateFCmp(ofNumbers, b.unbox(sign), b.number(0));
  };
  const auto ofOthers = [&] {
    return b.choose(b.CreateAnd(isShortString(c, left), isShortString(c, right)), {}, ofShort,
                    slowly);
  };
  if (!c.flow.factOf(left).mayBe(types::kNumber) || !c.flow.factOf(right).mayBe(types::kNumber))
    return ofOthers();
  return b.choose(
      b.CreateAnd(b.isNumber(first), b.isNumber(second)), c.speculates() ? Odds() : kUsually,
      [&] { return b.CreateFCmp(ofNumbers, b.unbox(first), b.unbox(second)); }, ofOthers);
}

bool mayOrderStrings(Context& c, Val left, Val right) {
  return !c.program.runtime.options.clox && (!c.speculates() || c.at.saw(seen::kString)) &&
         c.flow.factOf(left).mayBe(types::kString) && c.flow.factOf(right).mayBe(types::kString);
}

} // namespace

Ir truthy(Context& c, Val value) {
  if (value.form == Val::Form::Boolean) return value.ir;
  const bool mayBeFalse = c.flow.factOf(value).mayBe(types::kNil | types::kBoolean);
  return mayBeFalse ? c.b.isTruthy(value.ir) : c.b.getTrue();
}

Ir equal(Context& c, Val left, Val right) {
  Builder& b = c.b;
  Flow& flow = c.flow;
  // Nothing else can be an object that does not exist yet.
  if (left.isVirtual() || right.isVirtual()) return b.getInt1(left == right);
  const auto x = Flow::constantOf(left);
  const auto y = Flow::constantOf(right);
  const Likeness likeness = x && y ? quickEqual(*x, *y) : Likeness::Unknown;
  if (likeness != Likeness::Unknown) return b.getInt1(likeness == Likeness::Equal);
  const Fact first = flow.factOf(left);
  const Fact second = flow.factOf(right);
  if (!first.mayBe(second.types)) return b.getFalse();
  if (flow.areBestAsWholes(left, right))
    return b.CreateICmpEQ(flow.twinOf(left), flow.twinOf(right));

  const bool boxedAgainstConstant =
      (isNonzeroConstant(left) && hasBox(right)) || (isNonzeroConstant(right) && hasBox(left));
  if (comparesByBits(first) || comparesByBits(second) || boxedAgainstConstant) {
    Ir bits = flow.boxed(left);
    return b.CreateICmpEQ(bits, flow.boxed(right));
  }
  const auto equalNumbers = [&] {
    Ir number = flow.unboxed(left);
    return b.CreateFCmpOEQ(number, flow.unboxed(right));
  };
  if (first.is(types::kNumber) || second.is(types::kNumber)) return equalNumbers();

  // The site records what its left operand was.
  Ir isNumber = first.mayBe(types::kNumber) ? b.isNumber(left.ir) : b.getFalse();
  if (c.speculates() && first.mayBe(types::kNumber) && !c.at.saw(seen::kOther)) {
    c.guards.requireNumber(left);
    return equalNumbers();
  }
  if (c.speculates() && !c.at.saw(seen::kNumber)) {
    c.guards.guard(b.CreateNot(isNumber), "a number was compared");
    isNumber = b.getFalse();
  }
  return b.choose(isNumber, {}, equalNumbers,
                  [&] { return equalNonNumbers(c, left.ir, right.ir); });
}

Ir order(Context& c, CmpInst::Predicate ofNumbers) {
  const Val left = c.at.operand(0);
  const Val right = c.at.operand(1);
  if (mayOrderStrings(c, left, right)) return orderAnything(c, ofNumbers, left, right);
  Ir first = c.flow.twinOf(left);
  Ir second = c.flow.twinOf(right);
  if (c.flow.areBestAsWholes(left, right)) {
    // Unsigned, it is the very test that an index needs.
    const bool isSigned = c.flow.rangeOf(first).hull(c.flow.rangeOf(second)).mayBeNegative();
    return c.b.CreateICmp(predicateOfWholes(ofNumbers, isSigned), first, second);
  }
  first = c.guards.requireNumber(left);
  return c.b.CreateFCmp(ofNumbers, first, c.guards.requireNumber(right));
}

} // namespace lox::jit::lower
