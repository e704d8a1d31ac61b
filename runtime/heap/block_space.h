// The heap's address range, cut into equal blocks, with each block's state and mark bits kept to
// the side. Any address can be asked which object, if any, it points into.
#pragma once

#include "runtime/heap/size_classes.h"
#include "runtime/object.h"
#include "runtime/pages.h"

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace lox {

inline constexpr std::size_t kBlockBytes = std::size_t{32} << 10;

struct Block {
  enum class Use : std::uint8_t { Free, Cells, LargeHead, LargeTail };

  Use use;
  bool resident; // Whether a free block may still hold memory.
  std::uint16_t cellBytes;
  // Unmarked cells below this offset were handed out since the last collection; the rest are free.
  std::uint16_t freshEnd;
  std::uint16_t marked; // How many objects.
  std::uint32_t run;    // In a head, how many blocks the object has; in a tail, the way back.
};

class BlockSpace {
public:
  // Reserves room for `bytes`, or less if addresses are short. Memory is committed as it is needed.
  explicit BlockSpace(std::size_t bytes);
  BlockSpace(const BlockSpace&) = delete;
  BlockSpace& operator=(const BlockSpace&) = delete;
  ~BlockSpace();

  // The first of `count` adjacent free blocks, lowest first, or null. The caller sets their use.
  Block* take(std::size_t count);
  void give(Block& first, std::size_t count);
  // Returns the memory of free blocks to the system, except the lowest `keepBytes` of it.
  void trim(std::size_t keepBytes);

  [[nodiscard]] std::size_t usedBytes() const { return used_ * kBlockBytes; }
  [[nodiscard]] std::span<Block> blocks() const { return {blocks_, frontier_}; }
  [[nodiscard]] std::byte* start(const Block& block) const {
    return base_ + (&block - blocks_) * kBlockBytes;
  }

  // The object that `address` points into, if that was marked or has since been allocated.
  [[nodiscard]] Object* find(std::uintptr_t address) const;

  // The same, for an address that is known to be inside an object.
  [[nodiscard]] Object* objectAround(const void* address) const {
    const std::size_t offset = offsetOf(address);
    const Block& block = blocks_[offset / kBlockBytes];
    const std::uint32_t within = offset % kBlockBytes;
    if (block.use == Block::Use::Cells)
      return reinterpret_cast<Object*>(base_ + offset - within % block.cellBytes);
    return reinterpret_cast<Object*>(
        start(block.use == Block::Use::LargeTail ? *(&block - block.run) : block));
  }
  // The size of the object's cell, or of its blocks.
  [[nodiscard]] std::size_t bytesOf(const Object* object) const {
    const Block& block = blocks_[offsetOf(object) / kBlockBytes];
    return block.use == Block::Use::Cells ? block.cellBytes : block.run * kBlockBytes;
  }

  [[nodiscard]] bool isMarked(const void* object) const {
    const std::size_t word = offsetOf(object) / kWordBytes;
    return ((marks_[word / 64] >> (word % 64)) & 1) != 0;
  }
  // Returns whether the object was unmarked.
  bool mark(const Object* object) {
    if (isMarked(object)) return false;
    const std::size_t offset = offsetOf(object);
    marks_[offset / kWordBytes / 64] |= std::uint64_t{1} << (offset / kWordBytes % 64);
    ++blocks_[offset / kBlockBytes].marked;
    return true;
  }
  void clearMarks();
  // The offset of the first marked cell of `block` at or after `offset`, or else kBlockBytes.
  [[nodiscard]] std::size_t nextMarked(const Block& block, std::size_t offset) const {
    const std::uint64_t* marks = marks_ + (&block - blocks_) * kMarkWords;
    std::size_t at = offset / kWordBytes / 64;
    std::uint64_t bits = marks[at] & (~std::uint64_t{0} << (offset / kWordBytes % 64));
    while (bits == 0) {
      if (++at == kMarkWords) return kBlockBytes;
      bits = marks[at];
    }
    return (at * 64 + std::countr_zero(bits)) * kWordBytes;
  }

private:
  static constexpr std::size_t kMarkWords = kBlockBytes / kWordBytes / 64;

  [[nodiscard]] std::size_t offsetOf(const void* pointer) const {
    return addressOf(pointer) - addressOf(base_);
  }
  [[nodiscard]] std::size_t nextFree(std::size_t from) const;
  [[nodiscard]] bool commit(std::size_t blockCount);

  std::span<std::byte> range_;
  std::span<std::byte> sideRange_;
  std::byte* base_ = nullptr;
  Block* blocks_ = nullptr;
  std::uint64_t* marks_ = nullptr; // One bit for each word of the heap.
  std::uint64_t* taken_ = nullptr; // One bit for each block.
  std::size_t capacity_ = 0;
  std::size_t committed_ = 0; // These first blocks are usable, with their state and marks.
  std::size_t frontier_ = 0;  // No block from here on was ever taken.
  // No run of more free blocks than the index starts before this. So between two collections, the
  // gaps that are too short for objects of some size are passed only once.
  std::array<std::size_t, 64> lowestRun_{};
  std::size_t used_ = 0;
};

} // namespace lox
