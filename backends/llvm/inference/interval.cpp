#include "backends/llvm/inference/interval.h"

#include <algorithm>
#include <array>
#include <functional>

namespace lox::jit {
namespace {

// Each lets something be proved: a product exact, an index narrow, a sum settled.
constexpr std::array kStops{0.0,        1.0,    0x1p8,  0x1p16, 0x1p26,
                            0x1p32 - 1, 0x1p42, 0x1p53, 0x1p62, 0x1p128};

double stopAtOrAbove(double number) {
  if (number < 0) return 0;
  const auto* stop = std::ranges::lower_bound(kStops, number);
  return stop != kStops.end() ? *stop : Interval::kInfinity;
}

template <class Operation>
Interval ofEnds(const Interval& a, const Interval& b, bool isInteger, bool mayBeMinusZero) {
  if (!a.isKnown() || !b.isKnown()) return {};
  constexpr Operation kApply;
  const auto [low, high] = std::minmax(
      {kApply(a.low, b.low), kApply(a.low, b.high), kApply(a.high, b.low), kApply(a.high, b.high)});
  return Interval::between(low, high, isInteger, mayBeMinusZero);
}

} // namespace

Interval Interval::between(double low, double high, bool isInteger, bool mayBeMinusZero) {
  if (!std::isfinite(low) || !std::isfinite(high)) return {};
  // Adding 0 turns an end of -0 into 0.
  return {low + 0, high + 0, isInteger, mayBeMinusZero && low <= 0 && high >= 0};
}

Interval Interval::hull(const Interval& other) const {
  return between(std::min(low, other.low), std::max(high, other.high), isInteger && other.isInteger,
                 mayBeMinusZero || other.mayBeMinusZero);
}

Interval Interval::widenedBy(const Interval& other) const {
  const Interval both = hull(other);
  return between(both.low < low ? -stopAtOrAbove(-both.low) : low,
                 both.high > high ? stopAtOrAbove(both.high) : high, both.isInteger,
                 both.mayBeMinusZero);
}

std::optional<Interval> Interval::below(const Interval& other, bool orEqual) const {
  if (!isKnown() || !other.isKnown()) return *this;
  const double wholeLimit = orEqual ? std::floor(other.high) : std::ceil(other.high) - 1;
  const double limit = isInteger ? wholeLimit : other.high;
  if (limit < low) return std::nullopt;
  return between(low, std::min(high, limit), isInteger, mayBeMinusZero);
}

std::optional<Interval> Interval::above(const Interval& other, bool orEqual) const {
  const auto mirrored = (-*this).below(-other, orEqual);
  if (!mirrored) return std::nullopt;
  return between(-mirrored->high, -mirrored->low, isInteger, mayBeMinusZero);
}

std::optional<Interval> Interval::without(double number) const {
  if (number == low) return above(of(number), /*orEqual=*/false);
  return number == high ? below(of(number), /*orEqual=*/false) : *this;
}

Interval Interval::operator-() const { return between(-high, -low, isInteger, true); }

Interval Interval::operator+(const Interval& other) const {
  return ofEnds<std::plus<>>(*this, other, isInteger && other.isInteger,
                             mayBeMinusZero && other.mayBeMinusZero);
}

Interval Interval::operator-(const Interval& other) const {
  return ofEnds<std::minus<>>(*this, other, isInteger && other.isInteger, mayBeMinusZero);
}

// A product too small for a double is a zero too, but that of two integers never is.
Interval Interval::operator*(const Interval& other) const {
  const bool areIntegers = isInteger && other.isInteger;
  const bool hasZeroAndSign = mayBeMinusZero || other.mayBeMinusZero ||
                              (hasZero() && other.mayHaveSign()) ||
                              (other.hasZero() && mayHaveSign());
  return ofEnds<std::multiplies<>>(*this, other, areIntegers,
                                   areIntegers ? hasZeroAndSign
                                               : mayHaveSign() || other.mayHaveSign());
}

Interval Interval::operator/(const Interval& other) const {
  if (other.hasZero()) return {};
  return ofEnds<std::divides<>>(*this, other, false, mayHaveSign() || other.mayHaveSign());
}

// It has the dividend's sign, and is smaller than the divisor and no larger than the dividend.
Interval Interval::operator%(const Interval& other) const {
  if (!isKnown() || other.hasZero()) return {};
  const bool areIntegers = isInteger && other.isInteger;
  const double most = other.abs().high - (areIntegers ? 1 : 0);
  return between(std::clamp(low, -most, 0.0), std::clamp(high, 0.0, most), areIntegers,
                 mayHaveSign());
}

Interval Interval::floor() const {
  return between(std::floor(low), std::floor(high), true, mayBeMinusZero);
}

Interval Interval::ceil() const {
  return between(std::ceil(low), std::ceil(high), true, isInteger ? mayBeMinusZero : mayHaveSign());
}

Interval Interval::abs() const {
  return between(std::max({low, -high, 0.0}), std::max(high, -low), isInteger, false);
}

Interval Interval::sqrt() const {
  return low < 0 ? Interval() : between(std::sqrt(low), std::sqrt(high), false, mayBeMinusZero);
}

Interval Interval::min(const Interval& other) const {
  const Interval both = hull(other);
  return between(both.low, std::min(high, other.high), both.isInteger, both.mayBeMinusZero);
}

Interval Interval::max(const Interval& other) const {
  const Interval both = hull(other);
  return between(std::max(low, other.low), both.high, both.isInteger, both.mayBeMinusZero);
}

} // namespace lox::jit
