// Arithmetic, comparison and indexing. Unboxing anything that is not a number gives a NaN, so these
// do the operation first and look at the operands' types only if it was unordered.
#include "backends/llvm/x86_64/templates.h"

#include "backends/llvm/support/layout.h"

#include <cmath>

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
  if (op == Sse::Divide) noteUnlessWhole(xmm0, seen::kFraction);
  a_.sse(op, xmm0, xmm1);
  if (op == Sse::Divide) noteUnlessWhole(xmm0, seen::kInexact);
  a_.sse(Sse::Compare, xmm0, xmm0);
  a_.jump(Condition::Unordered,
          aside([this, op] { callGeneric(op == Sse::Add ? Entry::Add : Entry::CheckNumbers); }));
  boxResult();
}

// Goes on if the operand is a whole number from 1 to 2^32 - 1. A NaN truncates to 0 in those bits.
void Templates::takeNarrow(Reg to, const Operand& operand, Label otherwise) {
  if (const Value constant = operand.constant; operand.isConstant() && constant.isNumber()) {
    const double number = constant.asNumber();
    if (number >= 1 && number < 0x1p32 && std::trunc(number) == number)
      return a_.set(to, static_cast<std::uint64_t>(number));
  }
  unbox(xmm0, operand);
  a_.truncate(to, xmm0);
  a_.load(to, to, Width::Half);
  a_.test(to, to);
  a_.jump(Condition::Equal, otherwise);
  a_.sse(Sse::Xor, xmm1, xmm1);
  a_.convert(xmm1, to);
  a_.sse(Sse::Compare, xmm0, xmm1);
  a_.jump(Condition::NotEqual, otherwise);
}

void Templates::remainder() {
  const Label slow = aside([this] { callGeneric(Entry::Remainder); });
  const Label noted = a_.label();
  takeNarrow(rcx, operands()[1], slow);
  takeNarrow(rax, operands()[0], slow);
  a_.set(rdx, std::uint64_t{0});
  a_.divide(rcx);
  a_.sse(Sse::Xor, xmm0, xmm0);
  a_.convert(xmm0, rdx);
  a_.alu(Alu::Cmp, rax, 2, Width::Half);
  a_.jump(Condition::Below, noted);
  note(seen::kWraps);
  a_.bind(noted);
  boxResult();
}

void Templates::negate() {
  unbox(xmm0, operands()[0]);
  a_.sse(Sse::Compare, xmm0, xmm0);
  a_.jump(Condition::Unordered, aside([this] { callGeneric(Entry::CheckNumber); }));
  a_.sse(Sse::Xor, xmm0, RegOrMem(&constants_.signBit));
  boxResult();
}

// Uses xmm2, whose cached operand has been taken by now.
void Templates::noteUnlessWhole(Xmm number, Feedback seen) {
  const Label whole = a_.label();
  a_.truncate(rax, number);
  a_.sse(Sse::Xor, xmm2, xmm2);
  a_.convert(xmm2, rax);
  a_.sse(Sse::Compare, number, xmm2);
  a_.jump(Condition::Equal, whole);
  note(seen);
  a_.bind(whole);
}

