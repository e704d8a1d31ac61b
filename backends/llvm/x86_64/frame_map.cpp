#include "backends/llvm/x86_64/frame_map.h"

#include <cstring>

#include <unwind.h>

namespace lox::jit {
namespace {

constexpr int kFramePointer = 6;

FrameMap mapAt(const void* returnAddress) {
  const auto* code = static_cast<const std::uint8_t*>(returnAddress);
  FrameMap map{.present = 0};
  if (std::memcmp(code, FrameMap::kNoOp.data(), FrameMap::kNoOp.size()) == 0)
    std::memcpy(&map, code + FrameMap::kNoOp.size(), sizeof map);
  return map;
}

bool has(std::uint32_t set, std::size_t member) { return ((set >> member) & 1) != 0; }

// `innermost` is the unwinder's view of the first frame, whose registers the runtime has saved.
[[gnu::no_sanitize_address]] void clearFrames(_Unwind_Context* innermost, FrameMap map,
                                              const Site* bottom) {
  // Where each register of the current frame waits: in an inner frame, or with the unwinder.
  std::array<std::uintptr_t*, FrameMap::kRegisters.size()> saved{};
  const auto* frame = reinterpret_cast<CallFrame*>(_Unwind_GetGR(innermost, kFramePointer));
  for (;; map = mapAt(frame->returnAddress), frame = frame->outer) {
    if (map.present == 0) { // It may have moved any register anywhere.
      innermost = nullptr;
      saved = {};
    }
    auto* top = reinterpret_cast<std::uintptr_t*>(const_cast<CallFrame*>(frame)) - 1;
    for (std::size_t word = 0; word < FrameMap::kWords; ++word)
      if (has(map.deadWords, word)) *(top - word) = 0;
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

// The runtime's own frames have no frame pointers, so it takes the unwinder to get past them.
void clearDeadWords(const Site* bottom) {
  const auto visit = [](_Unwind_Context* context, void* last) {
    const auto* address = reinterpret_cast<const void*>(_Unwind_GetIP(context));
    if (address == nullptr || mapAt(address).present == 0) return _URC_NO_REASON;
    clearFrames(context, mapAt(address), static_cast<const Site*>(last));
    return _URC_END_OF_STACK;
  };
  _Unwind_Backtrace(visit, const_cast<Site*>(bottom));
}

} // namespace lox::jit
