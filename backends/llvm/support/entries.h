// The runtime as machine code calls it. Each entry does a whole operation, or its slow half, and
// records what it sees in the site. None returns if the run stops.
#pragma once

#include "backends/llvm/support/site.h"
#include "runtime/operation_table.h"
#include "runtime/operations.h"

#include <array>
#include <cstdint>

// Identifier, C name, result, parameters, effects. `as(Op)` stands for those of the operation.
#define LOXC_ENTRIES(X)                                                                            \
  X(Add, lox_add, Value, (Site*, Value, Value), as(Add))                                           \
  /* The same, with no feedback. */                                                                \
  X(Join, lox_join, Value, (Site*, Value, Value), as(Add))                                         \
  X(Remainder, lox_remainder, Value, (Site*, Value, Value), as(Remainder))                         \
  X(Fmod, lox_fmod, double, (double, double), kPure)                                               \
  /* These two raise unless every operand is a number, and then give NaN. */                       \
  X(CheckNumber, lox_check_number, Value, (Site*, Value), kMayFail)                                \
  X(CheckNumbers, lox_check_numbers, Value, (Site*, Value, Value), kMayFail)                       \
  X(Equal, lox_equal, Value, (Site*, Value, Value), as(Equal))                                     \
  /* Gives a number that compares with 0 as its operands do with each other. */                    \
  X(Order, lox_order, Value, (Site*, Value, Value), as(Less))                                      \
  X(Flatten, lox_flatten, char*, (Site*, Rope*), kAllocates)                                       \
  X(Print, lox_print, void, (Site*, Value), as(Print))                                             \
  /* The caller stores the items, and says if any is no number, before it allocates again. */      \
  X(List, lox_list, List*, (ListSite*, std::size_t count), as(List))                               \
  X(Grow, lox_grow, void, (Site*, List*), writes(ListSizes) | kAllocates)                          \
  X(GetIndex, lox_get_index, Value, (Site*, Value, Value), as(GetIndex))                           \
  X(SetIndex, lox_set_index, void, (Site*, Value, Value, Value), as(SetIndex))                     \
  X(Stamp, lox_stamp, Value, (Site*, Value), as(Stamp))                                            \
  X(Seek, lox_seek, Value, (Site*, Value, Value stamp, Value at), as(Seek))                        \
  X(Extent, lox_extent, Value, (Site*, Value), as(Extent))                                         \
  X(Element, lox_element, Value, (Site*, Value, Value at), as(Element))                            \
  X(MapFind, lox_map_find, Value*, (Site*, Map*, Value key), reads(Maps) | kAllocates)             \
  X(MapSet, lox_map_set, Value*, (Site*, Map*, Value key, Value), writes(Maps) | kAllocates)       \
  X(UndefinedVariable, lox_undefined_variable, void, (Site*, const Global*), kMayFail)             \
  X(Cell, lox_cell, Cell*, (Site*, Value), as(Cell))                                               \
  X(Closure, lox_closure, Closure*, (Site*, Function*), as(Closure))                               \
  X(Class, lox_class, Class*, (PropertySite*), as(Class))                                          \
  X(Inherit, lox_inherit, void, (Site*, Class*, Value superclass), as(Inherit))                    \
  X(Method, lox_method, void, (PropertySite*, Class*, Closure*), as(Method))                       \
  /* The layout may be null. No program can tell when a class was completed. */                    \
  X(CompleteClass, lox_complete_class, void, (Site*, Class*, const FixedLayout*), kAllocates)      \
  X(GetProperty, lox_get_property, Value, (PropertySite*, Value), as(GetProperty))                 \
  X(SetProperty, lox_set_property, void, (PropertySite*, Value, Value), as(SetProperty))           \
  X(GetSuper, lox_get_super, Value, (PropertySite*, Value receiver, Class*), as(GetSuper))         \
  X(SuperMethod, lox_super_method, Closure*, (PropertySite*, Class*, std::size_t count), kMayFail) \
  X(Call, lox_call, CallTarget, (CallSite*, Value*, std::size_t count), as(Call))                  \
  X(Invoke, lox_invoke, CallTarget, (CallSite*, Value*, std::size_t count), as(Invoke))            \
  /* With the native's own effects besides. */                                                     \
  X(CallNative, lox_call_native, Value, (Site*, const Value*, const NativeInfo*), kMayFail)        \
  /* It is called as a compiled function is, with the block for its closure. */                    \
  X(Try, lox_try, Value, (Closure*, Value, Value, Value, Value, Value, const Site*), as(Try))      \
  X(Throw, lox_throw, void, (Site*, Value), as(Throw))                                             \
  /* Under --verify. `low` is nil if a number may be any. */                                       \
  X(CheckInferred, lox_check_inferred, void,                                                       \
    (Site*, Value, std::size_t types, Value low, Value high), kMayFail)                            \
  /* Reports that code has been reached which the compiler had ruled out. */                       \
  X(Refute, lox_refute, void, (Site*), kMayFail)                                                   \
  X(Interrupt, lox_interrupt, void, (Site*), as(Poll))                                             \
  X(StackOverflow, lox_stack_overflow, void, (CompiledFunction*), kMayFail)                        \
  /* The rest keep every general register but rax and r11: LLVM's preserve_most. */                \
  X(Refill, lox_refill, void*, (Site*, std::size_t sizeClass), kAllocates)                         \
  X(Remember, lox_remember, void, (Site*, Object*), kMayFail)                                      \
  /* Returns whether the code that calls it has been replaced. */                                  \
  X(Warm, lox_warm, std::size_t, (Site*, Warmth*), kMayFail)

namespace lox::jit {

// Beside the bits of Types, for lox_check_inferred: a number must be whole, and not -0.
inline constexpr std::size_t kInferredWhole = std::size_t{1} << 16;

// How much more quickly made code may run before it tells the tiers that it has stayed hot.
struct Warmth {
  std::int64_t countdown = 0;
  bool (*ranOut)(Warmth&) = nullptr;
};

// Being hidden, one that is not defined fails to link, and not only to load.
extern "C" {
#define X(id, name, result, parameters, effects)                                                   \
  [[gnu::visibility("hidden")]] result name parameters;
LOXC_ENTRIES(X)
#undef X
}

enum class Entry : std::uint8_t {
#define X(id, ...) id,
  LOXC_ENTRIES(X)
#undef X
};

const char* nameOf(Entry entry);
const void* codeOf(Entry entry);
Effects effectsOf(Entry entry);
std::size_t resultWordsOf(Entry entry);

constexpr bool keepsRegisters(Entry entry) {
  return entry == Entry::Refill || entry == Entry::Remember || entry == Entry::Warm;
}

} // namespace lox::jit
