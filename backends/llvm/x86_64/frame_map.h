// What is dead in a frame of generated code during one call.
//
// The collector keeps whatever any word of the stack points to. One stale pointer to an old link of
// a queue would keep every later link for ever, so before a major collection the dead words are
// cleared. A map rides in a no-op just after its call, where the return address leads straight to
// it. A call with no map is always safe.
#pragma once

#include "backends/llvm/x86_64/calling_convention.h"

#include <array>
#include <cstdint>

namespace lox::jit {

struct FrameMap {
  static constexpr std::uint32_t kWords = 21; // Deeper words of a frame are never cleared.
  // The DWARF numbers of r15, r14, r13, r12 and rbx, which a prologue pushes in that order.
  static constexpr std::array kRegisters{15, 14, 13, 12, 3};
  // `nopl MAP(%rcx,%rdx)`, which no compiler uses for padding.
  static constexpr std::array<std::uint8_t, 4> kNoOp{0x0F, 0x1F, 0x84, 0x11};

  std::uint32_t deadWords : kWords = 0; // Downwards from the frame pointer.
  std::uint32_t deadRegisters : 5 = 0;
  std::uint32_t pushedRegisters : 5 = 0;
  std::uint32_t present : 1 = 1; // Also keeps an assembler from shortening the no-op.
};
static_assert(sizeof(FrameMap) == sizeof(std::uint32_t));

// For the generated code under this call of the runtime, out to the frame that `bottom` called.
void clearDeadWords(const Site* bottom);

} // namespace lox::jit
