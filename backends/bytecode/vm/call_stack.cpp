#include "backends/bytecode/vm/call_stack.h"

#include "runtime/pages.h"

#include <new>

namespace lox::bytecode {
namespace {

constexpr std::size_t kSmallFrameBytes = CallStack::kSmallFrameSlots * sizeof(Value);
constexpr std::size_t kGrowthUnit = 4 * kMiB;
// Most programs with a large frame need no more. A whole kGrowthUnit might not be affordable.
constexpr std::size_t kFirstRoomBytes = kMiB / 4;

std::size_t affordableDepth() {
  constexpr std::size_t kCallBytes = kSmallFrameBytes + sizeof(Frame);
  const std::size_t depth = pages::affordableMemory(kCallDepth * kCallBytes) / kCallBytes;
  if (depth == 0) throw std::bad_alloc();
  return depth;
}

std::size_t framesFor(std::size_t depth) { return depth + CallStack::kSpareDepth + 1; }

} // namespace

CallStack::CallStack()
    : depth_(affordableDepth()),
      values_(pages::map(kFirstRoomBytes + framesFor(depth_) * kSmallFrameBytes)),
      frames_(pages::map(framesFor(depth_) * sizeof(Frame))) {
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
  const std::size_t used = addressOf(registers.slots) - oldStart + slots * sizeof(Value);
  const std::size_t wanted = used + framesFor(depth_) * kSmallFrameBytes;
  if (wanted <= values_.size()) return true;
  // Runaway recursion uses all that it is given, and must get its error before the system runs out.
  if (used > pages::machineBytes() / 2) return false;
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
