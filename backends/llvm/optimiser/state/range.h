// The integers that a whole number may be.
#pragma once

#include <algorithm>
#include <cstdint>

namespace lox::jit {

// Both ends are included. Arithmetic saturates far outside kExact, so it never understates.
struct Range {
  std::int64_t low = 0;
  std::int64_t high = 0;

  static constexpr Range of(std::int64_t only) { return {only, only}; }
  static constexpr Range below(std::int64_t limit) { return {0, limit - 1}; }
  static constexpr Range around(std::int64_t limit) { return {1 - limit, limit - 1}; }

  [[nodiscard]] constexpr bool isWithin(Range other) const {
    return low >= other.low && high <= other.high;
  }
  [[nodiscard]] constexpr bool mayBeNegative() const { return low < 0; }
  [[nodiscard]] constexpr bool isPositive() const { return low > 0; }
  [[nodiscard]] constexpr Range hull(Range other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  // If they share nothing the code never runs, and any answer will do.
  [[nodiscard]] constexpr Range within(Range other) const {
    return {std::clamp(low, other.low, other.high), std::clamp(high, other.low, other.high)};
  }

  Range operator+(Range other) const;
  Range operator-(Range other) const;
  Range operator*(Range other) const;
  [[nodiscard]] Range flooredOver(std::int64_t positive) const;
  bool operator==(const Range&) const = default;
};

namespace ranges {

// A double holds each of these exactly.
inline constexpr Range kExact{-(std::int64_t{1} << 53), std::int64_t{1} << 53};
inline constexpr Range kNatural{0, kExact.high};
// Sums of these, and multiples of them, need no check.
inline constexpr Range kNarrow = Range::below(std::int64_t{1} << 32);
inline constexpr Range kSignedNarrow = Range::around(std::int64_t{1} << 32);
inline constexpr Range kInt32{INT32_MIN, INT32_MAX};
inline constexpr Range kByte = Range::below(256);

} // namespace ranges
} // namespace lox::jit
