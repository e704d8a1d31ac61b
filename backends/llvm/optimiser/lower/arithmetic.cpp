// Arithmetic. No instruction has a fast-math flag, so results equal the VM's.
#include "backends/llvm/optimiser/lower/lowering.h"

namespace lox::jit::lower {
namespace {

using OnWholes = std::optional<Val> (Wholes::*)(Val, Val);

// Returns the double, unless the result is whole.
Ir binary(Context& c, OnWholes onWholes, llvm::Instruction::BinaryOps onDoubles,
          Else otherwise = Else::Exit) {
  const Val left = c.at.operand(0);
  const Val right = c.at.operand(1);
  if (const auto whole = (c.wholes.*onWholes)(left, right)) {
    c.at.result(*whole);
    return nullptr;
  }
  Ir first = c.guards.requireNumber(left, otherwise);
  Ir result = c.b.CreateBinOp(onDoubles, first, c.guards.requireNumber(right, otherwise));
  c.at.result(Val::number(result));
  // An executable works it out in both ways, and LLVM keeps whichever is used.
  const Val firstTwin{Val::Form::Whole, c.flow.twinOf(left)};
  const Val secondTwin{Val::Form::Whole, c.flow.twinOf(right)};
  if (c.at.top->inferred != nullptr && firstTwin.ir != nullptr && secondTwin.ir != nullptr)
    if (const auto whole = (c.wholes.*onWholes)(firstTwin, secondTwin))
      c.flow.setTwin(Val::number(result), whole->ir);
  return result;
}

} // namespace

void negate(Context& c) {
  const Val operand = c.at.operand(0);
  if (const Range range = operand.isWhole() ? c.flow.rangeOf(operand.ir) : Range();
      range.isPositive() || range.high < 0)
    return c.at.result(c.flow.whole(c.b.CreateNSWNeg(operand.ir), Range() - range));
  c.at.result(Val::number(c.b.CreateFNeg(c.guards.requireNumber(operand))));
}

void add(Context& c) {
  const Fact left = c.flow.factOf(c.at.operand(0));
  const Fact right = c.flow.factOf(c.at.operand(1));
  if (!left.mayBe(types::kNumber) || !right.mayBe(types::kNumber)) return concatenate(c);
  const bool takesNumbers = !left.mayBe(types::kString) || !right.mayBe(types::kString) ||
                            (c.speculates() && !c.at.saw(seen::kString));
  binary(c, &Wholes::sum, llvm::Instruction::FAdd, takesNumbers ? Else::Exit : Else::SlowPath);
}

void subtract(Context& c) { binary(c, &Wholes::difference, llvm::Instruction::FSub); }

void multiply(Context& c) { binary(c, &Wholes::product, llvm::Instruction::FMul); }

void divide(Context& c) {
  if (Ir quotient = binary(c, &Wholes::quotient, llvm::Instruction::FDiv))
    c.wholes.noteQuotient(quotient);
}

} // namespace lox::jit::lower
