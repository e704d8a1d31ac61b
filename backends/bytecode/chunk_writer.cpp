#include "backends/bytecode/chunk_writer.h"

#include <limits>

namespace lox::bytecode {

void ChunkWriter::writeIndexed(Opcode opcode, std::uint32_t index, Span span) {
  mark(opcode, span);
  const bool wide = index > std::numeric_limits<std::uint8_t>::max();
  if (wide) writeByte(static_cast<std::uint8_t>(Opcode::Wide));
  writeByte(static_cast<std::uint8_t>(opcode));
  if (wide)
    for (const int shift : {24, 16, 8}) writeByte(index >> shift);
  writeByte(index);
}

std::uint32_t ChunkWriter::writeJump(Opcode opcode, Span span) {
  write(opcode, span);
  writeByte(0);
  writeByte(0);
  return offset() - kJumpBytes;
}

std::uint32_t ChunkWriter::aim(std::uint32_t jump, std::uint32_t target) {
  const std::uint32_t from = jump + kJumpBytes;
  const std::uint32_t distance = std::max(from, target) - std::min(from, target);
  if (distance >= kFarDistance) farJumps_.push_back({jump, target});
  const std::uint32_t operand = std::min(distance, kFarDistance);
  code_[jump + 1] = static_cast<std::uint8_t>(operand >> 8);
  code_[jump + 2] = static_cast<std::uint8_t>(operand);
  return distance;
}

Chunk& ChunkWriter::finish(CompiledUnit& compiled) {
  const auto take = [&]<class T>(BulkVector<T>& items) {
    const std::span<const T> kept = compiled.pool.keep<T>(items);
    items.clear();
    return kept;
  };
  std::ranges::sort(cells, {}, &CellRange::from);
  std::ranges::sort(farJumps_, {}, &FarJump::offset);

  const std::array<Chunk, 1> blank;
  Chunk& chunk = compiled.pool.keep<const Chunk>(blank).front();
  compiled.chunks.push_back(&chunk);
  chunk.code = take(code_);
  chunk.constants = take(constants_);
  chunk.marks = take(marks_);
  chunk.cells = take(cells);
  chunk.loops = take(loops);
  chunk.farJumps = take(farJumps_);
  return chunk;
}

} // namespace lox::bytecode
