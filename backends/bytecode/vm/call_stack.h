// The VM's two stacks: one of values, and one of the calls in progress.
//
// A call checks only the depth, because there is always address space for the greatest depth of
// small frames. A function with a larger frame starts by reserving it.
#pragma once

#include "backends/bytecode/vm/instruction.h"
#include "runtime/runtime.h"

#include <span>

namespace lox::bytecode {

class CallStack {
public:
  // So that a debugger can still evaluate once the program has used all the rest.
  static constexpr std::size_t kSpareDepth = 1000;
  static constexpr std::size_t kSmallFrameSlots = 48;

  static constexpr bool isSmall(std::size_t frameSlots) { return frameSlots <= kSmallFrameSlots; }

  // For kCallDepth calls, or fewer if the system has too little memory. Throws std::bad_alloc.
  CallStack();
  CallStack(const CallStack&) = delete;
  CallStack& operator=(const CallStack&) = delete;
  ~CallStack();

  [[nodiscard]] Value* firstSlot() const { return reinterpret_cast<Value*>(values_.data()); }
  [[nodiscard]] Frame* firstFrame() const { return reinterpret_cast<Frame*>(frames_.data()); }
  [[nodiscard]] Frame* lastFrame() const { return lastFrame_; }
  void allowSpareDepth(bool allowed) {
    lastFrame_ = firstFrame() + depth_ + (allowed ? kSpareDepth : 0);
  }

  // Makes room for the running function's slots, which may move them all. Fails if the system
  // refuses, or if the slots in use would take half of the machine's memory.
  [[nodiscard]] bool reserve(Registers& registers, std::size_t slots);

private:
  Frame* lastFrame_;
  std::size_t depth_;
  std::span<std::byte> values_;
  std::span<std::byte> frames_;
};

} // namespace lox::bytecode
