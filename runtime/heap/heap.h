// The garbage-collected heap: non-moving, generational, and conservative about stacks.
//
// Allocation bumps a pointer through a run of free cells in a block of one size class. A cell is
// free when it is unmarked, so sweeping is no more than finding the next run in the mark bits.
//
// Marks are sticky: a minor collection leaves them set, so a marked object is old and is not
// scanned again. The write barrier remembers an old object that is stored into. A major collection
// clears the marks first. It runs when the old objects have doubled, and now and then in case they
// have died.
//
// The rules for code that touches objects:
//   - Any allocation may collect. What the native stack or a register points into survives, so
//     locals need no rooting; a value held only in malloc'd memory does not.
//   - Initialise an object before the next allocation.
//   - After storing a value into an object that an allocation may have passed, call `written`.
#pragma once

#include "runtime/heap/block_space.h"
#include "runtime/heap/size_classes.h"
#include "runtime/object.h"

#include <array>
#include <chrono>
#include <functional>
#include <span>
#include <vector>

namespace lox {

class Runtime;

struct HeapStats {
  std::size_t minorCollections = 0;
  std::size_t majorCollections = 0;
  std::chrono::nanoseconds totalPause{};
  std::chrono::nanoseconds longestPause{};
  std::size_t peakBytes = 0;

  [[nodiscard]] std::size_t collections() const { return minorCollections + majorCollections; }
};

// The run of free cells that a size class is allocating from. Generated code bumps it too.
struct FreeRun {
  std::byte* cursor;
  std::byte* limit;
};

class Heap {
public:
  enum class Collection : std::uint8_t { Minor, Major };

  // The limit, the stress and whether to verify are the runtime's options.
  explicit Heap(Runtime& runtime);

  // `bytes` is a whole number of words. Raises "Out of memory." when they cannot be had.
  [[gnu::always_inline]] Object* allocate(ShapeId shape, std::size_t bytes) {
    void* cell = bytes <= kMaxCellBytes ? allocateCell(sizeClassOf(bytes)) : allocateLarge(bytes);
    return new (cell) Object{shape};
  }
  template <class T>
  [[gnu::always_inline]] T* make(std::size_t trailingBytes = 0) {
    return static_cast<T*>(allocate(shapeOf(T::kKind), sizeof(T) + trailingBytes));
  }

  // Before the runtime takes malloc'd memory in proportion to a program's data. Raises "Out of
  // memory." if the system might kill the process for it. Like an allocation, it may collect.
  void requireRoomBeside(std::size_t bytes) {
    if (!hasRoomBeside(bytes)) [[unlikely]]
      makeRoomBeside(bytes);
  }

  // The write barrier.
  void written(Object* object, Value stored) {
    if (object->scanned && stored.isObject()) [[unlikely]]
      remember(object);
  }
  void written(Object* object) {
    if (object->scanned) [[unlikely]]
      remember(object);
  }

  // Keeps an object for as long as the heap: for what code and caches point to.
  void pin(Object* object) { pinned_.push_back(object); }
  // A backend's own stack of values, asked for at each collection and scanned conservatively.
  void setStack(std::function<std::span<const Value>()> stack) { stack_ = std::move(stack); }

  // What a backend does before a major collection, so that dead words on its stack keep nothing.
  // Under --verify it comes before every collection, so that a live word taken for dead shows.
  void setStackCleaner(std::function<void()> clean) { cleanStack_ = std::move(clean); }

  void collect(Collection collection);
  [[nodiscard]] bool isMarked(const Object* object) const { return space_.isMarked(object); }
  [[nodiscard]] Object* objectAround(const void* address) const {
    return space_.objectAround(address);
  }
  [[nodiscard]] std::size_t bytesOf(const Object* object) const { return space_.bytesOf(object); }
  [[nodiscard]] std::size_t maxBytes() const { return maxBytes_; }
  [[nodiscard]] std::size_t usedBytes() const { return space_.usedBytes(); }
  [[nodiscard]] const HeapStats& stats() const { return stats_; }

  // For generated code, which inlines the fast halves of allocation and of the barrier.
  [[nodiscard]] FreeRun* freeRuns() const { return runs_; }
  void* refill(std::size_t sizeClass); // Finds a new run and takes its first cell.
  void remember(Object* object);

private:
  struct SizeClass {
    Block* current = nullptr;
    std::vector<Block*> sparse; // Blocks with enough free cells to be worth sweeping.
  };

  [[gnu::always_inline]] void* allocateCell(std::size_t sizeClass) {
    FreeRun& run = runs_[sizeClass];
    std::byte* cell = run.cursor;
    if (cell == run.limit) [[unlikely]]
      return refill(sizeClass);
    run.cursor = cell + cellBytesOf(sizeClass);
    return cell;
  }
  void* allocateLarge(std::size_t bytes);
  bool findRun(Block& block, FreeRun& run);
  Block* nextBlock(std::size_t sizeClass);
  Block* takeBlocks(std::size_t count);
  void collectIfDue();
  [[nodiscard]] bool hasRoomBeside(std::size_t bytes) const {
    return usedBytes() + bytes <= maxTotalBytes_;
  }
  [[gnu::cold]] void makeRoomBeside(std::size_t bytes);

  // In collector.cpp.
  [[gnu::noinline]] void markAndSort(Collection collection);
  void closeRuns();
  std::size_t markFromRoots(Collection collection);
  void sortBlocks(Collection collection);
  void sortBlock(Block& block);
  [[nodiscard]] bool isMajorDue() const;
  void setBudgets(Collection collection, std::size_t rootBytes, std::size_t newlyMarked);

  FreeRun* runs_;
  Runtime& runtime_;
  std::size_t maxBytes_;
  std::size_t maxTotalBytes_; // With what is beside the heap. No limit under --max-heap.
  bool stress_;
  std::uint64_t stressedRuns_ = 0;
  BlockSpace space_;
  std::array<SizeClass, kSizeClasses> classes_;

  struct Touched {
    Block* block;
    std::size_t oldBytes; // What was marked in it before.
  };
  std::vector<Touched> touched_; // Every block allocated from since the last collection.
  std::vector<Object*> pending_; // Remembered objects; while collecting, the mark stack.
  std::vector<Object*> pinned_;
  std::size_t oldPins_ = 0;
  std::function<std::span<const Value>()> stack_;
  std::function<void()> cleanStack_;

  std::size_t allocated_ = 0; // Since the last collection.
  std::size_t allocationBudget_ = 0;
  std::size_t survivalBudget_ = 0; // What that would be, going only by how much has been surviving.
  std::size_t oldBytes_ = 0;
  std::size_t oldBudget_ = 0;
  std::size_t allocatedSinceMajor_ = 0;
  std::size_t patience_ = 0; // That, in multiples of the old objects, makes one due.
  HeapStats stats_;
};

} // namespace lox
