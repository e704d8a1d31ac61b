#include "backends/llvm/baseline/baseline.h"

#include "backends/llvm/x86_64/stubs.h"
#include "backends/llvm/x86_64/templates.h"
#include "runtime/runtime.h"

namespace lox::jit {

Baseline::Baseline(Runtime& runtime, BaselineHooks hooks)
    : hooks_(hooks), constants_(runtime.arena.make<BaselineConstants>()) {
  Assembler lazy;
  Assembler resume;
  Assembler exit;
  exitStub_ = space_.add(writeExitStub(exit, hooks));
  lazyEntry_ = space_.add(writeLazyEntry(lazy, hooks));
  resumeStub_ = space_.add(writeResumeStub(resume));
}

BaselineCode Baseline::compile(const Routine& routine) {
  Templates templates(routine, hooks_, *constants_);
  BaselineCode code;
  code.code = (routine.isScript() ? scriptSpace_.emplace() : space_).add(templates.write());
  code.frameBytes = templates.frameBytes();
  code.stepOffsets = templates.stepOffsets();
  return code;
}

Value Baseline::resume(const BaselineCode& code, StepIndex step, std::span<Value> slots,
                       const Site* caller, const CallFrame* outer) const {
  return std::bit_cast<ResumeStub>(resumeStub_.data())(slots.data(), slots.data() + slots.size(),
                                                       code.frameBytes, code.addressOf(step),
                                                       caller, outer);
}

} // namespace lox::jit
