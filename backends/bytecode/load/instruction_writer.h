// Builds one function's instructions. It follows what the Top and Under registers hold, so that an
// operand comes from a register when it can, and a result that is only read there is not stored.
//
// An instruction's address is its index. Address 0 is ReserveFrame, which nothing jumps to and
// which gives no result, so 0 also stands for "none". Until it is bound, a jump's `c` holds the
// address of the previous jump in its list. Nothing is known of the registers at an entry point.
#pragma once

#include "backends/bytecode/load/value_ref.h"

namespace lox::bytecode {

// The jumps that await one address. They are linked through their `c` operands.
struct JumpList {
  std::size_t last = 0;
};

class InstructionWriter {
public:
  InstructionWriter(BulkVector<Instruction>& draft, std::size_t bytecodeSize);

  // The reference lasts until the next instruction is added.
  Instruction& emit(Op op, ValueRef a = {}, ValueRef b = {}, ValueRef c = {});
  // If the last instruction computed the temporary `from`, has it deliver to `to` instead.
  bool redirect(const ValueRef& from, const ValueRef& to);

  void emitJump(Op test, const ValueRef& a, const ValueRef& b, Mode when, JumpList& jumps);
  // If control comes here only by passing a test that is the last of `from`, moves that test to
  // `to`, and has it jump in the opposite case.
  bool invertJump(JumpList& from, JumpList& to);
  // The address of the next instruction, for jumps to come to.
  std::size_t entryPoint();
  void bind(JumpList jumps, std::size_t address);

  // Every jump is bound. The first instruction reserves the frame.
  std::span<Instruction> finish(std::size_t frameSlots, Pool& pool);

  std::uint32_t origin = 0; // Of the instructions being added.
  bool runsOnce = false;    // Whether they are not worth a search for fast handlers.

private:
  // What a register holds.
  struct Held {
    ValueRef copy;            // The variable that has the same value.
    std::size_t producer = 0; // The instruction that put it in both, if it could do otherwise.
  };

  void takeFromRegisters(Op op, ValueRef& a, ValueRef& b);
  void take(ValueRef& operand, Held& held, Mode mode);
  void setOperand(Instruction& instruction, Role role, const ValueRef& value);
  void overwrite(const ValueRef& variable);

  BulkVector<Instruction>& code_;
  std::size_t lastEntryPoint_ = 0;
  Held top_;
  Held under_;
};

} // namespace lox::bytecode
