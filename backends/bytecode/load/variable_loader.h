// Says where each variable of the function being loaded lives, and makes its cells and closures.
//
// A local is in a cell from its definition to the end of its scope if the chunk lists that range,
// and otherwise in its slot. A global that this hands out is defined when the code reaches it.
#pragma once

#include "backends/bytecode/load/cursor.h"
#include "frontend/limits.h"

#include <array>
#include <vector>

namespace lox::bytecode {

class VariableLoader {
public:
  VariableLoader(const VmFunction& function, CodeStore& store, const Cursor& cursor,
                 InstructionWriter& code, OperandStack& stack)
      : function_(function), store_(store), cursor_(cursor), code_(code), stack_(stack),
        cells_(function.chunk->cells) {}

  ValueRef local(std::uint32_t slot);
  [[nodiscard]] ValueRef capture(std::uint32_t index) const;
  ValueRef global(Symbol& name);

  void defineGlobal(Symbol& name);
  // Stores the top, which stays as the value of the assignment.
  void assign(const ValueRef& variable);

  // The code for `offset` comes next: puts the locals that were defined before it in their cells.
  void arrive(std::uint32_t offset, bool isLive) {
    for (; !cells_.empty() && cells_.front().from <= offset; cells_ = cells_.subspan(1))
      if (isLive && !isPoppedAt(offset)) makeCell(cells_.front());
  }
  // Loads the OP_CLOSURE at the cursor.
  void closure();

private:
  [[nodiscard]] bool isCell(std::uint32_t slot) const {
    return cursor_.current().offset < cellUntil_[slot];
  }
  // A `break` or `continue` drops the local at once, and only dead code captures it. Its slot may
  // not even be written: an instruction that an OP_POP follows need give no result.
  [[nodiscard]] bool isPoppedAt(std::uint32_t offset) const {
    return static_cast<Opcode>(cursor_.chunk().code[offset]) == Opcode::Pop;
  }
  void makeCell(const CellRange& cell);
  [[nodiscard]] bool capturesOwnCell() const;
  VmFunction& addNestedFunction();

  const VmFunction& function_;
  CodeStore& store_;
  const Cursor& cursor_;
  InstructionWriter& code_;
  OperandStack& stack_;

  std::span<const CellRange> cells_;                  // Those not yet reached.
  std::array<std::uint32_t, kMaxLocals> cellUntil_{}; // The end of each slot's latest cell.
  std::vector<bool> defined_; // By earlier code here, by the id of the name.
};

} // namespace lox::bytecode
