// Arithmetic, comparison and indexing. Unboxing anything that is not a number gives a NaN, so these
// do the operation first and look at the operands' types only if it was unordered.
#include "backends/llvm/x86_64/templates.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit {

using enum Reg;
using enum Xmm;

namespace {

// Whether a value equals this operand exactly when their bits are the same.
bool comparesByBits(const Operand& operand) {
  const Value value = operand.constant;
  return operand.isConstant() && !value.isObject() && !(value.isNumber() && value.asNumber() == 0);
}

} // namespace

void Templates::unbox(Xmm to, const Operand& operand) {
  if (operand.isConstant()) {
    a_.set(rax, operand.constant.bits() - Value::kNumberOffset);
    return a_.moveToXmm(to, rax);
  }
  if (operand.slot == cached_) return a_.sse(Sse::Copy, to, xmm2);
  a_.sse(Sse::Load, to, slot(operand.slot));
  a_.sse(Sse::SubtractBits, to, RegOrMem(&constants_.numberOffset));
}

void Templates::boxResult() {
  if (current().result == kNoSlot) return;
  justCached_ = current().result;
  a_.sse(Sse::Copy, xmm2, xmm0);
  a_.sse(Sse::AddBits, xmm0, RegOrMem(&constants_.numberOffset));
  a_.sse(Sse::Store, xmm0, slot(current().result));
}

void Templates::arithmetic(Sse op) {
  unbox(xmm0, operands()[0]);
  unbox(xmm1, operands()[1]);
  a_.sse(op, xmm0, xmm1);
  a_.sse(Sse::Compare, xmm0, xmm0);
  a_.jump(Condition::Unordered,
          aside([this, op] { callGeneric(op == Sse::Add ? Entry::Add : Entry::CheckNumbers); }));
  boxResult();
}

void Templates::negate() {
  unbox(xmm0, operands()[0]);
  a_.sse(Sse::Compare, xmm0, xmm0);
  a_.jump(Condition::Unordered, aside([this] { callGeneric(Entry::CheckNumber); }));
  a_.sse(Sse::Xor, xmm0, RegOrMem(&constants_.signBit));
  boxResult();
}

// Each test below jumps to `yes` or `no`, or falls through, which means yes.
void Templates::condition() {
  const Step& step = current();
  const Label yes = a_.label();
  const Label no = step.branches ? steps_[step.otherwise] : a_.label();
  if (step.branches) a_.alu(Alu::Add, RegOrMem(&step.siteAs<BranchSite>().reached), 1, Width::Word);

  if (step.op == Op::Truthy || step.op == Op::Not)
    truthy(no);
  else if (step.op == Op::Equal || step.op == Op::NotEqual)
    equality(yes, no);
  else
    order(yes, no);

  a_.bind(yes);
  if (step.branches) {
    a_.alu(Alu::Add, RegOrMem(&step.siteAs<BranchSite>().taken), 1, Width::Word);
    return jumpUnlessNext(steps_[step.target]);
  }
  const Label done = a_.label();
  a_.set(rax, Value::kTrue);
  a_.jump(done);
  a_.bind(no);
  a_.set(rax, Value::kFalse);
  a_.bind(done);
  result();
}

void Templates::truthy(Label no) {
  load(rax, operands()[0]);
  a_.alu(Alu::Or, rax, Value::kFalse ^ Value::kNil, Width::Word);
  a_.alu(Alu::Cmp, rax, Value::kFalse, Width::Word);
  a_.jump(current().op == Op::Not ? Condition::NotEqual : Condition::Equal, no);
}

void Templates::order(Label yes, Label no) {
  const Op op = current().op;
  const bool negated = op == Op::NotGreater || op == Op::NotLess;
  const bool swapped = op == Op::Less || op == Op::LessEqual || op == Op::NotLess;
  unbox(xmm0, operands()[swapped ? 1 : 0]);
  unbox(xmm1, operands()[swapped ? 0 : 1]);
  a_.sse(Sse::Compare, xmm0, xmm1);
  a_.jump(Condition::Unordered, aside([this, target = negated ? yes : no] {
            load(rsi, operands()[0]);
            load(rdx, operands()[1]);
            callEntry(Entry::CheckNumbers);
            a_.jump(target);
          }));
  const Condition holds =
      op == Op::LessEqual || op == Op::GreaterEqual ? Condition::AboveEqual : Condition::Above;
  a_.jump(negated ? holds : !holds, no);
}

