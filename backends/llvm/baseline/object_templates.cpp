// Properties and calls. Each checks inline for the case that its site last met.
#include "backends/llvm/baseline/templates.h"

#include "backends/llvm/layout.h"

namespace lox::jit {

using enum Reg;

void Templates::property() {
  auto& site = current().siteAs<PropertySite>();
  const bool stores = current().op == Op::SetProperty;
  const Label slow =
      aside([this, stores] { callGeneric(stores ? Entry::SetProperty : Entry::GetProperty); });
  loadObject(rax, operands()[0], slow);
  a_.load(rcx, {rax, layout::kShape}, Width::Half);
  a_.alu(Alu::Cmp, rcx, Place(&site.shape), Width::Half);
  a_.jump(Condition::NotEqual, slow);
  a_.load(rcx, Place(&site.offset));
  a_.alu(Alu::Add, rcx, rax);
  if (!stores) {
    a_.load(rax, {rcx, 0});
    return result();
  }
  load(rdx, operands()[1]);
  a_.store({rcx, 0}, rdx);
  a_.load(rcx, Place(&site.next), Width::Half);
  a_.store({rax, layout::kShape}, rcx, Width::Half);
  barrier(rax, rdx);
}

void Templates::barrier(Reg object, Reg value) {
  a_.alu(Alu::Cmp, {object, layout::kScanned}, 0, Width::Half);
  a_.jump(Condition::NotEqual, aside([this, object, value] {
            a_.test(value, Place(&constants_.notObjectMask));
            a_.jump(Condition::NotEqual, steps_[at_ + 1]);
            a_.load(rsi, object);
            callEntry(Entry::Remember);
          }));
}

void Templates::call() {
  auto& site = current().siteAs<CallSite>();
  const bool invokes = current().op == Op::Invoke;
  const Label enter = a_.label();
  const Label slow = aside([this, invokes, enter] {
    callWithValues(invokes ? Entry::Invoke : Entry::Call);
    a_.load(rdi, rax);
    a_.load(rsi, rdx);
    a_.test(rax, rax);
    a_.jump(Condition::NotEqual, enter);
    result(rdx);
  });
  a_.alu(Alu::Add, Place(&site.calls), 1, Width::Word);
  if (invokes) {
    loadObject(rsi, operands()[0], slow);
    a_.load(rax, {rsi, layout::kShape}, Width::Half);
    a_.alu(Alu::Cmp, rax, Place(&site.shape), Width::Half);
    a_.jump(Condition::NotEqual, slow);
    a_.load(rdi, Place(&site.method));
  } else {
    loadObject(rdi, operands()[0], slow);
    checkKind(rdi, Kind::Closure, slow);
    a_.load(rax, {rdi, layout::kClosureFunction});
    a_.alu(Alu::Cmp, rax, Place(&site.lastFunction));
    a_.jump(Condition::NotEqual, slow);
  }
  a_.bind(enter);
  enterCallee(operands().subspan(1));
}

void Templates::invokeSuper() {
  a_.alu(Alu::Add, Place(&current().siteAs<CallSite>().calls), 1, Width::Word);
  load(rsi, operands()[0]);
  a_.set(rdx, operands().size() - 2);
  callEntry(Entry::SuperMethod);
  a_.load(rdi, rax);
  load(rsi, operands()[1]);
  enterCallee(operands().subspan(2));
}

// The closure and the receiver are already in their registers.
void Templates::enterCallee(std::span<const Operand> arguments) {
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    if (at < kRegisterArguments)
      load(kParameterRegisters[at + 2], arguments[at]);
    else
      copy({rsp, static_cast<std::int64_t>((at - kRegisterArguments + 1) * sizeof(Value))},
           arguments[at]);
  }
  a_.storeConstant({rsp, 0}, addressOf(current().site), r10);
  a_.load(rax, {rdi, layout::kClosureFunction});
  a_.call({rax, layout::kEntry});
  result();
}

} // namespace lox::jit
