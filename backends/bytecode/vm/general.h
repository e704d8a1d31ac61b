// The slow path, which does the whole of any instruction through the runtime's own operations. It
// also fills the instruction's caches, so that the fast path succeeds the next time.
#pragma once

#include "backends/bytecode/vm/operands.h"

namespace lox::bytecode {

// Runs the instruction that the machine's saved registers are at.
class GeneralStep {
public:
  explicit GeneralStep(Machine& machine)
      : machine_(machine), runtime_(machine.runtime), r_(machine.registers), instruction_(*r_.ip) {}

  inline Step run();

private:
  // In general.cpp.
  inline Value read(Role role);
  inline Step write(Value value);
  Value readProperty(Role role);
  void writeProperty(Value value);
  Step operate(Op op, Value a, Value b);
  // Also caches what it finds, and leaves the site active.
  inline const Property& findProperty(Role role, Value receiver);
  void makePolymorphic(Role role);
  void changeForm(Form form);

  // In general_calls.cpp.
  Step call(Value callee);
  Step invoke(Value receiver);
  Step invokeSuper(Class* superclass);
  Step finishCall(CallTarget target);
  void cacheCall(Value callee, Closure* closure);
  void cacheInvoke(ShapeId shape);
  void specialise(Op op);

  Machine& machine_;
  Runtime& runtime_;
  Registers& r_;
  Instruction& instruction_;
};

} // namespace lox::bytecode
