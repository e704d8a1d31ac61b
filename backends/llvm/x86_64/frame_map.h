// What is dead in a frame of generated code during one call.
//
// The collector keeps whatever any word of the stack points to. One stale pointer to an old link of
// a queue would keep every later link for ever, so before a major collection the dead words are
// cleared. A map rides in no-ops just after its call, where the return address leads straight to
// it. A call with no map is always safe.
#pragma once

#include "backends/llvm/x86_64/calling_convention.h"

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <vector>

namespace lox::jit {

struct FrameMap {
  // Room for every local that a function may have. Deeper words of a frame are never cleared.
  static constexpr std::size_t kWords = 300;
  using Words = std::bitset<kWords>; // Downwards from the frame pointer.
  // The DWARF numbers of r15, r14, r13, r12 and rbx, which a prologue pushes in that order.
  static constexpr std::array kRegisters{15, 14, 13, 12, 3};
  // `nopl PART(%rcx,%rdx)`, which no compiler uses for padding.
  static constexpr std::array<std::uint8_t, 4> kNoOp{0x0F, 0x1F, 0x84, 0x11};

  Words deadWords;
  std::uint32_t deadRegisters = 0; // A bit for each of kRegisters.
  std::uint32_t pushedRegisters = 0;

  // What each no-op carries. One serves a small frame.
  [[nodiscard]] std::vector<std::uint32_t> parts() const;
  static std::optional<FrameMap> at(const void* returnAddress);
};

// For the generated code under this call of the runtime, out to the frame that `bottom` called.
void clearDeadWords(const Site* bottom);

} // namespace lox::jit
