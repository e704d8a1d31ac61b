// The operations of the high-level IR. Each is a call of `@lox.<name>`, and every value is an i64.
//
// A signature gives the result, a colon, and the parameters:
//   v  a value            s  the site, an i32 that indexes the unit's source positions
//   n  a name or a text   f  a function    i  an i32    d  a double    b  an i1
//   *  any number of further values
#pragma once

#include <cstdint>
#include <string_view>

namespace lox::jit {

#define LOXC_OPERATIONS(X)                                                                         \
  X(Nil, "nil", "v:")                                                                              \
  X(Boolean, "boolean", "v:b")                                                                     \
  X(Number, "number", "v:d")                                                                       \
  X(String, "string", "v:n")                                                                       \
  X(Self, "self", "v:") /* As a capture: the closure that is being made. */                        \
  X(Truthy, "truthy", "b:v")                                                                       \
  X(Not, "not", "v:v")                                                                             \
  X(Negate, "negate", "v:sv")                                                                      \
  X(Add, "add", "v:svv")                                                                           \
  X(Subtract, "subtract", "v:svv")                                                                 \
  X(Multiply, "multiply", "v:svv")                                                                 \
  X(Divide, "divide", "v:svv")                                                                     \
  X(Remainder, "remainder", "v:svv")                                                               \
  X(Equal, "equal", "v:svv")                                                                       \
  X(NotEqual, "not_equal", "v:svv")                                                                \
  X(Less, "less", "v:svv")                                                                         \
  X(LessEqual, "less_equal", "v:svv")                                                              \
  X(Greater, "greater", "v:svv")                                                                   \
  X(GreaterEqual, "greater_equal", "v:svv")                                                        \
  X(NotGreater, "not_greater", "v:svv")                                                            \
  X(NotLess, "not_less", "v:svv")                                                                  \
  X(Print, "print", ":sv")                                                                         \
  X(List, "list", "v:s*")                                                                          \
  X(GetIndex, "get_index", "v:svv")                                                                \
  X(SetIndex, "set_index", ":svvv")                                                                \
  X(DefineGlobal, "define_global", ":snv")                                                         \
  X(GetGlobal, "get_global", "v:sn")                                                               \
  X(SetGlobal, "set_global", ":snv")                                                               \
  X(Cell, "cell", "v:sv")                                                                          \
  X(GetCell, "get_cell", "v:v")                                                                    \
  X(SetCell, "set_cell", ":svv")                                                                   \
  X(Closure, "closure", "v:sf*")                                                                   \
  X(Capture, "capture", "v:vi")                                                                    \
  X(Class, "class", "v:sn")                                                                        \
  X(Inherit, "inherit", ":svv") /* class, superclass */                                            \
  X(Method, "method", ":snvv")  /* class, closure */                                               \
  X(GetProperty, "get_property", "v:snv")                                                          \
  X(SetProperty, "set_property", ":snvv")                                                          \
  X(GetSuper, "get_super", "v:snvv")        /* this, superclass */                                 \
  X(Call, "call", "v:sv*")                  /* callee, arguments */                                \
  X(Invoke, "invoke", "v:snv*")             /* receiver, arguments */                              \
  X(InvokeSuper, "invoke_super", "v:snvv*") /* superclass, this, arguments */                      \
  X(Loop, "loop", ":s")                     /* Opens a block that a back edge leads to. */         \
  X(Poll, "poll", ":s")                     /* Stops if the user has interrupted the REPL. */

enum class Op : std::uint8_t {
#define X(id, name, signature) id,
  LOXC_OPERATIONS(X)
#undef X
  // LLVM's own instructions, as a Body lists them.
  Move,
  Jump,
  Return,
};

struct OpInfo {
  std::string_view name;
  std::string_view signature;
};

inline constexpr OpInfo kOperations[] = { // NOLINT(modernize-avoid-c-arrays)
#define X(id, name, signature) {"lox." name, signature},
    LOXC_OPERATIONS(X)
#undef X
};

constexpr bool isComparison(Op op) { return op >= Op::Equal && op <= Op::NotLess; }
constexpr bool isCall(Op op) { return op >= Op::Call && op <= Op::InvokeSuper; }

} // namespace lox::jit
