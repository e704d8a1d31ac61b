// What a loaded instruction does, and where it finds its operands.
//
// The book's instructions move every value through the top of the stack. A loaded instruction takes
// in the pushes before it and the store, jump or return after it, so it is an operation with three
// modes: two for its operands, `a` and `b`, and `c` for its result. Each such form has a handler.
#pragma once

#include "backends/bytecode/operator_list.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

namespace lox::bytecode {

#define LOXC_VM_MODES(X)                                                                           \
  X(None)                                                                                          \
  X(Slot) /* A local or a temporary: the stack's depth is known at load time. */                   \
  X(Global)                                                                                        \
  X(Constant)                                                                                      \
  X(Number)       /* A constant, already unboxed. */                                               \
  X(Top)          /* The register that holds the latest result. */                                 \
  X(Under)        /* The register that holds the result before that. */                            \
  X(Field)        /* A property of the object in a slot, with one shape cached in place. */        \
  X(PolyField)    /* The same, through the runtime's shared cache. */                              \
  X(Capture)      /* A variable copied into the running closure. */                                \
  X(Cell)         /* The variable whose cell is in a slot. */                                      \
  X(CapturedCell) /* The variable whose cell is in the running closure. */                         \
  X(Return)       /* The result goes to the caller. */                                             \
  X(IfTrue)       /* The result decides a jump. */                                                 \
  X(IfFalse)

enum class Mode : std::uint8_t {
#define X(id) id,
  LOXC_VM_MODES(X)
#undef X
};

inline constexpr std::array kModes{
#define X(id) Mode::id,
    LOXC_VM_MODES(X)
#undef X
};

class Modes {
public:
  constexpr Modes(std::initializer_list<Mode> modes) {
    for (const Mode mode : modes) bits_ |= bitOf(mode);
  }

  [[nodiscard]] constexpr bool has(Mode mode) const { return (bits_ & bitOf(mode)) != 0; }
  constexpr Modes operator+(Mode mode) const {
    Modes more = *this;
    more.bits_ |= bitOf(mode);
    return more;
  }

private:
  static constexpr unsigned bitOf(Mode mode) { return 1U << static_cast<unsigned>(mode); }

