#include "backends/llvm/optimiser/control/signature.h"

namespace lox::jit {
namespace {

using Form = Val::Form;

constexpr std::size_t kFirstArgument = 2; // After the closure and the receiver.
constexpr std::size_t kMostUnboxed = 8;   // As many doubles as go in registers.

Feedback blameBitOf(std::size_t argument) { return Feedback{1} << argument; }

// Whether the value that the slot has on entry goes into arithmetic, an ordering or an index.
bool isUsedAsNumber(const Body& body, Slot slot) {
  if (slot == kNoSlot) return false;
  for (StepIndex at = 0; at <= body.lifetimes[slot].front().last; ++at) {
    const Step& step = body.steps[at];
    const std::span<const Operand> operands = body.operandsOf(step);
    const bool indexes = step.op == Op::GetIndex || step.op == Op::SetIndex;
    if (indexes && operands[1].slot == slot && !step.site->saw(seen::kMap)) return true;
    if ((isOf(Family::Arithmetic, step.op) || isOf(Family::Ordering, step.op)) &&
        !step.site->saw(seen::kString) && std::ranges::count(operands, slot, &Operand::slot) > 0)
      return true;
  }
  return false;
}

} // namespace

llvm::FunctionType* SignaturePlan::typeOf(llvm::FunctionType* usual) const {
  llvm::SmallVector<llvm::Type*> types(usual->params());
  types.append(llvm::count(forms, Form::Number), llvm::Type::getDoubleTy(usual->getContext()));
  return llvm::FunctionType::get(usual->getReturnType(), types, false);
}

Val Signature::receive(std::size_t argument, llvm::Argument* usual) {
  const Form form = plan_.isSpecial() ? plan_.forms[argument] : Form::Boxed;
  if (form == Form::Boxed) return Val::boxed(usual);
  if (form == Form::Whole) return flow_.whole(usual, ranges::kInt32);
  const llvm::Function& function = *usual->getParent();
  const auto fromHere = llvm::count(llvm::drop_begin(plan_.forms, argument), Form::Number);
  return Val::number(function.getArg(function.arg_size() - fromHere));
}

void Signature::guess() {
  const Body& body = *request_.routine->body;
  for (std::size_t at = 0; at + kFirstArgument < body.parameters.size(); ++at) {
    const bool isNumber = at < kMostUnboxed && (heat().notNumber & blameBitOf(at)) == 0 &&
                          isUsedAsNumber(body, body.parameters[at + kFirstArgument]);
    plan_.forms.push_back(!isNumber                                 ? Form::Boxed
                          : (heat().notWhole & blameBitOf(at)) == 0 ? Form::Whole
                                                                    : Form::Number);
  }
  plan_.isStale = plan_.isSpecial();
}

void Signature::fit(Vals& arguments) {
  if (plan_.forms.empty()) guess();
  for (std::size_t at = 0; at < arguments.size() && !plan_.isStale; ++at) {
    Form& form = plan_.forms[at];
    Ir twin = flow_.twinOf(flow_.current(arguments[at]));
    const Form best = !flow_.factOf(arguments[at]).is(types::kNumber) ? Form::Boxed
                      : twin != nullptr                               ? Form::Whole
                                                                      : Form::Number;
    if (form == Form::Boxed) {
      arguments[at] = Val::boxed(flow_.boxed(arguments[at]));
    } else if (form == Form::Whole && best == Form::Whole) {
      wholes_.requireWithin(twin, ranges::kInt32, "an argument grew large",
                            {&heat().notWhole, blameBitOf(at)});
      arguments[at] = {form, twin};
    } else if (form == Form::Number && best != Form::Boxed) {
      arguments[at] = Val::number(flow_.unboxed(arguments[at]));
    } else {
      form = best;
      plan_.isStale = true;
    }
  }
}

void Signature::require(Vals& arguments) {
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    if (plan_.forms[at] == Form::Boxed) continue;
    Val& argument = arguments[at];
    argument = Val::number(
        guards_.requireNumber(argument, Else::Exit, {&heat().notNumber, blameBitOf(at)}));
    if (plan_.forms[at] == Form::Whole)
      argument = {Form::Whole, wholes_.require(argument, {ranges::kInt32,
                                                          Else::Exit,
                                                          "an argument was not whole",
                                                          {&heat().notWhole, blameBitOf(at)}})};
  }
}

} // namespace lox::jit
