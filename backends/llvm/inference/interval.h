// The numbers that a value may be.
//
// Rounding keeps the order of numbers, so doing an operation on the ends, in doubles, bounds what
// the program's own doubles give. That also lets a counter settle: 2^53 + 1 is 2^53.
#pragma once

#include <cmath>
#include <limits>
#include <optional>

namespace lox::jit {

struct Interval {
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  // Both are included. Either both are finite, or nothing is known, and the number may be a NaN.
  double low = -kInfinity;
  double high = kInfinity;
  bool isInteger = false;
  bool mayBeMinusZero = true;

  static Interval of(double number) {
    return between(number, number, std::trunc(number) == number, std::signbit(number));
  }
  static Interval between(double low, double high, bool isInteger, bool mayBeMinusZero);
  static Interval upTo(double high) { return between(0, high, true, false); }

  [[nodiscard]] bool isKnown() const { return high != kInfinity; }
  [[nodiscard]] bool hasZero() const { return low <= 0 && high >= 0; }
  [[nodiscard]] bool mayHaveSign() const { return low < 0 || mayBeMinusZero; }
  // Whether every one is an integer of less than this size, and so converts exactly, -0 apart.
  [[nodiscard]] bool hasIntegersBelow(double size) const {
    return isInteger && low > -size && high < size;
  }
  [[nodiscard]] std::optional<double> only() const {
    return low == high && !mayBeMinusZero ? std::optional(low) : std::nullopt;
  }

  [[nodiscard]] Interval hull(const Interval& other) const;
  // The hull, with each end that has moved going on to one of a few fixed places.
  [[nodiscard]] Interval widenedBy(const Interval& other) const;
  // Those that can be less than some of `other`, or greater. Nothing if there are none.
  [[nodiscard]] std::optional<Interval> below(const Interval& other, bool orEqual) const;
  [[nodiscard]] std::optional<Interval> above(const Interval& other, bool orEqual) const;
  [[nodiscard]] std::optional<Interval> without(double number) const;

  Interval operator-() const;
  Interval operator+(const Interval& other) const;
  Interval operator-(const Interval& other) const;
  Interval operator*(const Interval& other) const;
  Interval operator/(const Interval& other) const;
  Interval operator%(const Interval& other) const;
  [[nodiscard]] Interval floor() const;
  [[nodiscard]] Interval ceil() const;
  [[nodiscard]] Interval abs() const;
  [[nodiscard]] Interval sqrt() const;
  [[nodiscard]] Interval min(const Interval& other) const;
  [[nodiscard]] Interval max(const Interval& other) const;

  bool operator==(const Interval&) const = default;
};

} // namespace lox::jit