void Templates::equality(Label yes, Label no) {
  const bool negated = current().op == Op::NotEqual;
  const Label same = negated ? no : yes;
  const Label different = negated ? yes : no;
  const Condition fails = negated ? Condition::Equal : Condition::NotEqual;
  load(rsi, operands()[0]);
  load(rdx, operands()[1]);
  if (comparesByBits(operands()[0]) || comparesByBits(operands()[1])) {
    a_.alu(Alu::Cmp, rsi, rdx);
    return a_.jump(fails, no);
  }

  a_.alu(Alu::Cmp, rsi, RegOrMem(&constants_.numberOffset));
  a_.jump(Condition::Below, aside([this, same, different] {
            note(seen::kOther);
            a_.alu(Alu::Cmp, rsi, rdx);
            a_.jump(Condition::Equal, same);
            for (const Reg operand : {rsi, rdx}) {
              a_.test(operand, RegOrMem(&constants_.notObjectMask));
              a_.jump(Condition::NotEqual, different);
              a_.alu(Alu::Cmp, {operand, layout::kShape},
                     static_cast<std::int32_t>(shapeOf(Kind::Rope)), Width::Half);
              a_.jump(Condition::Above, different);
              if (operand == rsi) note(seen::kString);
            }
            a_.load(rax, {rsi, layout::kStringLength}, Width::Half);
            a_.alu(Alu::Cmp, rax, {rdx, layout::kStringLength}, Width::Half);
            a_.jump(Condition::NotEqual, different);
            a_.load(rax, {rsi, layout::kShape}, Width::Half);
            a_.alu(Alu::Or, rax, {rdx, layout::kShape}, Width::Half);
            a_.alu(Alu::Cmp, rax, shapeOf(Kind::Literal), Width::Half);
            a_.jump(Condition::Equal, different);
            callEntry(Entry::Equal);
            a_.alu(Alu::Cmp, rax, Value::kTrue, Width::Word);
            a_.jump(Condition::Equal, same);
            a_.jump(different);
          }));
  note(seen::kNumber);
  unbox(xmm0, operands()[0]);
  unbox(xmm1, operands()[1]);
  a_.sse(Sse::Compare, xmm0, xmm1);
  a_.jump(Condition::Unordered, different);
  a_.jump(fails, no);
}

void Templates::index() {
  const bool stores = current().op == Op::SetIndex;
  const Label slow =
      aside([this, stores] { callGeneric(stores ? Entry::SetIndex : Entry::GetIndex); });
  unbox(xmm0, operands()[1]);
  loadObject(rax, operands()[0], slow);
  checkKind(rax, Kind::List, slow);
  note(seen::kList);
  a_.truncate(rcx, xmm0);
  a_.sse(Sse::Xor, xmm1, xmm1); // The conversion would otherwise wait for xmm1's last value.
  a_.convert(xmm1, rcx);
  a_.sse(Sse::Compare, xmm0, xmm1);
  a_.jump(Condition::NotEqual, slow);
  // NaN gets this far, but truncates to the most negative integer.
  a_.load(rax, {rax, layout::kListArray});
  a_.load(rdx, {rax, layout::kArraySize}, Width::Half);
  a_.alu(Alu::Cmp, rcx, rdx);
  a_.jump(Condition::AboveEqual, slow);
  if (!stores) {
    a_.load(rax, {rax, rcx, layout::kItems});
    return result();
  }
  load(rdx, operands()[2]);
  a_.store({rax, rcx, layout::kItems}, rdx);
  barrier(rax, rdx);
}

} // namespace lox::jit
