// The slow half of allocation: finding the next run of free cells, or whole blocks.
#include "runtime/heap/heap.h"

#include "runtime/errors.h"
#include "runtime/hash.h"
#include "runtime/heap/poison.h"
#include "runtime/runtime.h"

namespace lox {

Heap::Heap(Runtime& runtime)
    : runs_(runtime.arena.zeroed<FreeRun>(kSizeClasses).data()), runtime_(runtime),
      maxBytes_(runtime.options.maxHeapBytes != 0 ? runtime.options.maxHeapBytes
                                                  : pages::machineBytes() / 4 * 3),
      maxTotalBytes_(runtime.options.maxHeapBytes != 0 ? SIZE_MAX : pages::machineBytes() / 8 * 7),
      stress_(runtime.options.gcStress),
      // Large objects need adjacent blocks, so leave room for gaps between them.
      space_(std::min(maxBytes_, pages::kAddressableBytes) * 2) {
  setBudgets(Collection::Major, 0, 0);
}

void* Heap::refill(std::size_t sizeClass) {
  FreeRun& run = runs_[sizeClass];
  Block*& block = classes_[sizeClass].current;
  if (stress_ || block == nullptr || !findRun(*block, run)) {
    collectIfDue();
    do block = nextBlock(sizeClass);
    while (!findRun(*block, run));
  }
  std::byte* cell = run.cursor;
  run.cursor += block->cellBytes;
  // Under stress, some runs keep one more cell, or the inline half of allocation would never run.
  if (stress_ && run.cursor != run.limit)
    run.limit = run.cursor + (mixBits(++stressedRuns_) % 2 == 0 ? block->cellBytes : 0);
  unpoison({cell, run.limit});
  return cell;
}

bool Heap::findRun(Block& block, FreeRun& run) {
  std::byte* start = space_.start(block);
  const std::size_t size = block.cellBytes;
  // A spent run's limit is in registers when a collection begins. At the very end of a block it
  // would point to the next block's first object, so small cells stop short of there.
  const std::size_t end = (size <= kMaxExactBytes ? kBlockBytes - 1 : kBlockBytes) / size * size;
  std::size_t from = block.freshEnd;
  while (from < end && space_.isMarked(start + from)) from += size;
  if (from >= end) return false;

  const std::size_t to = block.marked == 0 ? end : std::min(space_.nextMarked(block, from), end);
  block.freshEnd = static_cast<std::uint16_t>(to);
  run = {start + from, start + to};
  return true;
}

Block* Heap::nextBlock(std::size_t sizeClass) {
  std::vector<Block*>& sparse = classes_[sizeClass].sparse;
  Block* block = sparse.empty() ? takeBlocks(1) : nullptr;
  if (block == nullptr && sparse.empty()) {
    collect(Collection::Major);
    if (sparse.empty()) block = takeBlocks(1);
    if (sparse.empty() && block == nullptr) raiseOutOfMemory(runtime_);
  }
  if (block == nullptr) {
    block = sparse.back();
    sparse.pop_back();
  }
  block->use = Block::Use::Cells;
  block->cellBytes = static_cast<std::uint16_t>(cellBytesOf(sizeClass));
  const std::size_t oldBytes = std::size_t{block->marked} * block->cellBytes;
  touched_.push_back({block, oldBytes});
  allocated_ += kBlockBytes - oldBytes;
  return block;
}

void* Heap::allocateLarge(std::size_t bytes) {
  collectIfDue();
  const std::size_t count = roundUp(bytes, kBlockBytes) / kBlockBytes;
  Block* head = takeBlocks(count);
  if (head == nullptr) {
    collect(Collection::Major);
    head = takeBlocks(count);
    if (head == nullptr) raiseOutOfMemory(runtime_);
  }
  for (std::uint32_t at = 0; at < count; ++at) {
    head[at].use = at == 0 ? Block::Use::LargeHead : Block::Use::LargeTail;
    head[at].run = at == 0 ? static_cast<std::uint32_t>(count) : at;
  }
  // Free blocks that were too few for it still hold memory, which must not add to the limit.
  constexpr std::size_t kPartWorthTrimming = 16;
  if (bytes > maxBytes_ / kPartWorthTrimming) space_.trim(maxBytes_ - usedBytes());
  touched_.push_back({head, 0});
  allocated_ += count * kBlockBytes;
  unpoison({space_.start(*head), bytes});
  return space_.start(*head);
}

Block* Heap::takeBlocks(std::size_t count) {
  if (space_.usedBytes() + runtime_.shapes.bytes() + count * kBlockBytes > maxBytes_)
    return nullptr;
  Block* first = space_.take(count);
  stats_.peakBytes = std::max(stats_.peakBytes, space_.usedBytes());
  return first;
}

void Heap::collectIfDue() {
  // Stress needs both kinds: only a minor collection finds a missing barrier.
  constexpr std::size_t kStressMinorsPerMajor = 8;
  if (!stress_ && allocated_ < allocationBudget_) return;
  const bool major =
      stress_ ? stats_.minorCollections >= (stats_.majorCollections + 1) * kStressMinorsPerMajor
              : isMajorDue();
  collect(major ? Collection::Major : Collection::Minor);
}

void Heap::makeRoomBeside(std::size_t bytes) {
  collect(Collection::Major);
  if (!hasRoomBeside(bytes)) raiseOutOfMemory(runtime_);
  space_.trim(0);
}

void Heap::remember(Object* object) {
  pending_.push_back(object);
  object->scanned = false;
}

} // namespace lox