  unsigned bits_ = 0;
};

// The place of an operand in an instruction.
enum Role : std::uint8_t { A, B, C };

inline constexpr std::array kRoles{A, B, C};

// The modes that an operation accepts in each role. It has a handler for each combination, so a
// wider set costs time to build and space in the executable.
using Accepted = std::array<Modes, kRoles.size()>;

namespace modes {

using enum Mode;

inline constexpr Modes kNone{None};
inline constexpr Modes kSlot{Slot};
inline constexpr Modes kVariable{Slot, Global, Field};
inline constexpr Modes kRight = kVariable + Number + Top;
inline constexpr Modes kLeft = kRight + Under;
inline constexpr Modes kResult = kVariable + Top + Return;
inline constexpr Modes kCompared = kVariable + Top;
inline constexpr Modes kDecision{IfTrue, IfFalse, Slot};
inline constexpr Modes kStorage = kVariable + PolyField + Cell + CapturedCell;
inline constexpr Modes kAny = kStorage + Constant + Capture;
inline constexpr Modes kCallee{Slot, Global, Capture};
inline constexpr Modes kReceiver = kVariable + PolyField + Capture;
inline constexpr Modes kIndex{Slot, Global, Number, Top};

// For the rows of operator_list.h.
inline constexpr Accepted kArithmetic{kLeft, kRight, kResult};
inline constexpr Accepted kRareArithmetic{kIndex, kIndex, kResult};
inline constexpr Accepted kUnaryArithmetic{kCompared, kNone, kResult};
inline constexpr Accepted kOrdering{kCompared + Under, kRight, kDecision};

} // namespace modes

// The operations besides those of operator_list.h. Identifier, the operation of Lox that it carries
// out, its path, and the modes that it accepts for `a`, `b` and `c`.
#define LOXC_VM_OPS(X)                                                                             \
  /* A test whose result goes to a slot negates it if `count` is 1, as an ordering does. */        \
  X(Equal, Operation::Equal, Fast, kVariable + Capture, kVariable + Constant, kDecision)           \
  /* Same is Equal to a constant that is not on the heap. */                                       \
  X(Same, Operation::Equal, Fast, kCompared, (Modes{Constant, Number}), kDecision)                 \
  X(Truthy, Operation::Truthy, Fast, kVariable, kNone, kDecision)                                  \
  X(Jump, std::nullopt, Fast, kNone, kNone, (Modes{IfTrue}))                                       \
  X(RequireGlobal, Operation::GetGlobal, Fast, kNone, kNone, kNone)                                \
  X(Poll, Operation::Poll, Fast, kNone, kNone, kNone)                                              \
  X(Move, std::nullopt, Fast, kAny, kNone, kStorage + Return)                                      \
  X(GetIndex, Operation::GetIndex, Fast, kVariable, kIndex, (Modes{Slot, Top, Return}))            \
  /* Here `c` is the item. */                                                                      \
  X(SetIndex, Operation::SetIndex, Fast, kVariable, kIndex, (Modes{Slot, Constant}))               \
  /* `a` is a loop's sequence. The next two also use its stamp and position, in the next slots. */ \
  X(Stamp, Operation::Stamp, Fast, kSlot, kNone, kSlot)                                            \
  X(HasNext, Operation::Seek, Fast, kSlot, kNone, kDecision)                                       \
  X(Next, Operation::Element, Fast, kSlot, kNone, kSlot)                                           \
  X(MakeCell, Operation::Cell, Fast, kSlot, kNone, kSlot)                                          \
  X(MakeClosure, Operation::Closure, Fast, kNone, kNone, kSlot)                                    \
  /* Calls. The callee's frame begins at `c`, and `count` arguments are already in it. */          \
  /* Call and Invoke run once, and then turn into one of the operations after them. */             \
  X(Call, Operation::Call, Slow, kCallee, kNone, kSlot)                                            \
  X(CallFunction, Operation::Call, Fast, kCallee, kNone, kSlot) /* Of one function. */             \
  X(CallClosure, Operation::Call, Fast, kCallee, kNone, kSlot)  /* Or a bound method. */           \
  X(CallNative, Operation::Call, Fast, kCallee, kNone, kSlot)                                      \
  X(CallLength, Operation::Call, Fast, kCallee, kNone, kSlot) /* The native `len`. */              \
  X(Construct, Operation::Call, Fast, kCallee, kNone, kSlot)                                       \
  X(Invoke, Operation::Invoke, Slow, kReceiver, kNone, kSlot)                                      \
  X(InvokeMethod, Operation::Invoke, Fast, kReceiver, kNone, kSlot) /* On one shape. */            \
  X(InvokeShared, Operation::Invoke, Fast, kReceiver, kNone, kSlot) /* A SharedMethod. */          \
  X(InvokeAny, Operation::Invoke, Fast, kReceiver, kNone, kSlot)                                   \
  X(InvokeBuiltin, Operation::Invoke, Fast, kReceiver, kNone, kSlot)                               \
  X(InvokeAppend, Operation::Invoke, Fast, kReceiver, kNone, kSlot) /* On a list. */               \
  X(InvokeString, Operation::Invoke, Fast, kReceiver, kNone, kSlot)                                \
  X(InvokeStatic, Operation::Invoke, Fast, kReceiver, kNone, kSlot) /* On one kind of class. */    \
  X(InvokeSuper, Operation::InvokeSuper, Fast, kCallee, kNone, kSlot)                              \
  /* The rest are too rare or too slow to gain from a fast path. */                                \
  X(Print, Operation::Print, Slow, kAny, kNone, kNone)                                             \
  X(Throw, Operation::Throw, Slow, kAny, kNone, kNone)                                             \
  X(MakeList, Operation::List, Slow, kNone, kNone, kSlot)                                          \
  X(MakeClass, Operation::Class, Slow, kNone, kNone, kSlot)                                        \
  X(Inherit, Operation::Inherit, Slow, kAny, kAny, kNone)                                          \
  X(AddMethod, Operation::Method, Slow, kAny, kAny, kNone)                                         \
  X(BindSuper, Operation::GetSuper, Slow, kAny, kAny, kSlot)                                       \
  X(ReserveFrame, std::nullopt, Slow, kNone, kNone, kNone)                                         \
  X(Point, std::nullopt, Slow, kNone, kNone, kNone)                                                \
  X(Trace, std::nullopt, Slow, kNone, kNone, kNone)

enum class Op : std::uint8_t {
#define X(id, ...) id,
  LOXC_OPERATORS(X) LOXC_VM_OPS(X)
#undef X
};

enum class Path : std::uint8_t {
  Fast, // An overload of `attempt` does the common case, and the slow path the rest.
  Slow, // The slow path does it all.
};

// The family, result and effects are those that the runtime declares for the operation.
struct OpInfo {
  constexpr OpInfo(std::string_view name, std::optional<Operation> operation, Path path,
                   Accepted accepted)
      : operation(operation), path(path), accepted(accepted), name(name) {
    if (!operation) return;
    family = infoOf(*operation).family;
    result = infoOf(*operation).result;
    effects = infoOf(*operation).effects;
  }

