// Loaded code, and the state that passes from each instruction to the next.
#pragma once

#include "backends/bytecode/chunk.h"
#include "backends/bytecode/vm/form.h"
#include "runtime/function.h"
#include "runtime/object.h"
#include "runtime/properties.h"

namespace lox::bytecode {

class Interpreter;
struct Instruction;

// A function as the VM runs it. It is loaded when it is first called.
struct VmFunction : Function {
  const Chunk* chunk = nullptr;
  std::span<const CaptureSource> captures;
  std::span<const bool> capturesCell;
  Instruction* entry = nullptr; // The first of `code`, or the second if the frame is small.
  std::uint32_t frameSlots = 0;
  std::span<Instruction> code;
};

inline VmFunction& functionOf(const Closure* closure) {
  return *static_cast<VmFunction*>(closure->function);
}

// One call in progress.
struct Frame {
  Closure* closure;
  Instruction* resume; // Follows the caller's call instruction.
  Value* callerSlots;
};

// Handlers take these as arguments and pass them on, so they stay in the processor's registers.
struct Registers {
  Instruction* ip;
  Value* slots;
  Frame* frame;
  Interpreter* vm;
  // Each is a value as asNumber gives it, which makes a NaN of whatever is no number.
  double top;
  double under;
};

using Handler = void (*)(Instruction*, Value*, Frame*, Interpreter*, double, double);

// Where a property is named: what it has meant there, and whom to blame when it means nothing.
struct PropertySite {
  PropertyCache cache;
  std::uint32_t origin = 0;
};

// The mode says which member is in use, or the operation does when the mode is None.
union Operand {
  struct OffsetAndShape {
    std::uint32_t offset; // In bytes, among the slots or the captures.
    ShapeId shape;        // The one that is cached, or 0.
  };

  OffsetAndShape place{};
  Value constant;
  double number;
  Global* global;
  Instruction* target;
  std::size_t size;
  const Symbol* name;
  VmFunction* function;
  Closure* method;
  const NativeInfo* native;
  const Method* shared;
  const ClassInfo* classInfo;
};

// One line of the processor's cache.
struct alignas(64) Instruction {
  Handler handler = nullptr;
  std::array<Operand, 3> operands;
  Operand extra; // A call's cached entry, or the shape after a store to a field.
  Form form;
  std::array<std::uint8_t, 3> fieldWords{}; // Where the cached shapes have the fields.
  std::uint8_t count = 0;
  std::array<std::uint32_t, 3> sites{}; // Indices among the interpreter's. An Invoke's own is at B.
  std::uint32_t origin = 0;             // The offset of the bytecode that it came from.

  // Of a call, which has no site at C: a bit for each slot under C, nearest first, that is still
  // unwritten.
  std::uint32_t& unwrittenSlots() { return sites[C]; }
  [[nodiscard]] std::uint32_t unwrittenSlots() const { return sites[C]; }
  // Which slot or capture an operand names.
  [[nodiscard]] std::size_t indexAt(Role role) const {
    return operands[role].place.offset / sizeof(Value);
  }
};

static_assert(sizeof(Instruction) == alignof(Instruction));

} // namespace lox::bytecode
