#include "backends/bytecode/disassembler.h"

#include "runtime/printing.h"

#include <fmt/format.h>

namespace lox::bytecode {
namespace {

std::string literalText(const Constant& constant, bool clox) {
  if (const auto* number = std::get_if<double>(&constant)) return numberToString(*number, clox);
  return std::string(std::get<std::string_view>(constant));
}

std::string lineColumn(const Chunk& chunk, std::uint32_t offset) {
  const std::uint32_t line = chunk.positionAt(offset).line;
  return offset > 0 && chunk.positionAt(offset - 1).line == line ? "|" : std::to_string(line);
}

std::string closureText(const Chunk& chunk, const Decoded& closure) {
  std::string text = fmt::format("{:4} <fn {}>", closure.operand, chunk.functionIn(closure).name);
  const std::span<const CaptureSource> captures = chunk.capturesIn(closure);
  std::size_t offset = closure.next - captures.size_bytes();
  for (const auto [isLocal, index] : captures) {
    text += fmt::format("\n{:04}      |{:21}{} {}", offset, "", isLocal != 0 ? "local" : "upvalue",
                        index);
    offset += sizeof(CaptureSource);
  }
  return text;
}

std::string operandText(const Chunk& chunk, const Decoded& instruction, bool clox) {
  const std::uint32_t operand = instruction.operand;
  switch (infoOf(instruction.opcode).operands) {
  case Operands::None: break;
  case Operands::Local:
  case Operands::Copies:
  case Operands::Capture: return fmt::format("{:4}", operand);
  case Operands::Arguments:
  case Operands::Items: return fmt::format("{:4}", instruction.count);
  case Operands::Literal:
  case Operands::Name:
    return fmt::format("{:4} '{}'", operand, literalText(chunk.constants[operand], clox));
  case Operands::Method:
    return fmt::format("({} args) {:4} '{}'", instruction.count, operand,
                       chunk.nameIn(instruction));
  case Operands::Function: return closureText(chunk, instruction);
  case Operands::Forward:
  case Operands::Backward: return fmt::format("{:4} -> {}", instruction.offset, operand);
  }
  return {};
}

} // namespace

std::string disassemble(const Chunk& chunk, const Decoded& instruction, bool clox) {
  std::string text(infoOf(instruction.opcode).name);
  if (instruction.wide) text += "_WIDE";
  if (const std::string operands = operandText(chunk, instruction, clox); !operands.empty())
    text = fmt::format("{:16} {}", text, operands);
  return fmt::format("{:04} {:>4} {}\n", instruction.offset, lineColumn(chunk, instruction.offset),
                     text);
}

std::string disassemble(const Chunk& chunk, bool clox) {
  std::string text = fmt::format("== {} ==\n", chunk.title());
  for (std::uint32_t offset = 0; offset < chunk.code.size();) {
    const Decoded instruction = chunk.decode(offset);
    text += disassemble(chunk, instruction, clox);
    offset = instruction.next;
  }
  return text;
}

} // namespace lox::bytecode
