// The slow path, which does the whole of any instruction through the runtime's own operations. It
// also fills the instruction's caches, so that the fast path succeeds the next time.
#pragma once

#include "backends/bytecode/vm/operands.h"

namespace lox::bytecode {

// Runs the instruction that the interpreter's saved registers are at.
class SlowPath {
public:
  explicit SlowPath(Interpreter& vm)
      : vm_(vm), runtime_(vm.runtime), r_(vm.registers), instruction_(*r_.ip) {}

  inline Progress run();

private:
  // In general.cpp.
  inline Value read(Role role);
  inline Progress write(Value value);
  Value readProperty(Role role);
  void writeProperty(Value value);
  template <Op O>
  inline Progress operate(Value a, Value b);
  Progress writeNumber(double number);
  Progress hasNext(Value sequence);
  Progress next(Value sequence);
  // Also caches what it finds, and leaves the site active.
  inline const Property& findProperty(Role role, Value receiver);
  void makePolymorphic(Role role);
  void changeForm(Form form);

  // In general_calls.cpp.
  Progress call(Value callee);
  Progress invoke(Value receiver);
  Progress invokeSuper(Class* superclass);
  Progress finishCall(CallTarget target);
  void cacheCall(Value callee, Closure* closure);
  void cacheInvoke(ShapeId shape);
  void cacheUnshapedInvoke(Value receiver);
  void cacheMethodOf(const Class* klass, const Method& method);
  void specialise(Op op);

  Interpreter& vm_;
  Runtime& runtime_;
  Registers& r_;
  Instruction& instruction_;
};

} // namespace lox::bytecode
