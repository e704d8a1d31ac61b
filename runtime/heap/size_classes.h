// The cell sizes of the heap: every word up to 512 bytes, then four to each doubling, so that
// rounding up wastes at most a fifth of a cell.
#pragma once

#include <bit>
#include <cstddef>

namespace lox {

inline constexpr std::size_t kWordBytes = 8;
inline constexpr std::size_t kMaxExactBytes = 512;
inline constexpr std::size_t kMaxCellBytes = 16384; // A larger object has blocks to itself.
inline constexpr std::size_t kFirstInexactWidth = std::bit_width(kMaxExactBytes);

// The smallest class whose cells hold `bytes`, a multiple of the word size.
constexpr std::size_t sizeClassOf(std::size_t bytes) {
  if (bytes <= kMaxExactBytes) return bytes / kWordBytes;
  const auto width = static_cast<std::size_t>(std::bit_width(bytes - 1));
  return kMaxExactBytes / kWordBytes + (width - kFirstInexactWidth) * 4 +
         ((bytes - 1) >> (width - 3)) - 3;
}

constexpr std::size_t cellBytesOf(std::size_t sizeClass) {
  if (sizeClass <= kMaxExactBytes / kWordBytes) return sizeClass * kWordBytes;
  const std::size_t step = sizeClass - kMaxExactBytes / kWordBytes - 1;
  return (5 + step % 4) << (kFirstInexactWidth - 3 + step / 4);
}

inline constexpr std::size_t kSizeClasses = sizeClassOf(kMaxCellBytes) + 1;

static_assert(cellBytesOf(sizeClassOf(520)) == 640 && cellBytesOf(sizeClassOf(1024)) == 1024);
static_assert(cellBytesOf(kSizeClasses - 1) == kMaxCellBytes);

} // namespace lox
