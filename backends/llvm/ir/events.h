// The parser's events for one function, kept in a few bytes each until its IR is wanted.
//
// They are the Emitter's, less what only the parser needs. A function inside this one has its own,
// and is here a single Closure.
#pragma once

#include "backends/llvm/ir/operations.h"
#include "runtime/function.h"

#include <cstdint>
#include <span>
#include <vector>

namespace lox::jit {

struct Event {
  // After each is what it has besides a position.
  enum class Kind : std::uint8_t {
    Nil,
    Boolean, // number
    Number,  // number: its bytes, in reverse
    String,  // name
    Apply,   // op, name if that takes one, and the number of operands
    Assign,  // The same, for a store, which leaves the value stored.
    Discard,
    Duplicate,   // number
    Receiver,    // variable
    Parameter,   // variable
    DefineLocal, // variable
    GetLocal,    // variable
    SetLocal,    // variable
    GetCapture,  // variable, number
    SetCapture,  // variable, number
    PassLocal,   // variable. These two push what the next Closure captures.
    PassCapture, // variable, number
    Closure,     // The number of its routine.
    Method,      // name
    InvokeSuper, // name, and the number of arguments
    BeginAnd,
    BeginOr,
    EndAnd,
    EndOr,
    BeginThen, // Of `if` and of `?:`.
    BeginElse,
    EndIf,
    ElseConditional,
    EndConditional,
    BeginLoop,
    AnnounceStamp,    // variable. These two are for the next BeginIteration.
    AnnouncePosition, // variable
    BeginIteration,   // variable: the sequence
    LoopCondition,
    BeginIncrement,
    EndIncrement,
    EndLoop,
    Break,
    Continue,
    Return,
    ReturnNothing,
    Throw,
  };

  Kind kind = Kind::Nil;
  Op op = Op::Truthy;
  std::uint64_t number = 0;
  std::uint32_t variable = 0; // Variable::id.
  Symbol* name = nullptr;     // A variable has one only if the IR is to be printed.
  Position position;          // Only where it can fail.
};

inline constexpr std::size_t kLongestEvent = 48; // In bytes.

// Returns the end of what it has written.
std::uint8_t* writeEvent(std::uint8_t* end, const Event& event);
// Takes it from the front of `bytes`.
Event takeEvent(std::span<const std::uint8_t>& bytes, const Symbols& symbols);

} // namespace lox::jit