void Templates::condition(const std::function<void(Label yes, Label no)>& test) {
  const Step& step = current();
  const Label yes = a_.label();
  const Label no = step.branches ? steps_[step.otherwise] : a_.label();
  if (step.branches) a_.alu(Alu::Add, RegOrMem(&step.siteAs<BranchSite>().reached), 1, Width::Word);
  test(yes, no);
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

void Templates::truth(bool negated) {
  condition([&](Label, Label no) {
    load(rax, operands()[0]);
    a_.alu(Alu::Or, rax, Value::kFalse ^ Value::kNil, Width::Word);
    a_.alu(Alu::Cmp, rax, Value::kFalse, Width::Word);
    a_.jump(negated ? Condition::NotEqual : Condition::Equal, no);
  });
}

void Templates::order(Order order) {
  condition([&](Label, Label no) {
    unbox(xmm0, operands()[order.swapped ? 1 : 0]);
    unbox(xmm1, operands()[order.swapped ? 0 : 1]);
    a_.sse(Sse::Compare, xmm0, xmm1);
    const Label compared = a_.label();
    a_.jump(Condition::Unordered, aside([this, order, compared] {
              load(rsi, operands()[0]);
              load(rdx, operands()[1]);
              callEntry(Entry::Order);
              const Xmm sign = order.swapped ? xmm1 : xmm0;
              const Xmm zero = order.swapped ? xmm0 : xmm1;
              a_.moveToXmm(sign, rax);
              a_.sse(Sse::SubtractBits, sign, RegOrMem(&constants_.numberOffset));
              a_.sse(Sse::Xor, zero, zero);
              a_.sse(Sse::Compare, xmm0, xmm1);
              a_.jump(compared); // If they are still unordered, neither condition holds.
            }));
    a_.bind(compared);
    const Condition holds = order.orEqual ? Condition::AboveEqual : Condition::Above;
    a_.jump(order.negated ? holds : !holds, no);
  });
}

void Templates::equality(bool negated) {
  condition([&](Label yes, Label no) {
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
    a_.jump(Condition::Below, aside([this, same, different] { equalNonNumbers(same, different); }));
    note(seen::kNumber);
    unbox(xmm0, operands()[0]);
    unbox(xmm1, operands()[1]);
    a_.sse(Sse::Compare, xmm0, xmm1);
    a_.jump(Condition::Unordered, different);
    a_.jump(fails, no);
  });
}

// The operands are in rsi and rdx, and the first is no number.
void Templates::equalNonNumbers(Label same, Label different) {
  note(seen::kOther);
  a_.alu(Alu::Cmp, rsi, rdx);
  a_.jump(Condition::Equal, same);
  for (const Reg operand : {rsi, rdx}) {
    a_.test(operand, RegOrMem(&constants_.notObjectMask));
    a_.jump(Condition::NotEqual, different);
    a_.alu(Alu::Cmp, {operand, layout::kShape}, kLastStringShape, Width::Half);
    a_.jump(Condition::Above, different);
    if (operand == rsi) note(seen::kHeapString);
  }
  a_.load(rax, {rsi, layout::kStringLength}, Width::Half);
  a_.alu(Alu::Cmp, rax, {rdx, layout::kStringLength}, Width::Half);
  a_.jump(Condition::NotEqual, different);
  static_assert(shapeOf(Kind::Literal) == 1, "only two literals have shapes whose union is that");
  a_.load(rax, {rsi, layout::kShape}, Width::Half);
  a_.alu(Alu::Or, rax, {rdx, layout::kShape}, Width::Half);
  a_.alu(Alu::Cmp, rax, shapeOf(Kind::Literal), Width::Half);
  a_.jump(Condition::Equal, different);
  callEntry(Entry::Equal);
  a_.alu(Alu::Cmp, rax, Value::kTrue, Width::Word);
  a_.jump(Condition::Equal, same);
  a_.jump(different);
}

// Leaves the first operand in rax, and what it holds in rsi.
void Templates::loadList(Label otherwise) {
  loadObject(rax, operands()[0], otherwise);
  // What a list holds is also its feedback. Anything else has zero there.
  a_.load(rsi, {rax, layout::kContents}, Width::Half);
  a_.alu(Alu::And, rsi, seen::kList, Width::Half);
  a_.jump(Condition::Equal, otherwise);
  a_.load(rcx, RegOrMem(&current().site->seen), Width::Half);
  a_.alu(Alu::Or, rcx, rsi);
  a_.store(RegOrMem(&current().site->seen), rcx, Width::Half);
}

void Templates::sequence() {
  const Op op = current().op;
  loadList(aside([this, op] {
    callGeneric(op == Op::Stamp ? Entry::Stamp : op == Op::Seek ? Entry::Seek : Entry::Extent);
  }));
  if (op != Op::Extent) {
    load(rax, op == Op::Seek ? operands()[2] : Operand{kNoSlot, Value::number(0)});
    return result();
  }
  a_.load(rax, {rax, layout::kListSize}, Width::Half);
  a_.sse(Sse::Xor, xmm0, xmm0);
  a_.convert(xmm0, rax);
  boxResult();
}

void Templates::index() {
  const bool stores = current().op == Op::SetIndex;
  const Entry reads = current().op == Op::Element ? Entry::Element : Entry::GetIndex;
  const Label slow =
      aside([this, entry = stores ? Entry::SetIndex : reads] { callGeneric(entry); });
  unbox(xmm0, operands()[1]);
  loadList(slow);

  a_.truncate(rcx, xmm0);
  a_.sse(Sse::Xor, xmm1, xmm1); // The conversion would otherwise wait for xmm1's last value.
  a_.convert(xmm1, rcx);
  a_.sse(Sse::Compare, xmm0, xmm1);
  a_.jump(Condition::NotEqual, slow);
  // NaN gets this far, but truncates to the most negative integer.
  a_.load(rdx, {rax, layout::kListSize}, Width::Half);
  a_.alu(Alu::Cmp, rcx, rdx);
  a_.jump(Condition::AboveEqual, slow);
  a_.load(rdi, {rax, layout::kListItems});
  if (!stores) {
    a_.load(rax, {rdi, rcx, 0});
    return result();
  }
  const Label allowed = a_.label();
  load(rdx, operands()[2]);
  a_.alu(Alu::Cmp, rdx, RegOrMem(&constants_.numberOffset));
  a_.jump(Condition::AboveEqual, allowed);
  a_.alu(Alu::Cmp, rsi, seen::kNumberList, Width::Half);
  a_.jump(Condition::Equal, slow);
  a_.bind(allowed);
  a_.store({rdi, rcx, 0}, rdx);
  barrier(rax, rdx);
}

} // namespace lox::jit
