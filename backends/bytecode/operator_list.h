// The operators on numbers, each of which is one opcode and one kind of loaded instruction.
//
// A row's identifier is the same in Operation, Opcode, Op and, with two operands, BinaryOp. The
// emitter, the load step and the slow path are generated from the row and from what the runtime's
// table declares of that operation. All that is left to write is its `calculate`, in
// vm/operators.h.
#pragma once

#include "runtime/operation_table.h"

#include <algorithm>

// Identifier, name in a listing, and which set in vm/form.h has the modes that it accepts.
#define LOXC_BINARY_OPERATORS(X)                                                                   \
  X(Add, "OP_ADD", kArithmetic)                                                                    \
  X(Subtract, "OP_SUBTRACT", kArithmetic)                                                          \
  X(Multiply, "OP_MULTIPLY", kArithmetic)                                                          \
  X(Divide, "OP_DIVIDE", kArithmetic)                                                              \
  X(Remainder, "OP_REMAINDER", kRareArithmetic)                                                    \
  X(Less, "OP_LESS", kOrdering)                                                                    \
  X(LessEqual, "OP_LESS_EQUAL", kOrdering)                                                         \
  X(Greater, "OP_GREATER", kOrdering)                                                              \
  X(GreaterEqual, "OP_GREATER_EQUAL", kOrdering)

#define LOXC_OPERATORS(X)                                                                          \
  LOXC_BINARY_OPERATORS(X)                                                                         \
  X(Negate, "OP_NEGATE", kUnaryArithmetic)

namespace lox::bytecode {

constexpr bool listsEveryOperator() {
  constexpr std::array kCovered{
#define X(id, ...) Operation::id,
      LOXC_OPERATORS(X)
#undef X
      // The emitter writes these as the opposite test and an OP_NOT.
      Operation::NotGreater,
      Operation::NotLess};
  const auto isOperator = [](const OperationInfo& info) {
    return info.family == Family::Arithmetic || info.family == Family::Ordering;
  };
  return std::ranges::all_of(kCovered, [&](Operation each) { return isOperator(infoOf(each)); }) &&
         std::ranges::count_if(kOperations, isOperator) == std::ssize(kCovered);
}

static_assert(listsEveryOperator(),
              "List here each operation of the families Arithmetic and Ordering, and no other.");

} // namespace lox::bytecode
