// The cell sizes of the heap: every word up to 128 bytes, then four to each doubling, so that
// rounding up wastes at most a fifth of a cell.
#pragma once

#include <bit>
#include <cstddef>

namespace lox {

inline constexpr std::size_t kWordBytes = 8;
inline constexpr std::size_t kMaxExactBytes = 128;
inline constexpr std::size_t kMaxCellBytes = 16384; // A larger object has blocks to itself.

// The smallest class whose cells hold `bytes`, a multiple of the word size.
constexpr std::size_t sizeClassOf(std::size_t bytes) {
  if (bytes <= kMaxExactBytes) return bytes / kWordBytes;
  const auto width = static_cast<std::size_t>(std::bit_width(bytes - 1));
  return kMaxExactBytes / kWordBytes + (width - 8) * 4 + ((bytes - 1) >> (width - 3)) - 3;
}

constexpr std::size_t cellBytesOf(std::size_t sizeClass) {
  if (sizeClass <= kMaxExactBytes / kWordBytes) return sizeClass * kWordBytes;
  const std::size_t step = sizeClass - kMaxExactBytes / kWordBytes - 1;
  return (5 + step % 4) << (5 + step / 4);
}

inline constexpr std::size_t kSizeClasses = sizeClassOf(kMaxCellBytes) + 1;

static_assert(cellBytesOf(sizeClassOf(136)) == 160 && cellBytesOf(sizeClassOf(256)) == 256);
static_assert(cellBytesOf(kSizeClasses - 1) == kMaxCellBytes);

} // namespace lox
