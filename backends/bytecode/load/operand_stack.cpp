#include "backends/bytecode/load/operand_stack.h"

#include <utility>

namespace lox::bytecode {
namespace {

// Bounds each search of the stack, so that loading takes linear time however deep that is.
constexpr std::uint32_t kMaxWaiting = 12;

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

void OperandStack::drop(std::uint32_t count) {
  for (; count > 0; --count) {
    if (peek().mode == Mode::Field) settle(depth() - 1);
    pop();
  }
}

void OperandStack::settle(std::uint32_t index) {
  if (isSettled(index)) return;
  if (entries_[index].mode == Mode::Field) settleFields(index);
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

void OperandStack::settleChangeable(std::uint32_t end, const ValueRef& target) {
  for (std::uint32_t at = settled_; at < end; ++at) {
    const ValueRef& entry = entries_[at];
    const bool fixed = entry.mode == Mode::Constant || entry.mode == Mode::Capture ||
                       (entry.mode == Mode::Slot && !entry.isSameVariable(target)) ||
                       (entry.mode == Mode::Global && !store_.isAssigned(*entry.global));
    if (!fixed) settle(at);
  }
}

void OperandStack::settleFields(std::uint32_t end) {
  while (settled_ < end && isSettled(settled_)) ++settled_;
  for (std::uint32_t at = settled_; at < end; ++at)
    if (entries_[at].mode == Mode::Field) settle(at);
}

} // namespace lox::bytecode
