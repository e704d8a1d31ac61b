// Hashes for names and map keys.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace lox {

inline constexpr std::uint64_t kHashSalt = 0x5851'F42D'4C95'7F2D;
inline constexpr std::uint64_t kHashMultiplier =
    0x9E37'79B9'7F4A'7C15; // 2^64 over the golden ratio.

// The two halves of one wide product. Every bit of the input reaches the low bits, which is where
// tables look. Generated code computes this too.
constexpr std::uint64_t mixBits(std::uint64_t bits) {
  const __uint128_t product = static_cast<__uint128_t>(bits ^ kHashSalt) * kHashMultiplier;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

inline std::uint32_t hashBytes(std::string_view text) {
  constexpr std::size_t kWord = sizeof(std::uint64_t);
  const auto wordAt = [&](std::size_t at) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + at, kWord);
    return word;
  };
  std::uint64_t hash = text.size();
  std::uint64_t last = 0;
  if (text.size() < kWord) {
    for (const char byte : text) last = (last | static_cast<unsigned char>(byte)) << 8;
  } else {
    for (std::size_t at = 0; at + kWord < text.size(); at += kWord)
      hash = mixBits(hash ^ wordAt(at));
    last = wordAt(text.size() - kWord); // It may overlap the one before.
  }
  return static_cast<std::uint32_t>(mixBits(hash ^ last));
}

} // namespace lox
