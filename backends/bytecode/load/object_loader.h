// Loads calls, properties, lists and classes. It keeps no state of its own.
//
// Each member stands for the bytecode at the cursor, and has that instruction's effect on the
// stack. A callee's frame begins at the slot of the callee or receiver, so the arguments are
// settled where it will find them.
#pragma once

#include "backends/bytecode/load/cursor.h"

namespace lox::bytecode {

class ObjectLoader {
public:
  ObjectLoader(CodeStore& store, const Cursor& cursor, InstructionWriter& code, OperandStack& stack)
      : store_(store), cursor_(cursor), code_(code), stack_(stack) {}

  void call();
  void invoke();
  void invokeSuper();

  void getProperty();
  void setProperty();
  void getSuper();

  void list();
  void getIndex();
  void setIndex();
  void iterate();
  void next();

  void makeClass();
  void inherit();
  void addMethod();

private:
  ValueRef popCallee(Op op);
  Instruction& emitCall(Op op, const ValueRef& a);
  std::uint32_t addSite(Access access);
  ValueRef field(Access access, std::uint32_t distance);
  void assignInto(std::uint32_t count, auto emitStore);
  Instruction& extendClass(Op op);
  [[nodiscard]] const Symbol* name() const;

  CodeStore& store_;
  const Cursor& cursor_;
  InstructionWriter& code_;
  OperandStack& stack_;
};

} // namespace lox::bytecode
