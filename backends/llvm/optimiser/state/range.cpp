#include "backends/llvm/optimiser/state/range.h"

namespace lox::jit {
namespace {

// Two of these can still be added.
constexpr std::int64_t kSaturated = std::int64_t{1} << 61;

std::int64_t saturate(std::int64_t number) { return std::clamp(number, -kSaturated, kSaturated); }

std::int64_t product(std::int64_t left, std::int64_t right) {
  std::int64_t exact = 0;
  if (!__builtin_mul_overflow(left, right, &exact)) return saturate(exact);
  return (left < 0) == (right < 0) ? kSaturated : -kSaturated;
}

} // namespace

Range Range::operator+(Range other) const {
  return {saturate(low + other.low), saturate(high + other.high)};
}

Range Range::operator-(Range other) const { return *this + Range{-other.high, -other.low}; }

Range Range::operator*(Range other) const {
  const auto [least, most] = std::minmax({product(low, other.low), product(low, other.high),
                                          product(high, other.low), product(high, other.high)});
  return {least, most};
}

Range Range::flooredOver(std::int64_t positive) const {
  const auto floored = [&](std::int64_t number) {
    return number / positive - (number % positive < 0 ? 1 : 0);
  };
  return {floored(low), floored(high)};
}

} // namespace lox::jit
