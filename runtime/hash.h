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
  std::uint64_t hash = text.size();
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    hash = mixBits(hash ^ word);
  }
  std::uint64_t tail = 0;
  for (const char byte : text) tail = (tail << 8) | static_cast<unsigned char>(byte);
  return static_cast<std::uint32_t>(mixBits(hash ^ (tail << 8)));
}

} // namespace lox
