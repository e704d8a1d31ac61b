// Each operation as a call of the runtime. It is right whatever the operands are, except that the
// arithmetic and the variables come here only to raise their error.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit {

void Translator::slowPath() {
  const auto boxedResult = [&](Entry entry) { result(Val::boxed(callGeneric(entry))); };
  const auto effect = [&](Entry entry) {
    callGeneric(entry, /*hasResult=*/false);
    flow_.sideEffect();
  };
  switch (step().op) {
  case Op::Add: {
    Ir sum = callGeneric(Entry::Add);
    // The fast path has taken every pair of numbers.
    if (flow_.factOf(operand(0)).isNumber() || flow_.factOf(operand(1)).isNumber()) return raised();
    return result(flow_.learn(Val::boxed(sum), {Fact::Type::String}));
  }
  case Op::Negate: callGeneric(Entry::CheckNumber); return raised();
  case Op::GetGlobal:
  case Op::SetGlobal:
    b_.callEntry(Entry::UndefinedVariable,
                 {siteAddress(), b_.linkage.global(b_, step().name->global)}, b_.getVoidTy());
    return raised();
  case Op::List: {
    llvm::SmallVector<Ir> items;
    for (const Val item : operandsFrom(0)) items.push_back(flow_.boxed(item));
    Ir list = b_.callEntry(Entry::List, {siteAddress(), b_.word(items.size())});
    Ir array = b_.load(list, layout::kListArray);
    for (std::size_t at = 0; at < items.size(); ++at)
      b_.store(b_.itemAt(array, b_.word(at)), 0, items[at]);
    return result(flow_.learn(Val::boxed(list), Fact::ofShape(shapeOf(Kind::List))));
  }
  case Op::Print: return effect(Entry::Print);
  case Op::GetIndex: return boxedResult(Entry::GetIndex);
  case Op::SetIndex: return effect(Entry::SetIndex);
  case Op::Class: return boxedResult(Entry::Class);
  case Op::Inherit: return effect(Entry::Inherit);
  case Op::Method: return effect(Entry::Method);
  case Op::GetSuper: return boxedResult(Entry::GetSuper);
  case Op::GetProperty: return boxedResult(Entry::GetProperty);
  case Op::SetProperty:
    effect(Entry::SetProperty);
    flow_.forget(step().name);
    return flow_.forgetShapes();
  case Op::Call:
  case Op::Invoke:
  case Op::InvokeSuper: return slowCall();
  default: callGeneric(Entry::CheckNumbers); return raised();
  }
}

void Translator::slowCall() {
  llvm::SmallVector<Ir> values;
  for (const Val value : operandsFrom(0)) values.push_back(flow_.boxed(value));
  if (step().op == Op::InvokeSuper) {
    Ir closure =
        b_.callEntry(Entry::SuperMethod, {siteAddress(), values[0], b_.word(values.size() - 2)});
    return callUnknown(closure, b_.load(closure, layout::kClosureFunction), operand(1),
                       operandsFrom(2));
  }
  Ir target = b_.callWithValues(step().op == Op::Call ? Entry::Call : Entry::Invoke, siteAddress(),
                                values, b_.word(values.size() - 1), b_.pairType());
  flow_.sideEffect();
  Ir closure = b_.CreateExtractValue(target, 0);
  const Val value = Val::boxed(b_.CreateExtractValue(target, 1));
  State finished = flow_.fork(b_.CreateIsNotNull(closure), {});
  callUnknown(closure, b_.load(closure, layout::kClosureFunction), value, operandsFrom(1));
  jump(top_->at + 1);
  flow_.enter(std::move(finished));
  result(value);
}

Ir Translator::callGeneric(Entry entry, bool hasResult) {
  llvm::SmallVector<Ir> arguments{siteAddress()};
  for (const Val value : operandsFrom(0)) arguments.push_back(flow_.boxed(value));
  return b_.callEntry(entry, arguments, hasResult ? nullptr : b_.getVoidTy());
}

void Translator::raised() {
  b_.CreateUnreachable();
  flow_.leave();
}

} // namespace lox::jit
