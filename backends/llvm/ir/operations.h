// The instructions of the high-level IR, and of the steps that index it. In the IR each is a call
// of `@lox.<name>`, and every value is an i64.
#pragma once

#include "runtime/operation_table.h"

#include <cstdint>
#include <optional>
#include <string_view>

namespace lox::jit {

// Lox's operations, each with its own number, and then the steps that only move values or control.
enum class Op : std::uint8_t {
#define X(id, ...) id,
  LOXC_OPERATIONS(X)
#undef X
      Loop, // Opens a block that a back edge leads to.
  Piece,    // In a large function, a place at which optimised code may begin.
  // LLVM's own instructions.
  Move,
  Jump,
  Return,
};

// What the IR writes as a call, and a step has as an operand.
enum class Literal : std::uint8_t {
  Nil,
  Boolean,
  Number,
  String,
  Self, // As a capture: the closure that is being made.
};

// Null for those that are no operation of Lox's.
constexpr const OperationInfo* operationOf(Op op) {
  const auto number = static_cast<std::size_t>(op);
  return number < kOperations.size() ? &kOperations[number] : nullptr;
}

constexpr bool isOf(Family family, Op op) {
  return operationOf(op) != nullptr && operationOf(op)->family == family;
}
constexpr bool isCall(Op op) { return isOf(Family::Call, op); }
constexpr bool givesTruth(Op op) { return isOf(Family::Test, op) || isOf(Family::Ordering, op); }

// Whether it has a place in the source, for errors and feedback. In the IR that comes first.
constexpr bool hasSite(Op op) {
  const OperationInfo* info = operationOf(op);
  if (info == nullptr) return op == Op::Loop || op == Op::Piece;
  return info->effects.mayFail || info->effects.isVisible();
}

constexpr std::string_view nameOf(Op op) {
  switch (op) {
#define X(id, name, ...)                                                                           \
  case Op::id: return name;
    LOXC_OPERATIONS(X)
#undef X
  case Op::Loop: return "loop";
  case Op::Piece: return "piece";
  case Op::Move: return "move";
  case Op::Jump: return "jump";
  case Op::Return: return "return";
  }
  return {};
}

} // namespace lox::jit
