// Where the load step is in a function's bytecode, and how far it may look ahead.
//
// Every merging of bytecode instructions begins with a question to the cursor. Under --trace it
// sees nothing ahead, so each instruction is loaded by itself.
#pragma once

#include "backends/bytecode/load/control_flow.h"

#include <optional>

namespace lox::bytecode {

class Cursor {
public:
  Cursor(const Chunk& chunk, bool merges) : chunk_(chunk), merges_(merges) {}

  const Decoded& moveTo(std::uint32_t offset) {
    current_ = chunk_.decode(offset);
    next_ = current_.next;
    return current_;
  }

  [[nodiscard]] const Chunk& chunk() const { return chunk_; }
  // The instruction being loaded, and the name that is its operand.
  [[nodiscard]] const Decoded& current() const { return current_; }
  [[nodiscard]] std::string_view name() const { return chunk_.nameIn(current_); }
  // The offset of the first instruction that the current one has not taken in.
  [[nodiscard]] std::uint32_t next() const { return next_; }

  [[nodiscard]] bool isNext(Opcode opcode) const {
    return merges_ && static_cast<Opcode>(chunk_.code[next_]) == opcode;
  }
  // Takes in the next instruction, to which nothing jumps.
  void takeNext() { next_ = chunk_.decode(next_).next; }

  [[nodiscard]] std::optional<Exits> exitsAt(std::uint32_t offset) const {
    return merges_ ? findExits(chunk_, offset) : std::nullopt;
  }

private:
  const Chunk& chunk_;
  const bool merges_;
  Decoded current_;
  std::uint32_t next_ = 0;
};

} // namespace lox::bytecode
