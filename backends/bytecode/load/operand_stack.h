// The stack as it will be when the code being loaded runs.
//
// Pushing a variable, a constant or a field emits nothing: the entry notes where the value is, and
// the instruction that pops it reads it there. An entry is settled, which copies the value to the
// entry's own slot, as soon as waiting any longer could change the value or the order of errors.
// What could change it follows from the effects that the runtime declares: see settleBefore.
//
// Every entry below `settled_` is in its slot, and at most kMaxWaiting are above. An entry that
// waits on a slot names one that is settled, or its own.
#pragma once

#include "backends/bytecode/load/code_store.h"
#include "backends/bytecode/load/instruction_writer.h"

#include <array>
#include <vector>

namespace lox::bytecode {

class OperandStack {
public:
  OperandStack(InstructionWriter& code, const CodeStore& store) : code_(code), store_(store) {}

  [[nodiscard]] std::uint32_t depth() const { return static_cast<std::uint32_t>(entries_.size()); }
  [[nodiscard]] std::uint32_t greatestDepth() const { return greatestDepth_; }
  // Counts from the top, which is 0.
  [[nodiscard]] ValueRef& peek(std::uint32_t distance = 0) {
    return entries_[depth() - 1 - distance];
  }

  // A bit for each entry, from the top, that is not in its slot.
  [[nodiscard]] std::uint32_t unsettled() const;

  void push(const ValueRef& value);
  // Pushes a value that is in its own slot, or is about to be, and returns the slot.
  ValueRef pushSlot();
  // Pushes the top `count` entries again.
  void duplicate(std::uint32_t count);
  // Where control flow meets, with every entry settled.
  void reset(std::uint32_t depth);

  // Pops without reading, unless the read could fail.
  void drop(std::uint32_t count = 1);
  // Pops the operands of `op`, each in a mode that it accepts.
  template <std::size_t N>
  std::array<ValueRef, N> popOperands(Op op) {
    for (std::uint32_t at = 0; at < N; ++at) adapt(depth() - N + at, op, static_cast<Role>(at));
    std::array<ValueRef, N> operands;
    for (std::size_t at = N; at-- > 0;) operands[at] = pop();
    settleBefore(op, depth());
    return operands;
  }
  ValueRef pop();
  // Pops the top and stores it. The instruction that computed it does the store, if it can.
  void popInto(const ValueRef& target);

  void settle(std::uint32_t index);
  void settleFrom(std::uint32_t first);
  // Settles the entry unless `op` can read it where it is.
  void adapt(std::uint32_t index, Op op, Role role);
  // Before an instruction: settles the entries below `end` that cannot wait until after it.
  void settleBefore(Op op, std::uint32_t end) { settleBefore(infoOf(op).effects, end, {}); }

private:
  void settleBefore(Effects effects, std::uint32_t end, const ValueRef& target);
  [[nodiscard]] bool canWait(const ValueRef& entry, Effects effects, const ValueRef& target) const;
  [[nodiscard]] bool isSettled(std::uint32_t index) const {
    return entries_[index].isSameVariable(ValueRef::slot(index));
  }

  InstructionWriter& code_;
  const CodeStore& store_;
  std::vector<ValueRef> entries_;
  std::uint32_t settled_ = 0; // Every entry below this is.
  std::uint32_t greatestDepth_ = 0;
};

} // namespace lox::bytecode
