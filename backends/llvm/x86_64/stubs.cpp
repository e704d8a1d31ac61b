#include "backends/llvm/x86_64/stubs.h"

#include "backends/llvm/x86_64/templates.h"

namespace lox::jit {

using enum Reg;

std::span<const std::uint8_t> writeLazyEntry(Assembler& a, BaselineHooks hooks) {
  constexpr auto kSavedBytes =
      static_cast<std::int32_t>(kParameterRegisters.size() * sizeof(Value));
  a.enterFrame();
  a.alu(Alu::Sub, rsp, kSavedBytes, Width::Word);
  for (Slot at = 0; at < kParameterRegisters.size(); ++at)
    a.store({rbp, frameOffsetOf(at)}, kParameterRegisters[at]);
  a.callFunction(reinterpret_cast<const void*>(hooks.firstCall));
  for (Slot at = 0; at < kParameterRegisters.size(); ++at)
    a.load(kParameterRegisters[at], {rbp, frameOffsetOf(at)});
  a.loadAddress(rsp, {rbp, sizeof(Value)});
  a.load(rbp, {rbp, 0});
  a.jump(rax);
  return a.finish();
}

std::span<const std::uint8_t> writeExitStub(Assembler& a, BaselineHooks hooks) {
  for (const Reg scratch : {rcx, rdx, rsi, r8, r9, r10, r11}) a.set(scratch, std::uint64_t{0});
  a.set(rax, hooks.deoptimise);
  a.jump(rax);
  return a.finish();
}

std::span<const std::uint8_t> writeResumeStub(Assembler& a) {
  const Label callee = a.label();
  const Label copy = a.label();
  const Label copied = a.label();
  a.enterFrame();
  a.alu(Alu::Sub, rsp, 16, Width::Word);
  a.store({rsp, 0}, r8);
  a.load(rbp, r9);
  a.call(callee);
  a.loadAddress(rbp, {rsp, 16});
  a.leaveAndReturn();

  a.bind(callee);
  a.enterFrame();
  a.alu(Alu::Sub, rsp, rdx);
  a.load(rdx, rbp);
  a.bind(copy);
  a.alu(Alu::Cmp, rdi, rsi);
  a.jump(Condition::Equal, copied);
  a.load(rax, {rdi, 0});
  a.storeConstant({rdi, 0}, 0, r10); // Or the collector would keep it until the call ends.
  a.alu(Alu::Add, rdi, sizeof(Value), Width::Word);
  a.alu(Alu::Sub, rdx, sizeof(Value), Width::Word);
  a.store({rdx, 0}, rax);
  a.jump(copy);
  a.bind(copied);
  a.jump(rcx);
  return a.finish();
}

} // namespace lox::jit