  std::optional<Operation> operation; // None for what only moves values or control.
  Family family = Family::Other;
  Types result = types::kAny;
  Effects effects; // Besides those of reading and writing its operands.
  Path path;
  Accepted accepted;
  std::string_view name;
};

namespace modes {

// In this namespace, so that the rows can name modes and their sets.
constexpr auto describeOps() {
  return std::array{
#define X(id, name, accepted) OpInfo{#id, Operation::id, Path::Fast, accepted},
      LOXC_OPERATORS(X)
#undef X
#define X(id, operation, path, ...) OpInfo{#id, operation, Path::path, {__VA_ARGS__}},
          LOXC_VM_OPS(X)
#undef X
  };
}

} // namespace modes

inline constexpr std::array kOps = modes::describeOps();

constexpr const OpInfo& infoOf(Op op) { return kOps[static_cast<std::size_t>(op)]; }

constexpr bool accepts(Op op, Role role, Mode mode) { return infoOf(op).accepted[role].has(mode); }

constexpr bool isArithmetic(Op op) { return infoOf(op).family == Family::Arithmetic; }
constexpr bool isOrdering(Op op) { return infoOf(op).family == Family::Ordering; }
constexpr bool isCall(Op op) { return infoOf(op).family == Family::Call; }
constexpr bool givesNumber(Op op) { return infoOf(op).result == types::kNumber; }
// Whether the result stays in the Top register, wherever else it goes.
constexpr bool setsTop(Op op) { return accepts(op, C, Mode::Top); }

struct Form {
  Op op = Op::Jump;
  std::array<Mode, 3> modes{};

  // Whether the result pushes the old Top down to Under, as opposed to taking its place.
  [[nodiscard]] constexpr bool pushesTop() const {
    return modes[A] != Mode::Top && modes[B] != Mode::Top;
  }
  [[nodiscard]] constexpr bool hasField() const {
    return modes[A] == Mode::Field || modes[B] == Mode::Field || modes[C] == Mode::Field;
  }
  [[nodiscard]] constexpr bool jumps() const {
    return modes[C] == Mode::IfTrue || modes[C] == Mode::IfFalse;
  }
  // Whether control never goes on to the next instruction.
  [[nodiscard]] constexpr bool endsPath() const {
    return op == Op::Jump || op == Op::Throw || modes[C] == Mode::Return;
  }
};

} // namespace lox::bytecode
