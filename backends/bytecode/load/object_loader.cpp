#include "backends/bytecode/load/object_loader.h"

#include "runtime/runtime.h"

namespace lox::bytecode {

const Symbol* ObjectLoader::name() const { return &store_.runtime.symbols[cursor_.name()]; }

std::uint32_t ObjectLoader::addSite(Access access) {
  return store_.addSite(cursor_.name(), access, cursor_.current().offset);
}

// Calls.

void ObjectLoader::call() { emitCall(Op::Call, popCallee(Op::Call)); }

void ObjectLoader::invoke() {
  const ValueRef receiver = popCallee(Op::Invoke);
  const std::uint32_t site = addSite(Access::Invoke);
  emitCall(Op::Invoke, receiver).sites[B] = site;
}

void ObjectLoader::invokeSuper() {
  const auto [superclass] = stack_.popOperands<1>(Op::InvokeSuper);
  const std::uint32_t values = cursor_.current().count + 1; // With the receiver.
  stack_.settleFrom(stack_.depth() - values);
  stack_.drop(values);
  Instruction& invoke = emitCall(Op::InvokeSuper, superclass);
  invoke.sites[B] = addSite(Access::Invoke);
  invoke.extra.classInfo = nullptr;
}

// Pops the arguments, and then the callee or receiver, which the call itself moves to its slot.
ValueRef ObjectLoader::popCallee(Op op) {
  const std::uint32_t count = cursor_.current().count;
  const std::uint32_t base = stack_.depth() - count - 1;
  stack_.settleBefore(op, base);
  stack_.adapt(base, op, A);
  stack_.settleFrom(base + 1);
  stack_.drop(count);
  return stack_.pop();
}

Instruction& ObjectLoader::emitCall(Op op, const ValueRef& a) {
  const std::uint32_t unwritten = stack_.unsettled();
  Instruction& instruction = code_.emit(op, a, {}, stack_.pushSlot());
  instruction.count = static_cast<std::uint8_t>(cursor_.current().count);
  instruction.unwrittenSlots() = unwritten;
  return instruction;
}

// Properties.

// The property of the object that is `distance` below the top.
ValueRef ObjectLoader::field(Access access, std::uint32_t distance) {
  if (stack_.peek(distance).mode != Mode::Slot) stack_.settle(stack_.depth() - 1 - distance);
  return {.mode = Mode::Field, .index = stack_.peek(distance).index, .site = addSite(access)};
}

void ObjectLoader::getProperty() {
  const ValueRef property = field(Access::Get, 0);
  stack_.pop();
  stack_.push(property);
}

// `emitStore` pops `count` entries. This leaves the last of them as the assignment's value.
void ObjectLoader::assignInto(std::uint32_t count, auto emitStore) {
  if (cursor_.isNext(Opcode::Pop)) {
    emitStore();
    stack_.pushSlot(); // Nothing reads it.
    return;
  }
  stack_.settleFrom(stack_.depth() - count);
  const ValueRef value = stack_.peek();
  code_.entryPoint(); // Keeps the value in its slot.
  emitStore();
  code_.emit(Op::Move, value, {}, stack_.pushSlot());
}

void ObjectLoader::setProperty() {
  assignInto(2, [&] {
    stack_.popInto(field(Access::Set, 1));
    stack_.drop();
  });
}

void ObjectLoader::getSuper() {
  const auto [receiver, superclass] = stack_.popOperands<2>(Op::BindSuper);
  code_.emit(Op::BindSuper, receiver, superclass, stack_.pushSlot()).extra.name = name();
}

// Lists.

void ObjectLoader::list() {
  const std::uint32_t size = cursor_.current().count;
  stack_.settleBefore(Op::MakeList, stack_.depth());
  stack_.settleFrom(stack_.depth() - size);
  stack_.drop(size);
  code_.emit(Op::MakeList, {}, {}, stack_.pushSlot()).extra.size = size;
}

void ObjectLoader::getIndex() {
  const auto [container, index] = stack_.popOperands<2>(Op::GetIndex);
  code_.emit(Op::GetIndex, container, index, stack_.pushSlot());
}

void ObjectLoader::setIndex() {
  assignInto(3, [&] {
    const auto [container, index, item] = stack_.popOperands<3>(Op::SetIndex);
    code_.emit(Op::SetIndex, container, index, item);
  });
}

void ObjectLoader::iterate() {
  stack_.settleFrom(0);
  const ValueRef sequence = stack_.peek();
  code_.emit(Op::Stamp, sequence, {}, stack_.pushSlot());
  stack_.push(ValueRef::of(Value::number(0)));
  stack_.settleFrom(0);
}

void ObjectLoader::next() {
  code_.emit(Op::Next, ValueRef::slot(cursor_.current().operand), {}, stack_.pushSlot());
}

// Classes.

void ObjectLoader::makeClass() {
  stack_.settleBefore(Op::MakeClass, stack_.depth());
  code_.emit(Op::MakeClass, {}, {}, stack_.pushSlot()).extra.name = name();
}

void ObjectLoader::inherit() { extendClass(Op::Inherit); }

void ObjectLoader::addMethod() { extendClass(Op::AddMethod).extra.name = name(); }

// Pops the top, and leaves what is under it.
Instruction& ObjectLoader::extendClass(Op op) {
  stack_.settleBefore(op, stack_.depth());
  const ValueRef top = stack_.pop();
  return code_.emit(op, stack_.peek(), top);
}

} // namespace lox::bytecode
