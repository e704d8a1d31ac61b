#include "runtime/heap/block_space.h"

#include <algorithm>
#include <cstring>
#include <new>

namespace lox {
namespace {

// Just above the arena: the oldest objects, which code embeds, then have 32-bit addresses too.
constexpr std::uintptr_t kHeapAddress = 0x4000'0000;
// A short program should not pay to clear a huge page, so those begin after this much.
constexpr std::size_t kSmallPagesBytes = std::size_t{256} << 10;
// Memory is committed this much at a time, up to the end of a huge page.
constexpr std::size_t kStepBytes = 2 * pages::kHugeBytes;

std::span<std::byte> reserveHeap(std::size_t wanted) {
  const auto reserve = [](std::size_t bytes) {
    return pages::reserve(std::max(bytes / kStepBytes, std::size_t{1}) * kStepBytes,
                          kHeapAddress - kSmallPagesBytes);
  };
  wanted = roundUp(wanted, kStepBytes);
  const auto whole = pages::isAddressSpaceLimited() ? std::span<std::byte>() : reserve(wanted);
  return whole.empty() ? reserve(pages::affordableAddresses(wanted)) : whole;
}

template <class Item>
bool commitItems(Item* items, std::size_t from, std::size_t to) {
  return pages::commit(std::as_writable_bytes(std::span(items + from, items + to)));
}

} // namespace

BlockSpace::BlockSpace(std::size_t bytes)
    : range_(reserveHeap(bytes)), capacity_(range_.size() / kBlockBytes) {
  const std::size_t markWords = capacity_ * kMarkWords;
  const std::size_t takenWords = capacity_ / 64 + 1;
  sideRange_ = pages::reserve((markWords + takenWords) * kWordBytes + capacity_ * sizeof(Block));
  if (range_.empty() || sideRange_.empty()) throw std::bad_alloc();

  base_ = range_.data();
  marks_ = reinterpret_cast<std::uint64_t*>(sideRange_.data());
  taken_ = marks_ + markWords;
  blocks_ = reinterpret_cast<Block*>(taken_ + takenWords);
  if (!commit(1)) throw std::bad_alloc();
  // The first block is never used, or every stray copy of `base_` would keep its first object
  // alive.
  taken_[0] = 1;
  pages::preferHuge(range_.subspan(kSmallPagesBytes));
}

BlockSpace::~BlockSpace() {
  pages::unmap(range_);
  pages::unmap(sideRange_);
}

std::size_t BlockSpace::nextFree(std::size_t from) const {
  std::size_t at = from / 64;
  std::uint64_t free = ~taken_[at] & (~std::uint64_t{0} << (from % 64));
  while (free == 0) free = ~taken_[++at];
  return at * 64 + std::countr_zero(free);
}

bool BlockSpace::commit(std::size_t blockCount) {
  const std::size_t bytes = kSmallPagesBytes + roundUp(blockCount * kBlockBytes, kStepBytes);
  const std::size_t count = std::min(bytes / kBlockBytes, capacity_);
  // Reporting that memory has run out takes some, so the heap never takes the last.
  if (committed_ > 0 && pages::affordableMemory(kStepBytes) < kStepBytes) return false;
  if (!commitItems(base_, committed_ * kBlockBytes, count * kBlockBytes) ||
      !commitItems(marks_, committed_ * kMarkWords, count * kMarkWords) ||
      !commitItems(taken_, committed_ / 64, count / 64 + 1) ||
      !commitItems(blocks_, committed_, count))
    return false;
  committed_ = count;
  return true;
}

Block* BlockSpace::take(std::size_t count) {
  std::size_t& lowest = lowestRun_[std::min(count, lowestRun_.size()) - 1];
  std::size_t first = nextFree(lowest);
  for (std::size_t at = first; at < first + count && at < frontier_; ++at)
    if (blocks_[at].use != Block::Use::Free) at = first = nextFree(at);
  if (count <= lowestRun_.size()) lowest = first;
  if (first + count > capacity_) return nullptr;
  if (first + count > committed_ && !commit(first + count)) return nullptr;

  for (std::size_t at = first; at < first + count; ++at)
    taken_[at / 64] |= std::uint64_t{1} << (at % 64);
  frontier_ = std::max(frontier_, first + count);
  used_ += count;
  return &blocks_[first];
}

void BlockSpace::give(Block& first, std::size_t count) {
  const auto index = static_cast<std::size_t>(&first - blocks_);
  for (std::size_t at = index; at < index + count; ++at) {
    blocks_[at] = {};
    blocks_[at].resident = true;
    taken_[at / 64] &= ~(std::uint64_t{1} << (at % 64));
  }
  // It may lengthen a run that starts a little before it.
  const std::size_t earliest = index - std::min(index, lowestRun_.size());
  for (std::size_t& lowest : lowestRun_) lowest = std::min(lowest, earliest);
  used_ -= count;
}

void BlockSpace::trim(std::size_t keepBytes) {
  std::size_t keep = keepBytes / kBlockBytes;
  std::size_t runLength = 0;
  for (std::size_t at = 0; at <= frontier_; ++at) {
    const bool spare =
        at < frontier_ && blocks_[at].use == Block::Use::Free && blocks_[at].resident;
    if (spare && keep > 0) {
      --keep;
    } else if (spare) {
      blocks_[at].resident = false;
      ++runLength;
    } else if (runLength > 0) {
      pages::release(range_.subspan((at - runLength) * kBlockBytes, runLength * kBlockBytes));
      runLength = 0;
    }
  }
}

Object* BlockSpace::find(std::uintptr_t address) const {
  const std::size_t offset = address - addressOf(base_);
  if (offset >= frontier_ * kBlockBytes) return nullptr;
  const Block& block = blocks_[offset / kBlockBytes];
  switch (block.use) {
  case Block::Use::Free: return nullptr;
  case Block::Use::LargeHead: return reinterpret_cast<Object*>(start(block));
  case Block::Use::LargeTail: return reinterpret_cast<Object*>(start(*(&block - block.run)));
  case Block::Use::Cells: break;
  }
  const std::uint32_t within = offset % kBlockBytes;
  const std::uint32_t cell = within - within % block.cellBytes;
  std::byte* object = start(block) + cell;
  return cell < block.freshEnd || isMarked(object) ? reinterpret_cast<Object*>(object) : nullptr;
}

void BlockSpace::clearMarks() {
  for (Block& block : blocks()) {
    if (block.marked == 0) continue;
    std::memset(marks_ + (&block - blocks_) * kMarkWords, 0, kMarkWords * kWordBytes);
    block.marked = 0;
  }
}

} // namespace lox
