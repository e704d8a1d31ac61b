#include "backends/llvm/x86_64/frame_map.h"

#include <cstring>
#include <utility>

#include <unwind.h>

namespace lox::jit {
namespace {

constexpr int kFramePointer = 6;

// The parts hold a sequence of bits: the two sets of registers, and then the words. The top bit of
// each is always set, which keeps an assembler from shortening its no-op.
constexpr std::size_t kPartBits = 31;
constexpr std::uint32_t kPartMask = (1U << kPartBits) - 1;
constexpr std::size_t kRegisterBits = FrameMap::kRegisters.size();
constexpr std::uint32_t kRegisterMask = (1U << kRegisterBits) - 1;
constexpr std::size_t kWordsInFirstPart = kPartBits - 2 * kRegisterBits;

bool has(std::uint32_t set, std::size_t member) { return ((set >> member) & 1) != 0; }

// `innermost` is the unwinder's view of the first frame, whose registers the runtime has saved.
[[gnu::no_sanitize_address]] void clearFrames(_Unwind_Context* innermost, const void* address,
                                              const Site* bottom) {
  // Where each register of the current frame waits: in an inner frame, or with the unwinder.
  std::array<std::uintptr_t*, FrameMap::kRegisters.size()> saved{};
  const auto* frame = reinterpret_cast<CallFrame*>(_Unwind_GetGR(innermost, kFramePointer));
  for (;; address = frame->returnAddress, frame = frame->outer) {
    const std::optional<FrameMap> found = FrameMap::at(address);
    const FrameMap map = found.value_or(FrameMap());
    if (!found) { // It may have moved any register anywhere.
      innermost = nullptr;
      saved = {};
    }
    auto* top = reinterpret_cast<std::uintptr_t*>(const_cast<CallFrame*>(frame)) - 1;
    for (std::size_t word = 0, left = map.deadWords.count(); left > 0; ++word) {
      if (!map.deadWords[word]) continue;
      *(top - word) = 0;
      --left;
    }
    for (std::size_t at = 0; at < saved.size(); ++at) {
      if (has(map.deadRegisters, at) && saved[at] != nullptr)
        *saved[at] = 0;
      else if (has(map.deadRegisters, at) && innermost != nullptr)
        _Unwind_SetGR(innermost, FrameMap::kRegisters[at], 0);
      if (has(map.pushedRegisters, at)) saved[at] = top--;
    }
    if (frame->caller == bottom) return;
  }
}

} // namespace

std::vector<std::uint32_t> FrameMap::parts() const {
  const auto part = [](const Words& words, std::size_t shift) {
    return static_cast<std::uint32_t>((words & Words(kPartMask)).to_ullong() << shift) | ~kPartMask;
  };
  std::vector<std::uint32_t> all{part(deadWords, 2 * kRegisterBits) | deadRegisters |
                                 pushedRegisters << kRegisterBits};
  for (Words rest = deadWords >> kWordsInFirstPart; rest.any(); rest >>= kPartBits)
    all.push_back(part(rest, 0));
  return all;
}

std::optional<FrameMap> FrameMap::at(const void* returnAddress) {
  const auto* code = static_cast<const std::uint8_t*>(returnAddress);
  const auto nextPart = [&]() -> std::optional<std::uint32_t> {
    // A byte at a time, because the code may end with the next instruction.
    for (const std::uint8_t byte : kNoOp)
      if (*code++ != byte) return std::nullopt;
    std::uint32_t part = 0;
    std::memcpy(&part, std::exchange(code, code + sizeof part), sizeof part);
    return part & kPartMask;
  };
  const auto first = nextPart();
  if (!first) return std::nullopt;
  FrameMap map{*first >> 2 * kRegisterBits, *first & kRegisterMask,
               (*first >> kRegisterBits) & kRegisterMask};
  for (std::size_t word = kWordsInFirstPart; const auto part = nextPart(); word += kPartBits)
    map.deadWords |= Words(*part) << word;
  return map;
}

// The runtime's own frames have no frame pointers, so it takes the unwinder to get past them.
void clearDeadWords(const Site* bottom) {
  const auto visit = [](_Unwind_Context* context, void* last) {
    const auto* address = reinterpret_cast<const void*>(_Unwind_GetIP(context));
    if (address == nullptr || !FrameMap::at(address)) return _URC_NO_REASON;
    clearFrames(context, address, static_cast<const Site*>(last));
    return _URC_END_OF_STACK;
  };
  _Unwind_Backtrace(visit, const_cast<Site*>(bottom));
}

} // namespace lox::jit
