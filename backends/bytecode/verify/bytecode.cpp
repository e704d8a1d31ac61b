#include "backends/bytecode/verify/bytecode.h"

#include "backends/bytecode/verify/fault.h"

#include <vector>

namespace lox::bytecode {
namespace {

bool isInstruction(std::uint8_t byte) {
  return byte < kOpcodes.size() && static_cast<Opcode>(byte) != Opcode::Wide;
}

class BytecodeValidator {
public:
  explicit BytecodeValidator(const Chunk& chunk) : chunk_(chunk), offsets_(chunk.code.size()) {}

  void run() {
    require(!chunk_.marks.empty() && chunk_.marks.front().offset == 0, "no line");
    while (offset_ < offsets_.size()) {
      offsets_[offset_].begins = true;
      offset_ = checkEncoding().next;
    }
    offset_ = 0;
    reach(0, chunk_.arity + 1);
    while (!waiting_.empty()) {
      offset_ = waiting_.back();
      waiting_.pop_back();
      checkStack(chunk_.decode(offset_), offsets_[offset_].depth);
    }
    for (const LoopRange& loop : chunk_.loops)
      requireInOrder({loop.start, loop.tested, loop.increment, loop.body, loop.end});
    for (const CellRange& cell : chunk_.cells) {
      requireInOrder({cell.from, cell.to});
      const std::uint32_t depth = cell.from < offsets_.size() ? offsets_[cell.from].depth : 0;
      require(depth == 0 || cell.slot < depth, "cell outside the frame");
    }
  }

private:
  struct OffsetState {
    bool begins = false;     // Whether an instruction does.
    std::uint32_t depth = 0; // 0 until control reaches it.
  };

  void require(bool holds, std::string_view reason) const {
    if (!holds) throw Fault{offset_, reason};
  }

  template <class... Kinds>
  void requireConstant(std::uint32_t index) const {
    require(index < chunk_.constants.size(), "no such constant");
    require((std::holds_alternative<Kinds>(chunk_.constants[index]) || ...), "wrong constant");
  }

  void requireInOrder(std::initializer_list<std::uint32_t> offsets) {
    offset_ = *offsets.begin();
    require(std::ranges::is_sorted(offsets), "range out of order");
    for (const std::uint32_t at : offsets)
      require(at == offsets_.size() || begins(at), "range splits an instruction");
  }

  [[nodiscard]] bool begins(std::uint32_t offset) const {
    return offset < offsets_.size() && offsets_[offset].begins;
  }

  [[nodiscard]] Decoded checkEncoding() const {
    const bool wide = static_cast<Opcode>(chunk_.code[offset_]) == Opcode::Wide;
    const std::size_t at = offset_ + (wide ? 1 : 0);
    require(at < offsets_.size() && isInstruction(chunk_.code[at]), "unknown opcode");
    const Decoded instruction = chunk_.decode(offset_);
    require(instruction.next <= offsets_.size(), "instruction cut short");
    switch (infoOf(instruction.opcode).operands) {
    case Operands::Literal: requireConstant<double, std::string_view>(instruction.operand); break;
    case Operands::Name:
    case Operands::Method: requireConstant<std::string_view>(instruction.operand); break;
    case Operands::Function: requireConstant<const Chunk*>(instruction.operand); break;
    case Operands::Items: break;
    case Operands::None:
    case Operands::Local:
    case Operands::Capture:
    case Operands::Arguments:
    case Operands::Copies:
    case Operands::Forward:
    case Operands::Backward: require(!wide, "no wide form");
    }
    return instruction;
  }

  void checkStack(const Decoded& instruction, std::uint32_t depth) {
    const OpcodeInfo& info = infoOf(instruction.opcode);
    const std::uint64_t pops = std::uint64_t{info.pops} + instruction.count;
    require(pops < depth, "stack underflow");
    const std::uint32_t copies = info.operands == Operands::Copies ? instruction.operand : 0;
    const auto after = static_cast<std::uint32_t>(depth - pops + info.pushes + copies);
    const Opcode opcode = instruction.opcode;
    const bool iterates = opcode == Opcode::HasNext || opcode == Opcode::Next;

    switch (info.operands) {
    case Operands::Local:
      requireVariable(true, instruction.operand + (iterates ? kPositionAfterSequence : 0), depth);
      break;
    case Operands::Copies: require(copies < depth, "stack underflow"); break;
    case Operands::Capture: requireVariable(false, instruction.operand, depth); break;
    case Operands::Function:
      // A local function may capture the slot that it is about to fill.
      for (const auto [isLocal, index] : chunk_.capturesIn(instruction))
        requireVariable(isLocal != 0, index, after);
      break;
    case Operands::Forward:
    case Operands::Backward: reach(instruction.operand, after); break;
    case Operands::None:
    case Operands::Literal:
    case Operands::Name:
    case Operands::Arguments:
    case Operands::Method:
    case Operands::Items: break;
    }
    if (opcode != Opcode::Jump && opcode != Opcode::Loop && opcode != Opcode::Return &&
        opcode != Opcode::Throw)
      reach(instruction.next, after);
  }

  void requireVariable(bool isLocal, std::uint32_t index, std::uint32_t depth) const {
    require(index < (isLocal ? depth : chunk_.captureCount), "no such variable");
  }

  void reach(std::uint32_t offset, std::uint32_t depth) {
    require(begins(offset), "control reaches no instruction");
    if (offsets_[offset].depth == 0) {
      offsets_[offset].depth = depth;
      waiting_.push_back(offset);
    }
    require(offsets_[offset].depth == depth, "paths disagree on the stack's depth");
  }

  const Chunk& chunk_;
  std::vector<OffsetState> offsets_;
  std::vector<std::uint32_t> waiting_;
  std::uint32_t offset_ = 0;
};

} // namespace

std::optional<std::string> validate(const Chunk& chunk) {
  return firstFault([&] { BytecodeValidator(chunk).run(); });
}

} // namespace lox::bytecode
