#include "backends/bytecode/verify/bytecode.h"

#include <gtest/gtest.h>

namespace lox::bytecode {
namespace {

using enum Opcode;

// What the validator says of a script with one constant, a number.
template <class... Bytes>
std::string faultIn(Bytes... bytes) {
  const std::array code{static_cast<std::uint8_t>(bytes)...};
  const std::array constants{bytecode::Constant(1.0)};
  const std::array marks{Mark{}};
  Chunk chunk;
  chunk.code = code;
  chunk.constants = constants;
  chunk.marks = marks;
  return validate(chunk).value_or("none");
}

TEST(Validator, AcceptsBranchesThatAgreeAndDeadCodeThatDoesNot) {
  EXPECT_EQ(faultIn(True, JumpIfFalse, 0, 3, Pop, Opcode::Constant, 0, Return), "none");
  EXPECT_EQ(faultIn(Nil, Return, Pop, Pop), "none");
}

TEST(Validator, RejectsBrokenEncodings) {
  EXPECT_EQ(faultIn(Nil, 0xFF), "0001: unknown opcode");
  EXPECT_EQ(faultIn(Wide), "0000: unknown opcode");
  EXPECT_EQ(faultIn(Wide, Nil, Return), "0000: no wide form");
  EXPECT_EQ(faultIn(Jump, 0), "0000: instruction cut short");
}

TEST(Validator, RejectsOperandsThatNameNothing) {
  EXPECT_EQ(faultIn(Opcode::Constant, 1, Return), "0000: no such constant");
  EXPECT_EQ(faultIn(GetGlobal, 0, Return), "0000: wrong constant");
  EXPECT_EQ(faultIn(Opcode::Closure, 0, Return), "0000: wrong constant");
  EXPECT_EQ(faultIn(GetLocal, 1, Return), "0000: no such variable");
  EXPECT_EQ(faultIn(GetUpvalue, 0, Return), "0000: no such variable");
}

TEST(Validator, RejectsBadControlFlow) {
  EXPECT_EQ(faultIn(Nil), "0000: control reaches no instruction");
  EXPECT_EQ(faultIn(Jump, 0, 1, GetLocal, 0, Return), "0000: control reaches no instruction");
  EXPECT_EQ(faultIn(Nil, Add, Return), "0001: stack underflow");
  EXPECT_EQ(faultIn(Nil, Call, 1, Return), "0001: stack underflow");
  EXPECT_EQ(faultIn(Nil, Loop, 0, 4), "0001: paths disagree on the stack's depth");
}

} // namespace
} // namespace lox::bytecode
