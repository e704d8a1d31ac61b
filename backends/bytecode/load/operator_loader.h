// Loads arithmetic, tests and the branches that depend on them. It keeps no state of its own.
//
// Each member stands for the bytecode at the cursor, and has that instruction's effect on the
// stack, except that a test whose result is only branched on pushes nothing and ends the path.
#pragma once

#include "backends/bytecode/load/cursor.h"

namespace lox::bytecode {

class OperatorLoader {
public:
  OperatorLoader(Cursor& cursor, InstructionWriter& code, OperandStack& stack, ControlFlow& flow)
      : cursor_(cursor), code_(code), stack_(stack), flow_(flow) {}

  // Any of operator_list.h.
  void apply(Op op);
  void equal();
  void logicalNot();
  void jumpIfFalse();
  void hasNext();

private:
  void compute(Op op);
  bool foldNegation();
  bool takeExactReciprocal();

  void compare(Op op);
  void testTruth(std::optional<Exits> exits, bool negated);
  void conclude(Op test, const ValueRef& a, const ValueRef& b, std::optional<Exits> exits,
                bool negated);

  Cursor& cursor_;
  InstructionWriter& code_;
  OperandStack& stack_;
  ControlFlow& flow_;
};

} // namespace lox::bytecode
