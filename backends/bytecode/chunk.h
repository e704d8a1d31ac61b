// Compiled bytecode: a Chunk for each function, and the CompiledUnit that owns those of one source.
//
// None of it refers to a runtime, so a source can be compiled, checked and listed without one.
#pragma once

#include "backends/bytecode/bulk_memory.h"
#include "backends/bytecode/opcode.h"
#include "runtime/function.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <variant>

namespace lox::bytecode {

struct Chunk;

using Constant = std::variant<double, std::string_view, const Chunk*>;

// The position of the instruction at `offset`, and the line of those up to the next mark.
struct Mark {
  std::uint32_t offset;
  Position position;
};

// A local that is both captured and reassigned, from its definition to the end of its scope.
struct CellRange {
  std::uint32_t from;
  std::uint32_t to;
  std::uint32_t slot;
};

// The offsets of a loop's parts. A part that the loop lacks is empty.
struct LoopRange {
  std::uint32_t start;     // The condition, with its jump and pop.
  std::uint32_t tested;    // The jump over the increment.
  std::uint32_t increment; // The increment, with its jump back.
  std::uint32_t body;      // The body, with its jump back.
  std::uint32_t end;
};

// The target of a jump whose distance does not fit its operand, which then holds kFarDistance.
struct FarJump {
  std::uint32_t offset;
  std::uint32_t target;
};

inline constexpr std::uint32_t kFarDistance = 0xFFFF;
inline constexpr std::uint32_t kJumpBytes = 3;

// One variable that an OP_CLOSURE captures, as its two bytes lie in the code.
struct CaptureSource {
  std::uint8_t isLocal;
  std::uint8_t index;
};

// One instruction, taken apart.
struct Decoded {
  Opcode opcode = Opcode::Nil;
  bool wide = false;
  std::uint32_t offset = 0;
  std::uint32_t next = 0;    // The offset of the following instruction.
  std::uint32_t operand = 0; // A slot, an index, or the offset that a jump goes to.
  std::uint32_t count = 0;   // Of arguments or items.
};

// Every table is in order of offset.
struct Chunk {
  std::string_view name; // Empty for the script.
  Function::Role role = Function::Role::Plain;
  Position declaredAt;
  // The script of an early --chapter. It has no slot of its own, and its OP_RETURN prints.
  bool isExpression = false;
  std::uint32_t arity = 0;
  std::uint32_t captureCount = 0;
  std::span<const std::uint8_t> code;
  std::span<const Constant> constants;
  std::span<const Mark> marks;
  std::span<const CellRange> cells;
  std::span<const LoopRange> loops;
  std::span<const FarJump> farJumps;
  std::span<const std::string_view> fields;

  [[nodiscard]] std::string_view title() const {
    if (isExpression) return "code";
    return name.empty() ? "<script>" : name;
  }

  // Bytes past the end read as zero. The opcode, after any OP_WIDE, must be a known one.
  [[nodiscard]] Decoded decode(std::uint32_t offset) const;
  [[nodiscard]] Position positionAt(std::uint32_t offset) const;

  [[nodiscard]] std::string_view nameIn(const Decoded& instruction) const {
    return std::get<std::string_view>(constants[instruction.operand]);
  }
  [[nodiscard]] const Chunk& functionIn(const Decoded& closure) const {
    return *std::get<const Chunk*>(constants[closure.operand]);
  }
  [[nodiscard]] std::span<const CaptureSource> capturesIn(const Decoded& closure) const;
};

struct CompiledUnit {
  // Each function comes before the one that contains it, so the script is the last.
  BulkVector<const Chunk*> chunks;
  BulkVector<std::string_view> assignedGlobals; // With repeats.
  Pool pool;

  [[nodiscard]] const Chunk& script() const { return *chunks.back(); }
};

} // namespace lox::bytecode
