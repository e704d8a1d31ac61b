// Calls of natives. A native's declaration says what it returns and may do, and a pure function of
// numbers is called unboxed, so a new one needs nothing here unless it is an Intrinsic.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/natives.h"

namespace lox::jit::lower {
namespace {

void applyInstruction(Context& c, llvm::Intrinsic::ID instruction, Val operand) {
  c.at.result(Val::number(c.b.CreateUnaryIntrinsic(instruction, c.guards.requireNumber(operand))));
}

void absolute(Context& c, Val operand) {
  if (!operand.isWhole()) return applyInstruction(c, llvm::Intrinsic::fabs, operand);
  const Range range = c.flow.rangeOf(operand.ir);
  Ir whole = c.b.CreateSelect(c.b.CreateIsNeg(operand.ir), c.b.CreateNeg(operand.ir), operand.ir);
  c.at.result(c.flow.whole(whole, {0, std::max(range.high, -range.low)}));
}

// NaN if either is, and otherwise the first unless the second beats it.
void extreme(Context& c, const Vals& operands, bool least) {
  Builder& b = c.b;
  if (operands[0].isWhole() && operands[1].isWhole()) {
    const Range first = c.flow.rangeOf(operands[0].ir);
    const Range second = c.flow.rangeOf(operands[1].ir);
    Ir whole = b.CreateBinaryIntrinsic(least ? llvm::Intrinsic::smin : llvm::Intrinsic::smax,
                                       operands[0].ir, operands[1].ir);
    const auto pick = [&](std::int64_t x, std::int64_t y) {
      return least ? std::min(x, y) : std::max(x, y);
    };
    return c.at.result(
        c.flow.whole(whole, {pick(first.low, second.low), pick(first.high, second.high)}));
  }
  Ir first = c.guards.requireNumber(operands[0]);
  Ir second = c.guards.requireNumber(operands[1]);
  Ir beats = least ? b.CreateFCmpOLT(second, first) : b.CreateFCmpOGT(second, first);
  c.at.result(Val::number(b.choose(
      b.CreateFCmpUNO(second, second), kAlmostNever, [&] { return second; },
      [&] { return b.CreateSelect(beats, second, first); })));
}

bool inlineIntrinsic(Context& c, Intrinsic intrinsic, Val receiver, const Vals& arguments) {
  switch (intrinsic) {
  case Intrinsic::None: return false;
  case Intrinsic::Sqrt: applyInstruction(c, llvm::Intrinsic::sqrt, arguments[0]); break;
  case Intrinsic::Floor:
    if (const auto whole = c.wholes.floorOf(arguments[0]))
      c.at.result(*whole);
    else
      applyInstruction(c, llvm::Intrinsic::floor, arguments[0]);
    break;
  case Intrinsic::Ceil: applyInstruction(c, llvm::Intrinsic::ceil, arguments[0]); break;
  case Intrinsic::Abs: absolute(c, arguments[0]); break;
  case Intrinsic::Min: extreme(c, arguments, /*least=*/true); break;
  case Intrinsic::Max: extreme(c, arguments, /*least=*/false); break;
  case Intrinsic::Length: return length(c, arguments[0]);
  case Intrinsic::Substring:
    shortSubstring(c, arguments[0], arguments[1], arguments[2]);
    return false;
  case Intrinsic::Slice: shortSubstring(c, receiver, arguments[0], arguments[1]); return false;
  case Intrinsic::Ord: ord(c, arguments[0]); break;
  case Intrinsic::Chr: chr(c, arguments[0]); break;
  case Intrinsic::Append: append(c, receiver, arguments[0]); break;
  case Intrinsic::Pop: pop(c, receiver); break;
  case Intrinsic::Has: hasKey(c, receiver, arguments[0]); break;
  case Intrinsic::Get: getValueOrElse(c, receiver, arguments[0], arguments[1]); break;
  }
  return true;
}

void callOnNumbers(Context& c, const NativeInfo& native, const Vals& arguments) {
  Builder& b = c.b;
  llvm::SmallVector<Ir, 2> numbers;
  for (const Val argument : arguments) numbers.push_back(c.guards.requireNumber(argument));
  const std::int64_t member = numbers.size() == 1 ? layout::kOfOneNumber : layout::kOfTwoNumbers;
  Ir code = b.load(b.getPtrTy(), {b.linkage.native(b, native), member, alias::kFixed}, nullptr);
  c.at.result(Val::number(b.callMaths(code, numbers)));
}

Ir callDeclared(Context& c, const NativeInfo& native, Val receiver, const Vals& arguments) {
  Builder& b = c.b;
  llvm::SmallVector<Ir> values{receiver.isNone() ? b.word(Value::kNil) : c.flow.boxed(receiver)};
  for (const Val argument : arguments) values.push_back(c.flow.boxed(argument));
  return b.callWithValues(Entry::CallNative, c.at.siteAddress(), values,
                          b.linkage.native(b, native), native.effects);
}

// The body captures nothing, and so needs no closure once it has been compiled.
void callBody(Context& c, const NativeInfo& native, Val receiver, const Vals& arguments) {
  Routine* routine = c.program.libraryRoutineOf(native);
  if (routine == nullptr || !routine->body) return c.guards.takeSlowPath();
  bool needsCheck = false;
  for (std::size_t at = 0; at < arguments.size(); ++at)
    needsCheck |= !c.flow.factOf(arguments[at]).is(native.parameters[at]);
  if (needsCheck) callDeclared(c, native, receiver, arguments);
  callRoutine(c, *routine, c.flow.constant(Value::nil()), receiver, arguments);
}

} // namespace

void callNative(Context& c, const NativeInfo& named, Val receiver, const Vals& arguments) {
  const NativeInfo& native = named.taking(arguments.size());
  if (native.arity() != arguments.size()) return c.guards.takeSlowPath();
  if (inlineIntrinsic(c, native.intrinsic, receiver, arguments)) return;
  if (native.ofOneNumber != nullptr || native.ofTwoNumbers != nullptr)
    return callOnNumbers(c, native, arguments);
  if (!native.body.empty()) return callBody(c, native, receiver, arguments);

  Ir result = callDeclared(c, native, receiver, arguments);
  if (native.result.isEmpty()) return raised(c);
  c.at.result(c.flow.define(result, Fact::ofTypes(native.result)));
}

} // namespace lox::jit::lower
