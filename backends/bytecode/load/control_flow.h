// Branches and labels of the code being loaded. A label is an offset in the bytecode.
//
// The book's conditions leave a value on the stack, and each branch pops it. Here a test jumps
// straight to where its value would have been popped, through any `and`, `or` and `!` on the way.
//
// Wherever control jumps or joins, every entry of the stack is settled, so a label needs to record
// only the depth.
#pragma once

#include "backends/bytecode/load/operand_stack.h"

#include <optional>
#include <vector>

namespace lox::bytecode {

// Where control goes for each result of a test.
struct Exits {
  std::uint32_t whenTrue;
  std::uint32_t whenFalse;
};

// The exits for the value on top of the stack at `offset`, if nothing but its truth is used.
std::optional<Exits> findExits(const Chunk& chunk, std::uint32_t offset);

class ControlFlow {
public:
  ControlFlow(InstructionWriter& code, OperandStack& stack, std::size_t labels)
      : code_(code), stack_(stack), awaited_(labels) {}

  // Whether any path reaches the code that comes next.
  [[nodiscard]] bool isLive() const { return live_; }
  [[nodiscard]] bool isJumpedTo(std::uint32_t label) const { return awaited_[label]; }

  // A jump costs nothing if its label turns out to be the next code that is live.
  void jump(std::uint32_t label);
  // The test's operands have been popped, and the rest of the stack settled.
  void branch(Op test, const ValueRef& a, const ValueRef& b, Exits exits);
  void endPath() { live_ = false; }
  // The code for `label` comes next.
  void arrive(std::uint32_t label) {
    if (heading_ == label || isJumpedTo(label)) join(label);
  }

  // Returns the address of the code that comes next, for a loop to come back to.
  std::size_t beginLoop();
  // Between these two, `label` stands for that address.
  void beginRepeat(std::uint32_t label) { backward_ = label; }
  void endRepeat(std::size_t address);

private:
  struct Label {
    std::uint32_t name;
    std::uint32_t depth; // Of the stack.
    JumpList jumps;
  };

  Label& await(std::uint32_t name);
  Label take(std::uint32_t name);
  void join(std::uint32_t label);
  void emitHeading();

  InstructionWriter& code_;
  OperandStack& stack_;
  // Those that jumps await. Control flow nests, so the one wanted is nearly always among the last.
  std::vector<Label> labels_;
  std::vector<bool> awaited_; // Whether each is there.
  bool live_ = true;
  std::optional<std::uint32_t> heading_; // The label of a jump not yet emitted.
  std::optional<std::uint32_t> backward_;
};

} // namespace lox::bytecode
