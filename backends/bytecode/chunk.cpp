#include "backends/bytecode/chunk.h"

namespace lox::bytecode {

Decoded Chunk::decode(std::uint32_t offset) const {
  std::uint32_t at = offset;
  const auto read = [&](int bytes) {
    std::uint32_t number = 0;
    for (; bytes > 0; --bytes, ++at) number = (number << 8) | (at < code.size() ? code[at] : 0);
    return number;
  };

  Decoded result{.opcode = static_cast<Opcode>(read(1)), .offset = offset};
  result.wide = result.opcode == Opcode::Wide;
  if (result.wide) result.opcode = static_cast<Opcode>(read(1));
  const auto readIndex = [&] { return result.wide ? read(4) : read(1); };

  switch (const Operands operands = infoOf(result.opcode).operands) {
  case Operands::None: break;
  case Operands::Local:
  case Operands::Copies:
  case Operands::Capture: result.operand = read(1); break;
  case Operands::Literal:
  case Operands::Name: result.operand = readIndex(); break;
  case Operands::Arguments: result.count = read(1); break;
  case Operands::Items: result.count = readIndex(); break;
  case Operands::Method:
    result.operand = readIndex();
    result.count = read(1);
    break;
  case Operands::Function:
    result.operand = readIndex();
    if (result.operand >= constants.size()) break;
    if (const auto* function = std::get_if<const Chunk*>(&constants[result.operand]))
      at += (*function)->captureCount * sizeof(CaptureSource);
    break;
  case Operands::Forward:
  case Operands::Backward: {
    const std::uint32_t distance = read(2);
    result.operand = operands == Operands::Forward ? at + distance : at - distance;
    if (distance != kFarDistance) break;
    const auto far = std::ranges::lower_bound(farJumps, offset, {}, &FarJump::offset);
    if (far != farJumps.end() && far->offset == offset) result.operand = far->target;
  }
  }
  result.next = at;
  return result;
}

Position Chunk::positionAt(std::uint32_t offset) const {
  return std::prev(std::ranges::upper_bound(marks, offset, {}, &Mark::offset))->position;
}

std::span<const CaptureSource> Chunk::capturesIn(const Decoded& closure) const {
  const std::size_t count = functionIn(closure).captureCount;
  return {reinterpret_cast<const CaptureSource*>(code.data() + closure.next) - count, count};
}

} // namespace lox::bytecode
