// One collection: find the roots, mark, sort the blocks by how full they are, plan the next.
#include "runtime/heap/heap.h"

#include "runtime/heap/heap_verifier.h"
#include "runtime/heap/marker.h"
#include "runtime/heap/poison.h"
#include "runtime/heap/thread_stack.h"
#include "runtime/runtime.h"
#include "runtime/verification.h"

#include <algorithm>

namespace lox {
namespace {

// Small enough to stay in cache, large enough that most objects die before it runs out.
constexpr std::size_t kMinAllocationBudget = 2 * kMiB;
constexpr std::size_t kMaxAllocationBudget = 32 * kMiB;
// Marking a byte costs several times what allocating one does.
constexpr std::size_t kAllocationPerMarkedByte = 24;
// Dead old objects break up the runs of free cells, and a small heap is cheap to rid of them.
constexpr std::size_t kBudgetPerDeadByte = 4;
// Taking memory back from the system costs more than a little of it is worth.
constexpr std::size_t kSpareBytes = 8 * kMiB;
constexpr std::size_t kLeastPatience = 8;
constexpr std::size_t kMostPatience = 64;
// A fuller block has only short runs, and finding them costs more than they are worth.
constexpr std::size_t kSparseBytes = kBlockBytes * 5 / 8;

std::size_t markedBytes(const Block& block) {
  const bool large = block.use == Block::Use::LargeHead;
  return block.marked * (large ? block.run * kBlockBytes : block.cellBytes);
}

void poisonUnmarked(const BlockSpace& space, const Block& block) {
  std::byte* start = space.start(block);
  if (block.use == Block::Use::LargeHead) {
    if (block.marked == 0) poison({start, block.run * kBlockBytes});
    return;
  }
  for (std::size_t from = 0; from < kBlockBytes;) {
    const std::size_t to = space.nextMarked(block, from);
    poison({start + from, start + to});
    from = to + block.cellBytes;
  }
}

} // namespace

void Heap::collect(Collection collection) {
  markAndSort(collection);
  wipeThreadStackBelow();
}

void Heap::markAndSort(Collection collection) {
  const auto started = std::chrono::steady_clock::now();
  closeRuns();
  const bool verifies = runtime_.options.verify;
  if ((collection == Collection::Major || verifies) && cleanStack_) cleanStack_();
  const std::size_t rootBytes = markFromRoots(collection);
  if (const auto fault = verifies ? findHeapFault(space_, runtime_.shapes) : std::nullopt)
    failVerification(runtime_, "the heap", *fault);
  const std::size_t markedBefore = collection == Collection::Major ? 0 : oldBytes_;
  sortBlocks(collection);
  setBudgets(collection, rootBytes, oldBytes_ - markedBefore);
  if (collection == Collection::Major)
    space_.trim(kSpareBytes + allocationBudget_ + oldBudget_ - std::min(oldBudget_, oldBytes_));

  const auto pause = std::chrono::steady_clock::now() - started;
  ++(collection == Collection::Major ? stats_.majorCollections : stats_.minorCollections);
  stats_.totalPause += pause;
  stats_.longestPause = std::max<std::chrono::nanoseconds>(stats_.longestPause, pause);
}

// Takes back the cells that were set aside and not yet used, so that no stale word finds them.
void Heap::closeRuns() {
  for (std::size_t sizeClass = 0; sizeClass < kSizeClasses; ++sizeClass) {
    if (Block* block = std::exchange(classes_[sizeClass].current, nullptr))
      block->freshEnd = static_cast<std::uint16_t>(runs_[sizeClass].cursor - space_.start(*block));
    runs_[sizeClass] = {};
  }
}

// Returns the size of the roots: the work that every collection repeats, however little survives.
std::size_t Heap::markFromRoots(Collection collection) {
  // Ambiguous words are checked against the old marks, so this comes before clearing them.
  std::vector<Object*> ambiguous;
  std::size_t rootBytes = findObjectsOnThreadStack(space_, ambiguous);
  const std::span<const Value> stack = stack_ ? stack_() : std::span<const Value>();
  for (const Value value : stack)
    if (Object* object = space_.find(value.bits())) ambiguous.push_back(object);
  rootBytes += stack.size_bytes() + runtime_.symbols.all().size() * sizeof(Symbol);
  for (Object* remembered : pending_) {
    if (Array::matches(remembered->shape))
      rootBytes += static_cast<Array*>(remembered)->size * sizeof(Value);
    if (remembered->contents == Contents::Mixed)
      rootBytes += static_cast<List*>(remembered)->all().size_bytes();
  }

  if (collection == Collection::Major) {
    space_.clearMarks();
    pending_.clear();
    oldPins_ = 0;
  }
  Marker marker(space_, runtime_.shapes, pending_);
  for (Object* object : ambiguous) marker.object(object);
  for (; oldPins_ < pinned_.size(); ++oldPins_) marker.object(pinned_[oldPins_]);
  for (const Symbol* symbol : runtime_.symbols.all()) marker.value(symbol->global.value);
  marker.drain();
  return rootBytes;
}

void Heap::sortBlocks(Collection collection) {
  if (collection == Collection::Major) {
    oldBytes_ = 0;
    for (SizeClass& sizeClass : classes_) sizeClass.sparse.clear();
    for (Block& block : space_.blocks())
      if (block.use == Block::Use::Cells || block.use == Block::Use::LargeHead) sortBlock(block);
  } else {
    for (const auto [block, oldBytes] : touched_) {
      oldBytes_ -= oldBytes;
      sortBlock(*block);
    }
  }
  touched_.clear();
}

void Heap::sortBlock(Block& block) {
  if (stress_ || kAddressSanitizer) poisonUnmarked(space_, block);
  const bool large = block.use == Block::Use::LargeHead;
  const std::size_t bytes = markedBytes(block);
  oldBytes_ += bytes;
  block.freshEnd = 0;
  if (bytes == 0)
    space_.give(block, large ? block.run : 1);
  else if (!large && bytes <= kSparseBytes)
    classes_[sizeClassOf(block.cellBytes)].sparse.push_back(&block);
}

bool Heap::isMajorDue() const {
  return oldBytes_ > oldBudget_ ||
         (oldBytes_ > kSpareBytes && allocatedSinceMajor_ > oldBytes_ * patience_);
}

void Heap::setBudgets(Collection collection, std::size_t rootBytes, std::size_t newlyMarked) {
  // Data of middling life needs longer to die in. The budget moves by steps, so that one burst of
  // survivors does not make the program touch memory that it has no use for.
  const std::size_t wanted = std::clamp(newlyMarked * kAllocationPerMarkedByte,
                                        survivalBudget_ * 7 / 8, survivalBudget_ * 5 / 4);
  survivalBudget_ = std::clamp(wanted, kMinAllocationBudget, kMaxAllocationBudget);
  allocatedSinceMajor_ += allocated_;
  if (collection == Collection::Major) {
    // Looking for deaths grows rarer while it finds few.
    const bool inVain = allocatedSinceMajor_ > oldBytes_ * patience_ && oldBytes_ * 4 > oldBudget_;
    patience_ = inVain ? std::min(patience_ * 2, kMostPatience) : kLeastPatience;
    allocatedSinceMajor_ = 0;
    oldBudget_ = oldBytes_ + std::max(oldBytes_, survivalBudget_ / kBudgetPerDeadByte);
  }
  // Allocating several times the roots between collections keeps their cost linear.
  allocationBudget_ =
      std::max(rootBytes * 4, std::clamp(oldBytes_, survivalBudget_, kMaxAllocationBudget));
  allocated_ = 0;
}

} // namespace lox
