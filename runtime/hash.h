// Hashes for names and map keys.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace lox {

// Every bit of the input reaches the low bits, which is where tables look.
constexpr std::uint64_t mixBits(std::uint64_t bits) {
  constexpr std::uint64_t kGoldenRatio = 0x9E37'79B9'7F4A'7C15;
  bits = (bits ^ (bits >> 32)) * kGoldenRatio;
  bits = (bits ^ (bits >> 32)) * kGoldenRatio;
  return bits ^ (bits >> 32);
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
