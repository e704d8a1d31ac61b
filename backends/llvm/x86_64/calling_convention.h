// How compiled Lox functions call each other, in every tier and in executables. It is the x86-64
// System V convention with frame pointers, for the signature
//
//   Value function(Closure*, Value receiver, a0, a1, a2, a3, const Site* caller, a4, ...)
//
// Unused registers hold anything. `caller` is seventh so that it is always passed on the stack,
// next to the return address: following the frame pointers then gives an exact stack trace, for
// the price of one store in each call.
//
// A function clears each argument that it takes from the stack, where the collector would otherwise
// find it for as long as the call lasts.
#pragma once

#include "backends/llvm/support/site.h"

#include <cstddef>

namespace lox::jit {

inline constexpr std::size_t kRegisterArguments = 4;

// What a frame pointer points at.
struct CallFrame {
  const CallFrame* outer;
  const void* returnAddress;
  // Null when this frame continues the call of the outer one, after a change of tier.
  const Site* caller;
};

// Always inlined, for a trace takes every frame for that of a call.
[[gnu::always_inline]] inline Value callWithoutArguments(const Closure* closure,
                                                         const Site* caller) {
  using Code = Value (*)(const Closure*, Value, Value, Value, Value, Value, const Site*);
  const void* entry = static_cast<const CompiledFunction*>(closure->function)->entry;
  const Value nil = Value::nil();
  return std::bit_cast<Code>(entry)(closure, nil, nil, nil, nil, nil, caller);
}

// From the callee's frame pointer. The first is a4.
constexpr std::int64_t offsetOfStackArgument(std::size_t index) {
  return static_cast<std::int64_t>(sizeof(CallFrame) + index * sizeof(Value));
}

} // namespace lox::jit
