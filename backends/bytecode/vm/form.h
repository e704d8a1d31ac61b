// What a loaded instruction does, and where it finds its operands.
//
// The book's instructions move every value through the top of the stack. A loaded instruction takes
// in the pushes before it and the store, jump or return after it, so it is an operation with three
// modes: two for its operands, `a` and `b`, and `c` for its result. Each such form has a handler.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace lox::bytecode {

enum class Mode : std::uint8_t {
  None,
  Slot, // A local or a temporary: the stack's depth is known at load time.
  Global,
  Constant,
  Number,       // A constant, already unboxed.
  Top,          // The register that holds the latest result.
  Under,        // The register that holds the result before that.
  Field,        // A property of the object in a slot, with one shape cached in the instruction.
  PolyField,    // The same, through the runtime's shared cache.
  Capture,      // A variable copied into the running closure.
  Cell,         // The variable whose cell is in a slot.
  CapturedCell, // The variable whose cell is in the running closure.
  Return,       // The result goes to the caller.
  IfTrue,       // The result decides a jump.
  IfFalse,
};

inline constexpr std::size_t kModeCount = static_cast<std::size_t>(Mode::IfFalse) + 1;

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

// Each operation, with the modes that it accepts for `a`, `b` and `c`.
#define LOXC_VM_OPS(X)                                                                             \
  X(Add, kLeft, kRight, kResult)                                                                   \
  X(Subtract, kLeft, kRight, kResult)                                                              \
  X(Multiply, kLeft, kRight, kResult)                                                              \
  X(Divide, kLeft, kRight, kResult)                                                                \
  X(Remainder, kIndex, kIndex, kResult)                                                            \
  X(Negate, kCompared, kNone, kResult)                                                             \
  /* Tests. One whose result goes to a slot negates it if `count` is 1. */                         \
  X(Less, kCompared + Under, kRight, kDecision)                                                    \
  X(LessEqual, kCompared + Under, kRight, kDecision)                                               \
  X(Greater, kCompared + Under, kRight, kDecision)                                                 \
  X(GreaterEqual, kCompared + Under, kRight, kDecision)                                            \
  X(Equal, kVariable + Capture, kVariable + Constant, kDecision)                                   \
  /* Same is Equal to a constant that is not on the heap. */                                       \
  X(Same, kCompared, (Modes{Constant, Number}), kDecision)                                         \
  X(Truthy, kVariable, kNone, kDecision)                                                           \
  X(Jump, kNone, kNone, (Modes{IfTrue}))                                                           \
  X(RequireGlobal, kNone, kNone, kNone)                                                            \
  X(Poll, kNone, kNone, kNone)                                                                     \
  X(Move, kAny, kNone, kStorage + Return)                                                          \
  X(GetIndex, kVariable, kIndex, (Modes{Slot, Top, Return}))                                       \
  X(SetIndex, kVariable, kIndex, (Modes{Slot, Constant})) /* Here `c` is the item. */              \
  X(MakeCell, kSlot, kNone, kSlot)                                                                 \
  X(MakeClosure, kNone, kNone, kSlot)                                                              \
  /* Calls. The callee's frame begins at `c`, and `count` arguments are already in it. */          \
  /* Call and Invoke run once, and then turn into one of the operations after them. */             \
  X(Call, kCallee, kNone, kSlot)                                                                   \
  X(CallFunction, kCallee, kNone, kSlot) /* A closure of one function. */                          \
  X(CallClosure, kCallee, kNone, kSlot)  /* Any closure or bound method. */                        \
  X(CallNative, kCallee, kNone, kSlot)                                                             \
  X(CallLength, kCallee, kNone, kSlot) /* The native `len`. */                                     \
  X(Construct, kCallee, kNone, kSlot)                                                              \
  X(Invoke, kReceiver, kNone, kSlot)                                                               \
  X(InvokeMethod, kReceiver, kNone, kSlot) /* On one shape. */                                     \
  X(InvokeAny, kReceiver, kNone, kSlot)                                                            \
  X(InvokeBuiltin, kReceiver, kNone, kSlot)                                                        \
  X(InvokeAppend, kReceiver, kNone, kSlot) /* The method of lists. */                              \
  X(InvokeSuper, kCallee, kNone, kSlot)                                                            \
  /* The rest are too rare or too slow to gain from a fast path. */                                \
  X(Print, kAny, kNone, kNone)                                                                     \
  X(MakeList, kNone, kNone, kSlot)                                                                 \
  X(MakeClass, kNone, kNone, kSlot)                                                                \
  X(Inherit, kAny, kAny, kNone)                                                                    \
  X(AddMethod, kAny, kAny, kNone)                                                                  \
  X(BindSuper, kAny, kAny, kSlot)                                                                  \
  X(ReserveFrame, kNone, kNone, kNone)                                                             \
  X(Trace, kNone, kNone, kNone)

inline constexpr std::array kAccepted{
#define X(id, a, b, c) std::array<Modes, 3>{a, b, c},
    LOXC_VM_OPS(X)
#undef X
};

} // namespace modes

enum class Op : std::uint8_t {
#define X(id, ...) id,
  LOXC_VM_OPS(X)
#undef X
};

// The place of an operand in an instruction.
enum Role : std::uint8_t { A, B, C };

constexpr bool accepts(Op op, Role role, Mode mode) {
  return modes::kAccepted[static_cast<std::size_t>(op)][role].has(mode);
}

constexpr bool isArithmetic(Op op) { return op <= Op::Negate; }
constexpr bool isOrdering(Op op) { return op >= Op::Less && op <= Op::GreaterEqual; }
constexpr bool isCall(Op op) { return op >= Op::Call && op <= Op::InvokeSuper; }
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
  [[nodiscard]] constexpr bool jumps() const { return modes[C] >= Mode::IfTrue; }
};

} // namespace lox::bytecode
