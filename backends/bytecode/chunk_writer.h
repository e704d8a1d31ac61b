// Encodes the instructions of one function. It can be used again, and then keeps its memory.
#pragma once

#include "backends/bytecode/chunk.h"
#include "frontend/span.h"

namespace lox::bytecode {

class ChunkWriter {
public:
  [[nodiscard]] std::uint32_t offset() const { return static_cast<std::uint32_t>(code_.size()); }

  void write(Opcode opcode, Span span) {
    mark(opcode, span);
    writeByte(static_cast<std::uint8_t>(opcode));
  }
  void writeByte(std::uint32_t byte) { code_.push_back(static_cast<std::uint8_t>(byte)); }
  // Chooses the wide form if `index` needs it.
  void writeIndexed(Opcode opcode, std::uint32_t index, Span span);
  // Returns the offset of the jump, for aim.
  std::uint32_t writeJump(Opcode opcode, Span span);
  // Returns the distance.
  std::uint32_t aim(std::uint32_t jump, std::uint32_t target);

  std::uint32_t addConstant(Constant constant) {
    constants_.push_back(constant);
    return static_cast<std::uint32_t>(constants_.size() - 1);
  }

  // Moves what was written into a new chunk of `compiled`.
  Chunk& finish(CompiledUnit& compiled);

  BulkVector<CellRange> cells;
  BulkVector<LoopRange> loops;

private:
  void mark(Opcode opcode, Span span) {
    if (infoOf(opcode).canFail || marks_.empty() || marks_.back().position.line != span.line)
      marks_.push_back({offset(), {span.offset, span.length, span.line}});
  }

  BulkVector<std::uint8_t> code_;
  BulkVector<Constant> constants_;
  BulkVector<Mark> marks_;
  BulkVector<FarJump> farJumps_;
};

} // namespace lox::bytecode
