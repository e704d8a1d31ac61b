// How control passes from one instruction to the next.
//
// Each handler ends by calling the next, and an optimising compiler makes that call a jump. Where
// it may not, the handler saves the registers and returns, and Interpreter::run calls the next.
//
// A handler that lets the address of a local escape keeps its frame, and a loop through it would
// exhaust the native stack. test/bytecode/tail-calls.test checks the machine code for that.
#pragma once

#include "backends/bytecode/vm/interpreter.h"
#include "runtime/heap/poison.h"

// The build asks for tail calls by its type, which other flags can overrule.
#if !defined(__OPTIMIZE__) || defined(LOXC_ASAN) || defined(__SANITIZE_THREAD__)
#undef LOXC_TAIL_CALLS
#endif

// The handlers' small parts must be inlined for the registers to stay out of memory.
#ifdef LOXC_TAIL_CALLS
#define LOXC_INLINE [[gnu::always_inline]] inline
#else
#define LOXC_INLINE inline
#endif

namespace lox::bytecode {

// Does the whole of any instruction, whatever its operands turn out to be.
void generalHandler(Instruction* ip, Value* slots, Frame* frame, Interpreter* vm, double top,
                    double under);

// Where an instruction with a Field goes when it declines. If it has met a shape that the shared
// cache knows, this caches that shape and tries it again.
void recacheHandler(Instruction* ip, Value* slots, Frame* frame, Interpreter* vm, double top,
                    double under);

// Unlike the attribute, this survives being inlined into a caller's condition.
LOXC_INLINE bool likely(bool condition) { return __builtin_expect(condition ? 1 : 0, 1) != 0; }

inline void suspend(Instruction* ip, Value* slots, Frame* frame, Interpreter* vm, double top,
                    double under) {
  vm->registers = {ip, slots, frame, vm, top, under};
}

LOXC_INLINE void callHandler(Handler handler, const Registers& r) {
  handler(r.ip, r.slots, r.frame, r.vm, r.top, r.under);
}

LOXC_INLINE void dispatch(const Registers& r) {
#ifdef LOXC_TAIL_CALLS
  callHandler(r.ip->handler, r);
#else
  callHandler(suspend, r);
#endif
}

// How the fast path of an instruction ended.
enum class Progress : std::uint8_t {
  Next,     // The instruction is done, and the following one runs.
  Jumped,   // It is done, and has set `ip`.
  Declined, // It has changed nothing, and is left to the general handler.
};

} // namespace lox::bytecode
