#include "runtime/arena.h"

#include "runtime/pages.h"

namespace lox {
namespace {

constexpr std::size_t kChunkBytes = pages::kHugeBytes;
constexpr std::uintptr_t kArenaAddress = 0x1000'0000;

} // namespace

Arena::~Arena() {
  for (const auto chunk : chunks_) pages::unmap(chunk);
}

void* Arena::allocate(std::size_t bytes, std::size_t alignment) {
  used_ = roundUp(used_, alignment);
  if (chunks_.empty() || used_ + bytes > chunks_.back().size()) {
    const std::uintptr_t hint =
        chunks_.empty() ? kArenaAddress : addressOf(std::to_address(chunks_.back().end()));
    const auto chunk = pages::map(roundUp(bytes + 1, kChunkBytes), hint);
    if (chunk.empty()) throw std::bad_alloc();
    if (!chunks_.empty()) pages::preferHuge(chunk); // Only a long program gets this far.
    chunks_.push_back(chunk);
    used_ = 0;
  }
  return chunks_.back().data() + std::exchange(used_, used_ + bytes);
}

} // namespace lox
