// Properties and calls. Each checks inline for the case that its site last met.
#include "backends/llvm/x86_64/templates.h"

#include "backends/llvm/support/executor.h"
#include "backends/llvm/support/layout.h"

namespace lox::jit {

using enum Reg;

void Templates::property() {
  auto& site = current().siteAs<PropertySite>();
  const bool stores = current().op == Op::SetProperty;
  const Label slow =
      aside([this, stores] { callGeneric(stores ? Entry::SetProperty : Entry::GetProperty); });
  loadObject(rax, operands()[0], slow);
  a_.load(rcx, {rax, layout::kShape}, Width::Half);
  a_.alu(Alu::Cmp, rcx, RegOrMem(&site.shape), Width::Half);
  a_.jump(Condition::NotEqual, slow);
  a_.load(rcx, RegOrMem(&site.offset));
  a_.alu(Alu::Add, rcx, rax);
  if (!stores) {
    a_.load(rax, {rcx, 0});
    return result();
  }
  load(rdx, operands()[1]);
  if (const Symbol* name = current().name; name->fieldsAreNumbers) {
    const Label allowed = a_.label();
    a_.alu(Alu::Cmp, rdx, RegOrMem(&constants_.numberOffset));
    a_.jump(Condition::AboveEqual, allowed);
    a_.alu(Alu::Cmp, RegOrMem(&name->fieldsAreNumbers), 0, Width::Byte);
    a_.jump(Condition::NotEqual, slow);
    a_.bind(allowed);
  }
  a_.store({rcx, 0}, rdx);
  a_.load(rcx, RegOrMem(&site.next), Width::Half);
  a_.store({rax, layout::kShape}, rcx, Width::Half);
  barrier(rax, rdx);
}

void Templates::barrier(Reg object, Reg value) {
  a_.alu(Alu::Cmp, {object, layout::kScanned}, 0, Width::Byte);
  a_.jump(Condition::NotEqual, aside([this, object, value] {
            a_.test(value, RegOrMem(&constants_.notObjectMask));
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
  a_.alu(Alu::Add, RegOrMem(&site.calls), 1, Width::Word);
  if (invokes) {
    loadObject(rsi, operands()[0], slow);
    a_.load(rax, {rsi, layout::kShape}, Width::Half);
    a_.alu(Alu::Cmp, rax, RegOrMem(&site.shape), Width::Half);
    a_.jump(Condition::NotEqual, aside([this, enter, slow] { otherMethod(enter, slow); }));
    a_.load(rdi, RegOrMem(&site.method));
  } else {
    loadObject(rdi, operands()[0], slow);
    checkKind(rdi, Kind::Closure, aside([this, enter, slow] { construct(enter, slow); }));
    a_.load(rax, {rdi, layout::kClosureFunction});
    a_.alu(Alu::Cmp, rax, RegOrMem(&site.lastFunction));
    a_.jump(Condition::NotEqual, aside([this, enter, slow] { otherClosure(enter, slow); }));
  }
  a_.bind(enter);
  enterCallee(operands().subspan(1));
}

// The callee is in rdi. Leaves its initializer there, and a new instance in rsi.
void Templates::construct(Label enter, Label slow) {
  // A class that is not complete has no ClassInfo, and no size for which there is a free cell.
  checkKind(rdi, Kind::Class, slow);
  a_.load(rax, {rdi, layout::kClassInfo});
  a_.alu(Alu::Cmp, rax, RegOrMem(&current().siteAs<CallSite>().lastClass));
  a_.jump(Condition::NotEqual, slow);
  static_assert(sizeof(FreeRun) == 2 * kWordBytes, "a size class's run is at twice its size");
  a_.load(rdx, {rdi, layout::kInstanceBytes}, Width::Half);
  a_.set(rcx, routine_.prototype->executor->runtime.heap.freeRuns());
  a_.alu(Alu::Add, rcx, rdx);
  a_.alu(Alu::Add, rcx, rdx);
  a_.load(rsi, {rcx, offsetof(FreeRun, cursor)});
  a_.alu(Alu::Cmp, rsi, {rcx, offsetof(FreeRun, limit)});
  a_.jump(Condition::Equal, slow);
  a_.alu(Alu::Add, rdx, rsi);
  a_.store({rcx, offsetof(FreeRun, cursor)}, rdx);
  a_.load(rax, {rdi, layout::kInstanceShape}, Width::Half);
  a_.store({rsi, 0}, rax);                    // The whole header.
  a_.store({rsi, layout::kHiddenClass}, rdi); // See initialiseInstance.
  a_.load(rdi, {rdi, layout::kInitializer});
  a_.jump(enter);
}

// The closure's function is in rax. The runtime need not hear of one that the site already lists.
void Templates::otherClosure(Label enter, Label slow) {
  auto& site = current().siteAs<CallSite>();
  a_.alu(Alu::Cmp, {rax, layout::kArity}, static_cast<std::int32_t>(operands().size() - 1),
         Width::Half);
  a_.jump(Condition::NotEqual, slow);
  a_.load(rcx, RegOrMem(&site.seen), Width::Half);
  a_.alu(Alu::And, rcx, seen::kOther, Width::Half);
  a_.jump(Condition::NotEqual, enter);
  for (const Callee& callee : site.calleeList) {
    a_.alu(Alu::Cmp, rax, RegOrMem(&callee.what)); // A method is never called as a bare closure.
    a_.jump(Condition::Equal, enter);
  }
  a_.jump(slow);
}

// The receiver is in rsi and its shape in rax. A site that is not megamorphic matches no key.
void Templates::otherMethod(Label enter, Label slow) {
  const PropertyCache& cache = current().siteAs<CallSite>().cache;
  a_.load(rcx, RegOrMem(&cache.row), Width::Half);
  a_.alu(Alu::Add, rcx, rax);
  a_.alu(Alu::And, rcx, SharedCache::kSize - 1, Width::Half);
  static_assert(sizeof(SharedCache::Entry) == 4 * kWordBytes);
  a_.alu(Alu::Add, rcx, rcx);
  a_.alu(Alu::Add, rcx, rcx);
  a_.set(rdx, routine_.prototype->executor->runtime.sharedCache.entries());
  a_.alu(Alu::Or, rax, RegOrMem(&cache.selector));
  a_.alu(Alu::Cmp, rax, {rdx, rcx, layout::kSharedKey});
  a_.jump(Condition::NotEqual, slow);
  a_.load(rax, {rdx, rcx, layout::kSharedFunction});
  a_.test(rax, rax);
  a_.jump(Condition::Equal, slow);
  a_.alu(Alu::Cmp, {rax, layout::kArity}, static_cast<std::int32_t>(operands().size() - 1),
         Width::Half);
  a_.jump(Condition::NotEqual, slow);
  a_.load(rdi, {rdx, rcx, layout::kSharedMethod});
  a_.jump(enter);
}

void Templates::invokeSuper() {
  a_.alu(Alu::Add, RegOrMem(&current().siteAs<CallSite>().calls), 1, Width::Word);
  auto& site = current().siteAs<CallSite>();
  const Label found = a_.label();
  const Label slow = aside([this, found] {
    a_.set(rdx, operands().size() - 2);
    callEntry(Entry::SuperMethod);
    a_.load(rdi, rax);
    a_.jump(found);
  });
  load(rsi, operands()[0]);
  a_.load(rax, {rsi, layout::kClassInfo});
  a_.alu(Alu::Cmp, rax, RegOrMem(&site.askedClass));
  a_.jump(Condition::NotEqual, slow);
  a_.load(rdi, {rsi, layout::kClassMethods});
  a_.alu(Alu::Add, rdi, RegOrMem(&site.offset));
  a_.load(rdi, {rdi, 0});
  a_.load(rax, {rdi, layout::kClosureFunction});
  a_.alu(Alu::Cmp, {rax, layout::kArity}, static_cast<std::int32_t>(operands().size() - 2),
         Width::Half);
  a_.jump(Condition::NotEqual, slow);
  a_.bind(found);
  load(rsi, operands()[1]);
  enterCallee(operands().subspan(2));
}

void Templates::tryBlock() {
  load(rdi, operands()[0]);
  a_.storeConstant({rsp, 0}, addressOf(current().site), r10);
  a_.callFunction(codeOf(Entry::Try));
  mapFrame(0, /*finishes=*/true);
  result();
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
  mapFrame(arguments.size() - std::min(arguments.size(), kRegisterArguments), /*finishes=*/true);
  result();
}

} // namespace lox::jit
