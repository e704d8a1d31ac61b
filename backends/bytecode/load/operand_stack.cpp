#include "backends/bytecode/load/operand_stack.h"

#include <utility>

namespace lox::bytecode {
namespace {

// Bounds each search of the stack, so that loading takes linear time however deep that is.
constexpr std::uint32_t kMaxWaiting = 12;

Effects effectsOfStore(Mode mode) {
  switch (mode) {
  case Mode::Slot:
  case Mode::Return: return effects::kPure;
  case Mode::Global: return infoOf(Operation::SetGlobal).effects;
  case Mode::Field:
  case Mode::PolyField: return infoOf(Operation::SetProperty).effects;
  case Mode::Cell:
  case Mode::CapturedCell: return infoOf(Operation::SetCell).effects;
  case Mode::None:
  case Mode::Constant:
  case Mode::Number:
  case Mode::Top:
  case Mode::Under:
  case Mode::Capture:
  case Mode::IfTrue:
  case Mode::IfFalse: break; // Nothing is stored there.
  }
  __builtin_unreachable();
}

} // namespace

void OperandStack::push(const ValueRef& value) {
  entries_.push_back(value);
  entries_.back().temporary = false;
  greatestDepth_ = std::max(greatestDepth_, depth());
  if (depth() - settled_ > kMaxWaiting) settle(settled_++);
}

std::uint32_t OperandStack::unsettled() const {
  std::uint32_t bits = 0;
  for (std::uint32_t at = 0; at < std::min(depth() - settled_, kMaxWaiting); ++at)
    if (!isSettled(depth() - 1 - at)) bits |= 1U << at;
  return bits;
}

ValueRef OperandStack::pushSlot() {
  const ValueRef slot = ValueRef::slot(depth());
  entries_.push_back(slot);
  greatestDepth_ = std::max(greatestDepth_, depth());
  if (settled_ == slot.index) ++settled_;
  return slot;
}

void OperandStack::duplicate(std::uint32_t count) {
  for (std::uint32_t done = 0; done < count; ++done) {
    const std::uint32_t index = depth() - count;
    if (entries_[index].mode == Mode::Field) settle(index);
    if (isSettled(index)) code_.entryPoint(); // It is read twice, so it must stay in its slot.
    push(ValueRef(entries_[index]));
  }
}

void OperandStack::reset(std::uint32_t depth) {
  entries_.resize(std::min(settled_, depth));
  settled_ = this->depth();
  while (this->depth() < depth) pushSlot();
}

ValueRef OperandStack::pop() {
  ValueRef value = entries_.back();
  value.temporary = isSettled(depth() - 1);
  entries_.pop_back();
  settled_ = std::min(settled_, depth());
  return value;
}

void OperandStack::popInto(const ValueRef& target) {
  settleBefore(effectsOfStore(target.mode), depth() - 1, target);
  const ValueRef value = pop();
  if (!code_.redirect(value, target)) code_.emit(Op::Move, value, {}, target);
}

void OperandStack::drop(std::uint32_t count) {
  for (; count > 0; --count) {
    if (peek().mode == Mode::Field) settle(depth() - 1);
    pop();
  }
}

void OperandStack::settle(std::uint32_t index) {
  if (isSettled(index)) return;
  if (entries_[index].mode == Mode::Field)
    settleBefore(Op::Move, index); // Errors keep their order.
  const ValueRef slot = ValueRef::slot(index);
  code_.emit(Op::Move, std::exchange(entries_[index], slot), {}, slot);
}

void OperandStack::settleFrom(std::uint32_t first) {
  for (std::uint32_t at = std::max(first, settled_); at < depth(); ++at) settle(at);
  if (first <= settled_) settled_ = depth();
}

void OperandStack::adapt(std::uint32_t index, Op op, Role role) {
  const Mode mode = entries_[index].mode;
  if (!accepts(op, role, mode) && !(mode == Mode::Constant && accepts(op, role, Mode::Number)))
    settle(index);
}

void OperandStack::settleBefore(Effects effects, std::uint32_t end, const ValueRef& target) {
  while (settled_ < end && isSettled(settled_)) ++settled_;
  for (std::uint32_t at = settled_; at < end; ++at)
    if (!canWait(entries_[at], effects, target)) settle(at);
}

bool OperandStack::canWait(const ValueRef& entry, Effects effects, const ValueRef& target) const {
  switch (entry.mode) {
  case Mode::Constant:
  case Mode::Capture: return true;
  // No operation reaches this frame's slots: a variable that a closure assigns is in a cell.
  case Mode::Slot: return !entry.isSameVariable(target);
  case Mode::Global: return !effects.writes(Area::Globals) || !store_.isAssigned(*entry.global);
  case Mode::Cell:
  case Mode::CapturedCell: return !effects.writes(Area::Cells);
  // Reading it can fail, and that error comes before whatever the instruction or its operands do.
  case Mode::Field: return false;
  case Mode::None:
  case Mode::Number:
  case Mode::Top:
  case Mode::Under:
  case Mode::PolyField:
  case Mode::Return:
  case Mode::IfTrue:
  case Mode::IfFalse: break; // Only instructions have these.
  }
  __builtin_unreachable();
}

} // namespace lox::bytecode
