#include "backends/bytecode/verify/instructions.h"

#include "backends/bytecode/verify/fault.h"
#include "backends/bytecode/vm/call_stack.h"
#include "backends/bytecode/vm/handlers.h"

#include <bit>
#include <functional>
#include <utility>

namespace lox::bytecode {
namespace {

class InstructionValidator {
public:
  InstructionValidator(const VmFunction& function, const CodeStore& store)
      : function_(function), code_(function.code), store_(store) {}

  void checkEnds() {
    require(code_.size() > 1 && code_.front().form.op == Op::ReserveFrame &&
                code_.front().extra.size == function_.frameSlots &&
                function_.arity < function_.frameSlots,
            "the wrong frame is reserved");
    require(function_.entry == &code_[CallStack::isSmall(function_.frameSlots) ? 1 : 0],
            "wrong entry");
    address_ = code_.size() - 1;
    require(code_.back().form.endsPath(), "control runs off the end");
  }

  void checkRange(std::size_t first, std::size_t end) {
    for (address_ = first; address_ < end; ++address_) checkInstruction(code_[address_]);
    // Last, because a fused handler depends on the forms that follow.
    for (address_ = first; address_ < end; ++address_)
      require(lengthOfHandler(code_[address_]).has_value(), "handler of another form");
  }

private:
  void require(bool holds, std::string_view reason) const {
    if (!holds) throw Fault{address_, reason};
  }

  void checkInstruction(const Instruction& instruction) const {
    const Op op = instruction.form.op;
    require(instruction.origin < function_.chunk->code.size(), "origin outside the bytecode");
    for (const Role role : kRoles) {
      require(accepts(op, role, instruction.form.modes[role]), "mode not accepted");
      checkOperand(instruction, role);
    }
    if (isCall(op)) checkCall(instruction);
    if (op == Op::MakeClosure) checkClosure(*instruction.extra.function);
    if (op == Op::MakeList) requireSlots(instruction.indexAt(C) + instruction.extra.size);
    if (op == Op::HasNext || op == Op::Next)
      requireSlots(instruction.indexAt(A) + kPositionAfterSequence + 1);
    if (op == Op::Trace) requireSlots(instruction.extra.size);
  }

  void checkOperand(const Instruction& instruction, Role role) const {
    const Operand& operand = instruction.operands[role];
    switch (instruction.form.modes[role]) {
    case Mode::Slot:
    case Mode::Cell: return requireSlots(instruction.indexAt(role) + 1);
    case Mode::Field:
    case Mode::PolyField:
      requireSlots(instruction.indexAt(role) + 1);
      return requireSite(instruction.sites[role], role == C ? Access::Set : Access::Get);
    case Mode::Capture: return requireCapture(instruction.indexAt(role), /*isCell=*/false);
    case Mode::CapturedCell: return requireCapture(instruction.indexAt(role), /*isCell=*/true);
    case Mode::Global: return require(operand.global != nullptr, "no such global");
    case Mode::IfTrue:
    case Mode::IfFalse:
      return require(std::less()(code_.data(), operand.target) &&
                         std::less_equal()(operand.target, &code_.back()),
                     "jump out of the function");
    case Mode::None:
    case Mode::Constant:
    case Mode::Number:
    case Mode::Top:
    case Mode::Under:
    case Mode::Return: return;
    }
  }

  void checkCall(const Instruction& call) const {
    requireSlots(call.indexAt(C) + 1 + call.count);
    require(std::cmp_less_equal(std::bit_width(call.unwrittenSlots()), call.indexAt(C)),
            "unwritten slot below the frame");
    if (infoOf(call.form.op).operation != Operation::Call)
      requireSite(call.sites[B], Access::Invoke);
  }

  void checkClosure(const VmFunction& nested) const {
    for (std::size_t at = 0; at < nested.captures.size(); ++at) {
      const auto [isLocal, index] = nested.captures[at];
      if (isLocal != 0)
        requireSlots(index + 1U);
      else
        requireCapture(index, nested.capturesCell[at]);
    }
  }

  void requireSlots(std::size_t count) const {
    require(count <= function_.frameSlots, "slot outside the frame");
  }

  void requireCapture(std::size_t index, bool isCell) const {
    require(index < function_.captureCount, "no such capture");
    require(function_.capturesCell[index] == isCell, "a captured cell and a value are confused");
  }

  void requireSite(std::size_t index, Access access) const {
    require(index < store_.sites.size(), "no such site");
    require(store_.sites[index].cache.access == access, "site of another access");
  }

  const VmFunction& function_;
  const std::span<Instruction> code_;
  const CodeStore& store_;
  std::size_t address_ = 0;
};

} // namespace

std::optional<std::string> validateInstructions(const VmFunction& function,
                                                const CodeStore& store) {
  return firstFault([&] {
    InstructionValidator validator(function, store);
    validator.checkEnds();
    validator.checkRange(0, function.code.size());
  });
}

std::optional<std::string> validateAround(const Instruction& instruction,
                                          const VmFunction& function, const CodeStore& store) {
  const auto end = static_cast<std::size_t>(&instruction - function.code.data()) + 1;
  return firstFault([&] {
    InstructionValidator(function, store).checkRange(end - std::min(end, kMaxFused), end);
  });
}

} // namespace lox::bytecode
