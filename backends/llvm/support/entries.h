// The runtime as machine code calls it. Each entry does a whole operation, or its slow half, and
// records what it sees in the site. None returns if the run stops.
#pragma once

#include "backends/llvm/support/site.h"
#include "runtime/operations.h"

#include <cstdint>

// Identifier, C name, result, parameters. Every parameter is one word.
#define LOXC_ENTRIES(X)                                                                            \
  X(Add, lox_add, Value, (Site*, Value, Value))                                                    \
  X(Remainder, lox_remainder, Value, (Site*, Value, Value))                                        \
  X(Fmod, lox_fmod, double, (double, double))                                                      \
  /* These two raise unless every operand is a number, and then give NaN. */                       \
  X(CheckNumber, lox_check_number, Value, (Site*, Value))                                          \
  X(CheckNumbers, lox_check_numbers, Value, (Site*, Value, Value))                                 \
  X(Equal, lox_equal, Value, (Site*, Value, Value))                                                \
  X(Flatten, lox_flatten, FlatString*, (Site*, Rope*))                                             \
  X(Print, lox_print, void, (Site*, Value))                                                        \
  /* The caller stores the items before it allocates again. */                                     \
  X(List, lox_list, List*, (Site*, std::size_t count))                                             \
  X(Append, lox_append, void, (Site*, List*, Value))                                               \
  X(GetIndex, lox_get_index, Value, (Site*, Value, Value))                                         \
  X(SetIndex, lox_set_index, void, (Site*, Value, Value, Value))                                   \
  X(UndefinedVariable, lox_undefined_variable, void, (Site*, const Global*))                       \
  X(Cell, lox_cell, Cell*, (Site*, Value))                                                         \
  X(Closure, lox_closure, Closure*, (Site*, Function*))                                            \
  X(Class, lox_class, Class*, (PropertySite*))                                                     \
  X(Inherit, lox_inherit, void, (Site*, Class*, Value superclass))                                 \
  X(Method, lox_method, void, (PropertySite*, Class*, Closure*))                                   \
  X(GetProperty, lox_get_property, Value, (PropertySite*, Value))                                  \
  X(SetProperty, lox_set_property, void, (PropertySite*, Value, Value))                            \
  X(GetSuper, lox_get_super, Value, (PropertySite*, Value receiver, Class*))                       \
  X(SuperMethod, lox_super_method, Closure*, (PropertySite*, Class*, std::size_t count))           \
  X(Call, lox_call, CallTarget, (CallSite*, Value*, std::size_t count))                            \
  X(Invoke, lox_invoke, CallTarget, (CallSite*, Value*, std::size_t count))                        \
  X(CallNative, lox_call_native, Value, (Site*, const Value*, const NativeInfo*))                  \
  X(Interrupt, lox_interrupt, void, (Site*))                                                       \
  X(StackOverflow, lox_stack_overflow, void, (CompiledFunction*))                                  \
  /* These two keep every general register but rax and r11: LLVM's preserve_most. */               \
  X(Refill, lox_refill, void*, (Site*, std::size_t sizeClass))                                     \
  X(Remember, lox_remember, void, (Site*, Object*))

namespace lox::jit {

extern "C" {
#define X(id, name, result, parameters) result name parameters;
LOXC_ENTRIES(X)
#undef X
}

enum class Entry : std::uint8_t {
#define X(id, name, result, parameters) id,
  LOXC_ENTRIES(X)
#undef X
};

const char* nameOf(Entry entry);
const void* codeOf(Entry entry);

} // namespace lox::jit
