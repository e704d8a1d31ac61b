// Lox's operations, each declared once: what it takes, what it gives and what else it may do.
//
// The backends' own instruction sets refer to these rows, and switch over them with no default, so
// a new row does not compile until every backend has handled it. operations.h has their meanings.
#pragma once

#include "runtime/effects.h"
#include "runtime/types.h"

#include <array>
#include <cstdint>
#include <string_view>

namespace lox {

// Identifier, name, family, operands, result, effects.
#define LOXC_OPERATIONS(X)                                                                         \
  X(Truthy, "truthy", Test, values(1), kBoolean, kPure)                                            \
  X(Not, "not", Test, values(1), kBoolean, kPure)                                                  \
  X(Equal, "equal", Test, values(2), kBoolean, kAllocates)                                         \
  X(NotEqual, "not_equal", Test, values(2), kBoolean, kAllocates)                                  \
  X(Less, "less", Ordering, values(2), kBoolean, kAllocates)                                       \
  X(LessEqual, "less_equal", Ordering, values(2), kBoolean, kAllocates)                            \
  X(Greater, "greater", Ordering, values(2), kBoolean, kAllocates)                                 \
  X(GreaterEqual, "greater_equal", Ordering, values(2), kBoolean, kAllocates)                      \
  X(NotGreater, "not_greater", Ordering, values(2), kBoolean, kAllocates)                          \
  X(NotLess, "not_less", Ordering, values(2), kBoolean, kAllocates)                                \
  X(Negate, "negate", Arithmetic, values(1), kNumber, kMayFail)                                    \
  X(Add, "add", Arithmetic, values(2), kNumber | kString, kAllocates)                              \
  X(Subtract, "subtract", Arithmetic, values(2), kNumber, kMayFail)                                \
  X(Multiply, "multiply", Arithmetic, values(2), kNumber, kMayFail)                                \
  X(Divide, "divide", Arithmetic, values(2), kNumber, kMayFail)                                    \
  X(Remainder, "remainder", Arithmetic, values(2), kNumber, kMayFail)                              \
  X(Print, "print", Other, values(1), kNone, writes(Outside) | kFormats)                           \
  X(List, "list", Other, values(0).andMore(), kList, kAllocates)                                   \
  X(GetIndex, "get_index", Other, values(2), kAny, reads(ListSizes, ListItems, Maps) | kAllocates) \
  X(SetIndex, "set_index", Other, values(3), kNone,                                                \
    reads(ListSizes) | writes(ListItems, Maps) | kAllocates)                                       \
  X(DefineGlobal, "define_global", Other, values(1).named(), kNone, writes(Globals))               \
  X(GetGlobal, "get_global", Other, values(0).named(), kAny, reads(Globals) | kMayFail)            \
  X(SetGlobal, "set_global", Other, values(1).named(), kNone, writes(Globals) | kMayFail)          \
  X(Cell, "cell", Other, values(1), kInternal, kAllocates)                                         \
  X(GetCell, "get_cell", Other, values(1), kAny, reads(Cells))                                     \
  X(SetCell, "set_cell", Other, values(2), kNone, writes(Cells))                                   \
  /* The captures. */                                                                              \
  X(Closure, "closure", Other, values(0).with(Immediate::Function).andMore(), kClosure,            \
    kAllocates)                                                                                    \
  X(Capture, "capture", Other, values(1).with(Immediate::Index), kAny, kPure)                      \
  X(Class, "class", Other, values(0).named(), kClass, kAllocates)                                  \
  /* The class, then its superclass or the method. */                                              \
  X(Inherit, "inherit", Other, values(2), kNone, writes(Classes) | kAllocates)                     \
  X(Method, "method", Other, values(2).named(), kNone, writes(Classes) | kAllocates)               \
  X(GetProperty, "get_property", Other, values(1).named(), kAny,                                   \
    reads(Fields, Layouts) | kAllocates)                                                           \
  X(SetProperty, "set_property", Other, values(2).named(), kNone,                                  \
    writes(Fields, Layouts) | kAllocates)                                                          \
  /* `this`, then the superclass. */                                                               \
  X(GetSuper, "get_super", Other, values(2).named(), kBoundMethod, reads(Classes) | kAllocates)    \
  /* The callee, the receiver, or the superclass and `this`; then the arguments. */                \
  X(Call, "call", Call, values(1).andMore(), kAny, kCallsLox)                                      \
  X(Invoke, "invoke", Call, values(1).named().andMore(), kAny, kCallsLox)                          \
  X(InvokeSuper, "invoke_super", Call, values(2).named().andMore(), kAny, kCallsLox)               \
  /* The block of a `try`. It gives what that returns or throws. */                                \
  X(Try, "try", Call, values(1), kAny, kCallsLox)                                                  \
  X(Throw, "throw", Other, values(1), kNone, kFormats | reads(Fields, Layouts))                    \
  /* The four parts of a loop over a sequence. See iteration.h. */                                 \
  X(Stamp, "stamp", Other, values(1), kNumber, reads(Maps) | kMayFail)                             \
  X(Seek, "seek", Other, values(3), kNumber, reads(Maps) | kMayFail)                               \
  X(Extent, "extent", Other, values(1), kNumber, reads(ListSizes, Maps) | kMayFail)                \
  X(Element, "element", Other, values(2), kAny, reads(ListSizes, ListItems, Maps) | kAllocates)    \
  /* Stops if the user has interrupted the REPL. */                                                \
  X(Poll, "poll", Other, values(0), kNone, reads(Outside) | kMayFail)

enum class Operation : std::uint8_t {
#define X(id, ...) id,
  LOXC_OPERATIONS(X)
#undef X
};

enum class Family : std::uint8_t {
  Test,       // Any values give a boolean.
  Ordering,   // Two numbers, or two strings, give a boolean.
  Arithmetic, // Numbers give a number. Add takes strings too.
  Call,
  Other,
};

// What the source fixes of an operation, as opposed to the values that it is given when it runs.
enum class Immediate : std::uint8_t { None, Name, Function, Index };

struct Inputs {
  std::uint8_t values = 0;
  bool more = false; // Whether any number of further values follow.
  Immediate immediate = Immediate::None;

  [[nodiscard]] constexpr Inputs with(Immediate kind) const { return {values, more, kind}; }
  [[nodiscard]] constexpr Inputs named() const { return with(Immediate::Name); }
  [[nodiscard]] constexpr Inputs andMore() const { return {values, true, immediate}; }
};

struct OperationInfo {
  std::string_view name;
  Family family;
  Inputs inputs;
  Types result; // Empty if it gives none.
  Effects effects;
};

inline constexpr std::array kOperations = [] {
  using namespace effects;
  using namespace types;
  const auto values = [](std::uint8_t count) { return Inputs{count}; };
  return std::array{
#define X(id, name, family, ...) OperationInfo{name, Family::family, __VA_ARGS__},
      LOXC_OPERATIONS(X)
#undef X
  };
}();

constexpr const OperationInfo& infoOf(Operation operation) {
  return kOperations[static_cast<std::size_t>(operation)];
}

} // namespace lox
