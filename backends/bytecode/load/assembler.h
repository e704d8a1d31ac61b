// Builds one function's instructions. It follows what the Top and Under registers hold, so that an
// operand comes from a register when it can, and a result that is only read there is not stored.
#pragma once

#include "backends/bytecode/load/location.h"

#include <optional>
#include <vector>

namespace lox::bytecode {

class Assembler {
public:
  // Labels are numbered by the caller, below `labels`. One is free again once it is bound.
  explicit Assembler(std::size_t labels);

  // The reference lasts until the next instruction is added.
  Instruction& emit(Op op, Location a = {}, Location b = {}, Location c = {});
  // If the last instruction computed the temporary `from`, has it deliver to `to` instead.
  bool redirect(const Location& from, const Location& to);

  [[nodiscard]] bool isAwaited(std::uint32_t label) const { return lastJumpTo_[label] != 0; }
  // The address of the next instruction, for jumps to come to.
  std::size_t entryPoint();
  // If control comes here only by passing a test that jumps to `from`, has that test jump to `to`
  // in the opposite case instead.
  bool invertJump(std::uint32_t from, std::uint32_t to);
  void bind(std::uint32_t label, std::size_t address);

  // The first instruction reserves the frame, and may be skipped if that is small.
  std::vector<Instruction> finish(std::size_t frameSlots);

  std::uint32_t origin = 0; // Of the instructions being added.
  bool runsOnce = false;    // Whether they are not worth a search for fast handlers.

private:
  // What a register holds.
  struct Held {
    Location copy;            // The variable that has the same value.
    std::size_t producer = 0; // The instruction that put it in both, if it could do otherwise.
  };

  void takeFromRegisters(Op op, Location& a, Location& b);
  void take(Location& operand, Held& held, Mode mode);
  void setOperand(Instruction& instruction, Role role, const Location& location);
  void overwrite(const Location& variable);

  std::vector<Instruction> code_;
  // Until they are bound, the jumps to a label form a list through their `c` operands.
  std::vector<std::uint32_t> lastJumpTo_;
  std::size_t lastEntryPoint_ = 0;
  Held top_;
  Held under_;
};

} // namespace lox::bytecode
