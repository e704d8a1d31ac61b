// The instruction set: the book's, and what the default dialect adds to it. The operators on
// numbers are in operator_list.h, and all else is here.
#pragma once

#include "backends/bytecode/operator_list.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace lox::bytecode {

// What follows an opcode. An index is one byte, or four after OP_WIDE.
enum class Operands : std::uint8_t {
  None,
  Local,     // A byte: a slot of the frame.
  Capture,   // A byte: a place among the closure's captures.
  Literal,   // The index of a number or a string.
  Name,      // The index of a string.
  Function,  // The index of a function, then two bytes for each variable that it captures.
  Arguments, // A byte: how many more values the instruction pops.
  Method,    // A Name, then Arguments.
  Items,     // An index that counts how many more values the instruction pops.
  Copies,    // A byte: how many values from the top the instruction pushes again.
  Forward,   // Two bytes: a distance from the end of the instruction.
  Backward,
};

// Identifier, name, operands, values popped, values pushed, and whether it can raise an error.
#define LOXC_OPCODES(X)                                                                            \
  X(Constant, "OP_CONSTANT", Literal, 0, 1, false)                                                 \
  X(Nil, "OP_NIL", None, 0, 1, false)                                                              \
  X(True, "OP_TRUE", None, 0, 1, false)                                                            \
  X(False, "OP_FALSE", None, 0, 1, false)                                                          \
  X(Pop, "OP_POP", None, 1, 0, false)                                                              \
  X(GetLocal, "OP_GET_LOCAL", Local, 0, 1, false)                                                  \
  X(SetLocal, "OP_SET_LOCAL", Local, 1, 1, false)                                                  \
  X(GetGlobal, "OP_GET_GLOBAL", Name, 0, 1, true)                                                  \
  X(DefineGlobal, "OP_DEFINE_GLOBAL", Name, 1, 0, false)                                           \
  X(SetGlobal, "OP_SET_GLOBAL", Name, 1, 1, true)                                                  \
  X(GetUpvalue, "OP_GET_UPVALUE", Capture, 0, 1, false)                                            \
  X(SetUpvalue, "OP_SET_UPVALUE", Capture, 1, 1, false)                                            \
  X(GetProperty, "OP_GET_PROPERTY", Name, 1, 1, true)                                              \
  X(SetProperty, "OP_SET_PROPERTY", Name, 2, 1, true)                                              \
  X(GetSuper, "OP_GET_SUPER", Name, 2, 1, true)                                                    \
  X(Equal, "OP_EQUAL", None, 2, 1, true)                                                           \
  X(Not, "OP_NOT", None, 1, 1, false)                                                              \
  X(Print, "OP_PRINT", None, 1, 0, true)                                                           \
  X(Jump, "OP_JUMP", Forward, 0, 0, false)                                                         \
  X(JumpIfFalse, "OP_JUMP_IF_FALSE", Forward, 1, 1, false)                                         \
  X(Loop, "OP_LOOP", Backward, 0, 0, false)                                                        \
  X(Call, "OP_CALL", Arguments, 1, 1, true)                                                        \
  X(Invoke, "OP_INVOKE", Method, 1, 1, true)                                                       \
  X(SuperInvoke, "OP_SUPER_INVOKE", Method, 2, 1, true)                                            \
  X(Closure, "OP_CLOSURE", Function, 0, 1, true)                                                   \
  X(CloseUpvalue, "OP_CLOSE_UPVALUE", None, 1, 0, false)                                           \
  X(Return, "OP_RETURN", None, 1, 0, false)                                                        \
  X(Class, "OP_CLASS", Name, 0, 1, true)                                                           \
  X(Inherit, "OP_INHERIT", None, 2, 1, true)                                                       \
  X(Method, "OP_METHOD", Name, 2, 1, true)                                                         \
  /* The book has none of the rest. */                                                             \
  X(List, "OP_LIST", Items, 0, 1, true)                                                            \
  X(GetIndex, "OP_GET_INDEX", None, 2, 1, true)                                                    \
  X(SetIndex, "OP_SET_INDEX", None, 3, 1, true)                                                    \
  X(Duplicate, "OP_DUPLICATE", Copies, 0, 0, false)                                                \
  /* Pushes a stamp and a position. The next two name the slot of the sequence under those. */     \
  X(Iterate, "OP_ITERATE", None, 1, 3, true)                                                       \
  X(HasNext, "OP_HAS_NEXT", Local, 0, 1, true)                                                     \
  X(Next, "OP_NEXT", Local, 0, 1, true)                                                            \
  X(Try, "OP_TRY", None, 1, 1, true) /* Calls the block, and gives what it returns or throws. */   \
  X(Throw, "OP_THROW", None, 1, 0, true)                                                           \
  X(Point, "OP_POINT", Literal, 0, 0, true) /* Only for a debugger. See debug/debug_info.h. */     \
  X(Wide, "OP_WIDE", None, 0, 0, false)

enum class Opcode : std::uint8_t {
#define X(id, ...) id,
  LOXC_OPCODES(X) LOXC_OPERATORS(X)
#undef X
};

// The slots of a loop over a sequence. See runtime/iteration.h.
inline constexpr std::uint32_t kStampAfterSequence = 1;
inline constexpr std::uint32_t kPositionAfterSequence = 2;

struct OpcodeInfo {
  std::string_view name;
  Operands operands;
  std::uint8_t pops;
  std::uint8_t pushes;
  bool canFail;
};

constexpr OpcodeInfo operatorOpcode(std::string_view name, Operation operation) {
  const OperationInfo& info = infoOf(operation);
  return {name, Operands::None, info.inputs.values, 1, info.effects.mayFail};
}

inline constexpr std::array kOpcodes{
#define X(id, name, operands, ...) OpcodeInfo{name, Operands::operands, __VA_ARGS__},
    LOXC_OPCODES(X)
#undef X
#define X(id, name, modes) operatorOpcode(name, Operation::id),
        LOXC_OPERATORS(X)
#undef X
};

constexpr const OpcodeInfo& infoOf(Opcode opcode) {
  return kOpcodes[static_cast<std::size_t>(opcode)];
}

} // namespace lox::bytecode
