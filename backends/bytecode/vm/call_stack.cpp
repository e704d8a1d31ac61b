#include "backends/bytecode/vm/call_stack.h"

#include "runtime/pages.h"

#include <new>

namespace lox::bytecode {
namespace {

constexpr std::size_t kFrames = CallStack::kMaxDepth + CallStack::kSpareDepth + 1;
constexpr std::size_t kSmallFramesBytes = kFrames * CallStack::kSmallFrameSlots * sizeof(Value);
constexpr std::size_t kGrowthUnit = std::size_t{16} << 20;

} // namespace

CallStack::CallStack()
    : values_(pages::map(roundUp(kSmallFramesBytes, kGrowthUnit))),
      frames_(pages::map(kFrames * sizeof(Frame))) {
  if (values_.empty() || frames_.empty()) {
    pages::unmap(values_);
    pages::unmap(frames_);
    throw std::bad_alloc();
  }
  allowSpareDepth(false);
}

CallStack::~CallStack() {
  pages::unmap(values_);
  pages::unmap(frames_);
}

bool CallStack::reserve(Registers& registers, std::size_t slots) {
  const std::uintptr_t oldStart = addressOf(values_.data());
  const std::size_t wanted =
      addressOf(registers.slots) - oldStart + slots * sizeof(Value) + kSmallFramesBytes;
  if (wanted <= values_.size()) return true;
  const std::span<std::byte> grown = pages::grow(values_, roundUp(wanted, kGrowthUnit));
  if (grown.empty()) return false;

  values_ = grown;
  const auto move = [&](Value*& slot) {
    slot = firstSlot() + (addressOf(slot) - oldStart) / sizeof(Value);
  };
  move(registers.slots);
  for (Frame& frame : std::span(firstFrame() + 1, registers.frame + 1)) move(frame.callerSlots);
  return true;
}

} // namespace lox::bytecode
