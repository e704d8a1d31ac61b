#include "backends/llvm/ir/body_printer.h"

#include "backends/llvm/ir/program.h"
#include "runtime/printing.h"

#include <fmt/format.h>

#include <utility>

namespace lox::jit {
namespace {

std::string slotText(Slot slot) { return slot == kNoSlot ? "_" : fmt::format("s{}", slot); }

std::string operandText(const Operand& operand, Runtime& runtime) {
  if (operand.isSelf()) return "self";
  return operand.isConstant() ? quoted(runtime, operand.constant) : slotText(operand.slot);
}

} // namespace

std::string stepText(const Body& body, const Step& step, Runtime& runtime) {
  std::string text = step.result != kNoSlot ? slotText(step.result) + " = " : "";
  text += nameOf(step.op);
  const char* separator = " ";
  const auto add = [&](std::string_view part) { (text += std::exchange(separator, ", ")) += part; };
  if (step.name != nullptr) add(step.name->text);
  if (step.routine != nullptr) add(step.routine->label);
  for (const Operand& operand : body.operandsOf(step)) add(operandText(operand, runtime));
  if (step.op == Op::Capture) add(std::to_string(step.index));
  if (step.branches) text += fmt::format(" ? {} : {}", step.target, step.otherwise);
  if (step.op == Op::Jump) text += fmt::format(" {}", step.target);
  if (step.op == Op::Loop) text += fmt::format(" to {}", step.target);
  return text;
}

std::string printSteps(Program& program) {
  std::string text;
  for (Routine& routine : program.routines) {
    const Body& body = program.bodyOf(routine);
    text += fmt::format("== {} ==\nclosure {}, this {}", routine.label,
                        slotText(body.parameters[Body::kClosure]),
                        slotText(body.parameters[Body::kReceiver]));
    for (std::size_t at = Body::kFirstArgument; at < body.parameters.size(); ++at)
      text += (at == Body::kFirstArgument ? ", arguments " : " ") + slotText(body.parameters[at]);
    text += '\n';
    for (StepIndex at = 0; at < body.steps.size(); ++at)
      text += fmt::format("{:4}  {}\n", at, stepText(body, body.steps[at], program.runtime));
  }
  return text;
}

} // namespace lox::jit
