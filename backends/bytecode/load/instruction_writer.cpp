#include "backends/bytecode/load/instruction_writer.h"

#include "backends/bytecode/vm/dispatch.h"
#include "backends/bytecode/vm/handlers.h"

#include <utility>

namespace lox::bytecode {

InstructionWriter::InstructionWriter(BulkVector<Instruction>& draft, std::size_t bytecodeSize)
    : code_(draft) {
  constexpr std::size_t kBytesPerInstruction = 4; // Few functions have fewer.
  code_.clear();
  code_.reserve(bytecodeSize / kBytesPerInstruction);
  emit(Op::ReserveFrame);
}

Instruction& InstructionWriter::emit(Op op, ValueRef a, ValueRef b, ValueRef c) {
  // Comparing bits is quicker from a slot than from a register for numbers.
  if (op != Op::Same || b.constant.isNumber()) takeFromRegisters(op, a, b);
  Instruction& instruction = code_.emplace_back();
  instruction.form.op = op;
  instruction.origin = origin;
  if (runsOnce) instruction.handler = generalHandler;
  setOperand(instruction, A, a);
  setOperand(instruction, B, b);
  setOperand(instruction, C, c);

  overwrite(c);
  if (isCall(op)) {
    top_ = {c};
    under_ = {};
  } else if (setsTop(op)) {
    if (instruction.form.pushesTop()) under_ = top_;
    top_ = {c, code_.size() - 1};
  }
  return instruction;
}

void InstructionWriter::emitJump(Op test, const ValueRef& a, const ValueRef& b, Mode when,
                                 JumpList& jumps) {
  Instruction& jump = emit(test, a, b, {.mode = when});
  jump.operands[C].size = std::exchange(jumps.last, code_.size() - 1);
}

bool InstructionWriter::redirect(const ValueRef& from, const ValueRef& to) {
  if (!from.temporary || top_.producer != code_.size() - 1 || !top_.copy.isSameVariable(from) ||
      !accepts(code_.back().form.op, C, to.mode))
    return false;
  setOperand(code_.back(), C, to);
  overwrite(to);
  top_ = {to};
  return true;
}

void InstructionWriter::takeFromRegisters(Op op, ValueRef& a, ValueRef& b) {
  if (accepts(op, B, Mode::Top) && top_.copy.isSameVariable(b)) {
    take(b, top_, Mode::Top);
    if (accepts(op, A, Mode::Under) && under_.copy.isSameVariable(a)) take(a, under_, Mode::Under);
  }
  if (accepts(op, A, Mode::Top) && top_.copy.isSameVariable(a)) take(a, top_, Mode::Top);
}

void InstructionWriter::take(ValueRef& operand, Held& held, Mode mode) {
  if (operand.temporary && held.producer != 0) {
    // The collector does not see the registers, so an object cannot wait in one.
    Form& producer = code_[held.producer].form;
    if (givesNumber(producer.op) || held.producer == code_.size() - 1) {
      producer.modes[C] = Mode::Top;
      held = {};
    }
  }
  operand = {.mode = mode};
}

void InstructionWriter::setOperand(Instruction& instruction, Role role, const ValueRef& value) {
  const Op op = instruction.form.op;
  Mode& mode = instruction.form.modes[role] = value.mode;
  Operand& operand = instruction.operands[role];
  instruction.sites[role] = value.site;
  if (mode == Mode::Global) {
    operand.global = value.global;
  } else if (mode != Mode::Constant) {
    operand.place = {static_cast<std::uint32_t>(value.index * sizeof(Value)), 0};
  } else if (accepts(op, role, Mode::Number) &&
             (value.constant.isNumber() || !accepts(op, role, Mode::Constant))) {
    mode = Mode::Number;
    operand.number = value.constant.asNumber();
  } else {
    operand.constant = value.constant;
  }
}

void InstructionWriter::overwrite(const ValueRef& variable) {
  if (top_.copy.isSameVariable(variable)) top_ = {};
  if (under_.copy.isSameVariable(variable)) under_ = {};
}

std::size_t InstructionWriter::entryPoint() {
  top_ = under_ = {};
  return lastEntryPoint_ = code_.size();
}

bool InstructionWriter::invertJump(JumpList& from, JumpList& to) {
  Instruction& last = code_.back();
  if (from.last != code_.size() - 1 || last.form.op == Op::Jump || lastEntryPoint_ == code_.size())
    return false;
  last.form.modes[C] = last.form.modes[C] == Mode::IfTrue ? Mode::IfFalse : Mode::IfTrue;
  from.last = std::exchange(last.operands[C].size, std::exchange(to.last, from.last));
  return true;
}

void InstructionWriter::bind(JumpList jumps, std::size_t address) {
  while (jumps.last != 0) jumps.last = std::exchange(code_[jumps.last].operands[C].size, address);
}

std::span<Instruction> InstructionWriter::finish(std::size_t frameSlots, Pool& pool) {
  code_.front().extra.size = frameSlots;
  const std::span<Instruction> code = pool.keep<Instruction>(code_);
  for (Instruction& instruction : code) {
    if (!instruction.form.jumps()) continue;
    Instruction& target = code[instruction.operands[C].size];
    instruction.operands[C].target = &target;
    // A jump to a return may as well be that return.
    if (instruction.form.op == Op::Jump && target.form.modes[C] == Mode::Return &&
        !target.form.hasField())
      instruction = target;
  }
  for (Instruction& instruction : code)
    if (instruction.handler == nullptr) chooseHandler(instruction);
  return code;
}

} // namespace lox::bytecode
